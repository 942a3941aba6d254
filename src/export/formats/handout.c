// Lessons as a PDF handout: one PDF page per lesson page, with its figure, caption and exercise.
#include "pdf_surface.h"

#include "dlista/commands/session_query.h"
#include <cairo-pdf.h>
#include <stdlib.h>

typedef struct {
    FrameEncoder encoder;
    ExportTarget target;
    PdfSurface pdf;
    int bookmark; // outline id of the current lesson
} HandoutEncoder;

// The unused area of a PDF page. Adding text at the top or bottom reduces the area.
typedef struct {
    CairoDevice device;
    double em, left, width, top, bottom;
} PageArea;

typedef enum { EDGE_NONE, EDGE_TOP, EDGE_BOTTOM } Edge;

// Draws and frees `layout`, and returns its height. EDGE_NONE only measures it.
static double draw_layout(const PageArea *area, Edge edge, PangoLayout *layout, DrawStyle style,
                          PangoAlignment align)
{
    int units = 0;
    pango_layout_set_alignment(layout, align);
    pango_layout_get_size(layout, nullptr, &units);
    const double height = pango_units_to_double(units);
    if (edge != EDGE_NONE) {
        set_source_colour(area->device.cairo,
                          draw_style_get_colour(style, area->device.device.theme), 1);
        cairo_move_to(area->device.cairo, area->left,
                      edge == EDGE_TOP ? area->top : area->bottom - height);
        pango_cairo_show_layout(area->device.cairo, layout);
        cairo_new_path(area->device.cairo);
    }
    g_object_unref(layout);
    return height;
}

// Draws `span` at `edge` and returns its height. Does not modify `area`.
static double draw_paragraph(const PageArea *area, Edge edge, Span span, double ems,
                             PangoAlignment align)
{
    return draw_layout(area, edge,
                       create_paragraph_layout(&area->device, &span, ems * area->em, area->width),
                       span.style, align);
}

static double draw_formula(const PageArea *area, Edge edge, Span span)
{
    PangoLayout *layout =
        create_paragraph_layout(&area->device, &span, 1.1 * area->em, area->width);
    PangoFontDescription *font =
        pango_font_description_copy(pango_layout_get_font_description(layout));
    pango_font_description_set_family_static(font, "DejaVu Serif");
    pango_font_description_set_style(font, PANGO_STYLE_ITALIC);
    pango_layout_set_font_description(layout, font);
    pango_font_description_free(font);
    return draw_layout(area, edge, layout, span.style, PANGO_ALIGN_CENTER);
}

// Draws the heading, the caption and the exercise at the top of `area`, and returns their height.
static double draw_page_text(PageArea area, Edge edge, const Frame *frame)
{
    const char *heading = session_get_lesson(frame->session)->page_text.heading;
    const double top = area.top;
    const double gap = 0.5 * area.em;
    char text[2 * LINE_SIZE];
    if (heading[0])
        area.top +=
            gap + draw_paragraph(&area, edge,
                                 (Span){.text = heading, .style = make_bold_style(COLOUR_TEXT)},
                                 1.15, PANGO_ALIGN_LEFT);
    LABEL_COPY(text, frame->caption);
    for (char *rest = text; rest && *rest;) {
        const bool is_formula = rest[0] == FORMULA_PREFIX;
        const Span line = {.text = string_split_token(&rest, "\n"),
                           .style = make_solid_style(COLOUR_TEXT)};
        area.top += gap + (is_formula ? draw_formula(&area, edge, line)
                                      : draw_paragraph(&area, edge, line, 1, PANGO_ALIGN_LEFT));
    }
    LABEL_FORMAT(text, "Try it in the program: %s", frame->exercise);
    if (frame->exercise[0])
        area.top += draw_paragraph(&area, edge,
                                   (Span){.text = text, .style = make_solid_style(COLOUR_GOOD)}, 1,
                                   PANGO_ALIGN_LEFT);
    return area.top - top;
}

