// Draws text with Pango, or writes it as SVG text elements.
#include "cairo_device.h"

static const char font_family[] = "DejaVu Sans";

// cairo and XML both reject Unicode noncharacters.
static bool is_printable(uint32_t code)
{
    return (code & 0xFFFEU) != 0xFFFEU && (code < 0xFDD0 || code > 0xFDEF);
}

static void replace_noncharacters(const char *text, char *output, size_t size)
{
    output[0] = '\0';
    for (uint32_t code = utf8_decode_next(&text); code; code = utf8_decode_next(&text)) {
        char bytes[5];
        utf8_encode(is_printable(code) ? code : UTF8_INVALID, bytes);
        label_append(output, size, "%s", bytes);
    }
}

static void write_escaped_xml(FILE *stream, const char *text)
{
    for (; *text; text++) {
        if (*text == '<' || *text == '>' || *text == '&')
            fputs(*text == '<' ? "&lt;" : *text == '>' ? "&gt;" : "&amp;", stream);
        else
            fputc(*text, stream);
    }
}

static void write_svg_text(const CairoDevice *device, const TextLine *line)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    FILE *stream = device->svg_text;
    fprintf(stream,
            "<text transform=\"translate(%.1f %.1f)%s\" y=\"%.1f\" text-anchor=\"%s\" "
            "font-size=\"%.1f\" "
            "font-family=\"%s, Verdana, sans-serif\" xml:space=\"preserve\">",
            line->position.x, line->position.y, line->vertical ? " rotate(-90)" : "",
            0.35 * line->size, anchors[line->align], line->size, font_family);
    for (const Span *span = line->first_span; span; span = span->next) {
        const Colour colour = draw_style_get_colour(span->style, device->device.theme);
        char text[2048];
        replace_noncharacters(span->text, text, sizeof text);
        fprintf(stream, "<tspan fill=\"#%02x%02x%02x\"%s%s>", colour.red, colour.green, colour.blue,
                span->style.bold ? " font-weight=\"bold\"" : "",
                span->italic ? " font-style=\"italic\"" : "");
        write_escaped_xml(stream, text);
        fputs("</tspan>", stream);
    }
    fputs("</text>\n", stream);
}

// Sets the font and text of `layout` from `span`. Pango uses fallback fonts for missing glyphs.
static void set_layout_span(PangoLayout *layout, const Span *span, double size)
{
    char text[2048];
    PangoFontDescription *description = pango_font_description_new();
    pango_font_description_set_family_static(description, font_family);
    pango_font_description_set_weight(description,
                                      span->style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    pango_font_description_set_style(description,
                                     span->italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
    pango_font_description_set_absolute_size(description, size * PANGO_SCALE);
    pango_layout_set_font_description(layout, description);
    pango_font_description_free(description);
    replace_noncharacters(span->text, text, sizeof text);
    pango_layout_set_text(layout, text, -1);
}

// Forbids a line break between a number and its unit.
static void forbid_unit_breaks(PangoLayout *layout)
{
    const char *text = pango_layout_get_text(layout);
    PangoAttrList *attributes = pango_attr_list_new();
    for (unsigned i = 0; text[i]; i++) {
        if (!g_ascii_isdigit(text[i]) || text[i + 1] != ' ' || !g_ascii_isalpha(text[i + 2]))
            continue;
        PangoAttribute *attribute = pango_attr_allow_breaks_new(false);
        attribute->start_index = i;
        attribute->end_index = i + 3;
        pango_attr_list_insert(attributes, attribute);
    }
    pango_layout_set_attributes(layout, attributes);
    pango_attr_list_unref(attributes);
}

PangoLayout *create_paragraph_layout(const CairoDevice *device, const Span *span, double size,
                                     double width)
{
    PangoLayout *layout = pango_layout_copy(device->layout);
    set_layout_span(layout, span, size);
    forbid_unit_breaks(layout);
    pango_layout_set_width(layout, pango_units_from_double(width));
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_spacing(layout, pango_units_from_double(0.2 * size));
    return layout;
}

static double get_layout_width(const CairoDevice *device)
{
    int width = 0;
    pango_layout_get_size(device->layout, &width, nullptr);
    return (double)width / PANGO_SCALE;
}

void draw_text_line(Device *device, const TextLine *line)
{
    const CairoDevice *cairo_device = (const CairoDevice *)device;
    cairo_t *cairo = cairo_device->cairo;
    if (cairo_device->svg_text) {
        write_svg_text(cairo_device, line);
        return;
    }
    double x = 0;
    for (const Span *span = line->first_span; span; span = span->next) {
        set_layout_span(cairo_device->layout, span, line->size);
        x -= get_layout_width(cairo_device) * (double)line->align / 2;
    }
    cairo_save(cairo);
    cairo_translate(cairo, line->position.x, line->position.y);
    cairo_rotate(cairo, line->vertical ? -PI / 2 : 0);
    for (const Span *span = line->first_span; span; span = span->next) {
        if (line->first_span->next)
            set_layout_span(cairo_device->layout, span, line->size);
        set_source_colour(cairo, draw_style_get_colour(span->style, device->theme), 1);
        cairo_move_to(cairo, x, 0.35 * line->size);
        pango_cairo_show_layout_line(cairo,
                                     pango_layout_get_line_readonly(cairo_device->layout, 0));
        x += get_layout_width(cairo_device);
    }
    cairo_new_path(cairo);
    cairo_restore(cairo);
}