static void draw_header_and_footer(PageArea *area, const FrameSequence *sequence)
{
    const ShortString page_label =
        short_string_format("page %d of %d", sequence->page_number, sequence->page_count);
    const ShortString number = short_string_format("%d", sequence->page_index + 1);
    const DrawStyle dim = make_solid_style(COLOUR_DIM);
    char command[sizeof sequence->command + 32];
    LABEL_FORMAT(command, "In a terminal: %s", sequence->command);
    draw_paragraph(area, EDGE_TOP, (Span){.text = page_label.text, .style = dim}, 1,
                   PANGO_ALIGN_RIGHT);
    draw_paragraph(area, EDGE_BOTTOM, (Span){.text = number.text, .style = dim}, 0.8,
                   PANGO_ALIGN_RIGHT);
    PageArea narrow_area = *area;
    narrow_area.width -= 8 * area->em;
    area->top += draw_paragraph(&narrow_area, EDGE_TOP,
                                (Span){.text = sequence->lesson_title,
                                       .style = make_bold_style(COLOUR_ACCENT)},
                                1.3, PANGO_ALIGN_LEFT) +
                 0.5 * area->em;
    area->bottom -= draw_paragraph(&narrow_area, EDGE_BOTTOM, (Span){.text = command, .style = dim},
                                   0.8, PANGO_ALIGN_LEFT) +
                    0.5 * area->em;
}

// Reduces the figure height below `default_height` if the text would otherwise overflow the page.
static void draw_body(PageArea *area, const Frame *frame, double default_height)
{
    const double gap = 0.6 * area->em;
    const double text_height = gap + draw_page_text(*area, EDGE_NONE, frame);
    const double height =
        clamp_double(area->bottom - area->top - text_height, area->em, default_height);
    const Point cell = {area->width / frame->list->width, height / frame->list->height};
    cairo_save(area->device.cairo);
    cairo_translate(area->device.cairo, area->left, area->top);
    paint_display_list(&(Painter){&area->device.device, cell}, frame->list);
    cairo_restore(area->device.cairo);
    area->top += height + gap;
    draw_page_text(*area, EDGE_TOP, frame);
}

static int add_bookmark(const HandoutEncoder *handout, int parent, const char *title,
                        const FrameSequence *sequence)
{
    char *valid = g_utf8_make_valid(title, -1);
    const int bookmark = cairo_pdf_surface_add_outline(
        handout->pdf.surface, parent, valid,
        short_string_format("page=%d", sequence->page_index + 1).text, 0);
    g_free(valid);
    return bookmark;
}

[[nodiscard]] static bool add_frame(FrameEncoder *encoder, const Frame *frame, Error *error)
{
    HandoutEncoder *handout = (HandoutEncoder *)encoder;
    const FrameSequence *sequence = frame->sequence;
    const Point size = handout->target.size;
    const Point margins = format_handout.margin_fractions;
    const double em = fmin(size.x / 66, size.y / 46);
    PageArea area = {.device = cairo_device_open(handout->pdf.surface, handout->target.theme),
                     .em = em,
                     .left = size.x * margins.x / 2,
                     .width = size.x * (1 - margins.x),
                     .top = 2.6 * em,
                     .bottom = size.y - 2.3 * em};
    draw_header_and_footer(&area, sequence);
    draw_body(&area, frame, size.y * (1 - margins.y));
    cairo_show_page(area.device.cairo);
    if (sequence->page_number == 1)
        handout->bookmark =
            add_bookmark(handout, CAIRO_PDF_OUTLINE_ROOT, sequence->lesson_title, sequence);
    const char *heading = session_get_lesson(frame->session)->page_text.heading;
    add_bookmark(handout, handout->bookmark,
                 heading[0] ? heading : short_string_format("Page %d", sequence->page_number).text,
                 sequence);
    return check_cairo_status(cairo_device_close(&area.device), error);
}

[[nodiscard]] static bool finish_encoder(FrameEncoder *encoder, Error *error)
{
    HandoutEncoder *handout = (HandoutEncoder *)encoder;
    const bool closed = pdf_surface_close(&handout->pdf, handout->target.stream, error);
    free(handout);
    return closed;
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    HandoutEncoder *handout = malloc(sizeof *handout);
    if (handout)
        *handout = (HandoutEncoder){.encoder = {add_frame, finish_encoder}, .target = *target};
    if (handout ? pdf_surface_open(&handout->pdf, target->size, error) : FAIL_MEMORY(error))
        return &handout->encoder;
    free(handout);
    return nullptr;
}

const ExportFormat format_handout = {.extension = ".pdf",
                                     .multi_page = &format_handout,
                                     .margin_fractions = {0.1, 0.3},
                                     .create_encoder = create_encoder};
