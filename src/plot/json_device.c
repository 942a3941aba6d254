// The Device backend that writes drawing calls as JSON lines.
#include "dlista/plot/json_device.h"
#include "dlista/plot/painter.h"

typedef struct {
    Device device;
    FILE *stream;
    bool has_open_path; // A "shape" array has been started.
    long x, y;          // Current point, in tenths of a unit.
} JsonDevice;

static long round_to_tenths(double length) { return lround(10 * length); }

void json_device_write_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (uint32_t code = utf8_decode_next(&text); code; code = utf8_decode_next(&text)) {
        char bytes[5];
        utf8_encode(code, bytes);
        if (code < ' ' || code == '"' || code == '\\' || code == '<')
            fprintf(stream, "\\u%04x", (unsigned)code);
        else
            fputs(bytes, stream);
    }
    fputc('"', stream);
}

static void write_hex_colour(FILE *stream, Colour colour)
{
    fprintf(stream, "%06x", (unsigned)(colour.red << 16 | colour.green << 8 | colour.blue));
}

void json_device_write_colour(FILE *stream, Colour colour)
{
    fputs("\"#", stream);
    write_hex_colour(stream, colour);
    fputc('"', stream);
}

void json_device_write_spans(FILE *stream, const Span *first, const Theme *theme)
{
    fputc('[', stream);
    for (const Span *span = first; span; span = span->next) {
        fputs(span == first ? "[" : ",[", stream);
        json_device_write_string(stream, span->text);
        fputc(',', stream);
        json_device_write_colour(stream, draw_style_get_colour(span->style, theme));
        fprintf(stream, ",\"%s%s\"]", span->italic ? "italic " : "",
                span->style.bold ? "bold " : "");
    }
    fputc(']', stream);
}

// Paths use SVG path syntax.
static void begin_subpath(Device *device, Point to)
{
    JsonDevice *json = (JsonDevice *)device;
    json->x = round_to_tenths(to.x);
    json->y = round_to_tenths(to.y);
    fprintf(json->stream, "%sM%ld %ld", json->has_open_path ? "" : "[\"shape\",\"", json->x,
            json->y);
    json->has_open_path = true;
}

static void add_line(Device *device, Point to)
{
    JsonDevice *json = (JsonDevice *)device;
    fprintf(json->stream, "l%ld %ld", round_to_tenths(to.x) - json->x,
            round_to_tenths(to.y) - json->y);
    json->x = round_to_tenths(to.x);
    json->y = round_to_tenths(to.y);
}

static void add_curve(Device *device, Point first, Point second, Point to)
{
    JsonDevice *json = (JsonDevice *)device;
    json->x = round_to_tenths(to.x);
    json->y = round_to_tenths(to.y);
    fprintf(json->stream, "C%ld %ld %ld %ld %ld %ld", round_to_tenths(first.x),
            round_to_tenths(first.y), round_to_tenths(second.x), round_to_tenths(second.y), json->x,
            json->y);
}

static void add_circle(Device *device, Point centre, double radius)
{
    begin_subpath(device, (Point){centre.x - radius, centre.y});
    // SVG scales the arc radius of 1 to half the distance between the endpoints.
    for (int side = 1; side >= -1; side -= 2)
        fprintf(((JsonDevice *)device)->stream, "a1 1 0 0 0 %ld 0",
                side * round_to_tenths(2 * radius));
}

static void close_path(Device *device) { fputc('z', ((JsonDevice *)device)->stream); }

// Ends the path and writes `colour`. Returns the stream for the remaining paint parameters, or
// nullptr if no path is open.
static FILE *end_path(Device *device, Colour colour)
{
    JsonDevice *json = (JsonDevice *)device;
    if (!json->has_open_path)
        return nullptr;
    json->has_open_path = false;
    fputs("\",", json->stream);
    json_device_write_colour(json->stream, colour);
    return json->stream;
}

static void fill_path(Device *device, Colour colour, double opacity)
{
    FILE *stream = end_path(device, colour);
    if (stream)
        fprintf(stream, ",%g]\n", opacity);
}

static void stroke_path(Device *device, const Stroke *stroke_style)
{
    FILE *stream = end_path(device, stroke_style->colour);
    if (!stream)
        return;
    fprintf(stream, ",1,%ld", round_to_tenths(stroke_style->width));
    for (int i = 0; i < stroke_style->dash_count; i++)
        fprintf(stream, ",%ld", round_to_tenths(stroke_style->dashes[i]));
    fputs("]\n", stream);
}

static void draw_image(Device *device, const Image *image, Point corner, Point size)
{
    FILE *stream = ((JsonDevice *)device)->stream;
    fprintf(stream, "[\"image\",%ld,%ld,%ld,%ld,%d,%d,\"", round_to_tenths(corner.x),
            round_to_tenths(corner.y), round_to_tenths(size.x), round_to_tenths(size.y),
            image->column_count, image->smooth);
    for (int i = 0; i < image->column_count * image->row_count; i++)
        write_hex_colour(stream, image->colours[i]);
    fputs("\"]\n", stream);
}

static void draw_text(Device *device, const TextLine *line)
{
    FILE *stream = ((JsonDevice *)device)->stream;
    fprintf(stream, "[\"text\",%ld,%ld,%d,%ld,%d,", round_to_tenths(line->position.x),
            round_to_tenths(line->position.y), (int)line->align, round_to_tenths(line->size),
            line->vertical);
    json_device_write_spans(stream, line->first_span, device->theme);
    fputs("]\n", stream);
}

static void set_clip(Device *device, Box box)
{
    fprintf(((JsonDevice *)device)->stream, "[\"clip\",%ld,%ld,%ld,%ld]\n", round_to_tenths(box.x),
            round_to_tenths(box.y), round_to_tenths(box.width), round_to_tenths(box.height));
}

static void reset_clip(Device *device) { fputs("[\"unclip\"]\n", ((JsonDevice *)device)->stream); }

void json_device_write_list(FILE *stream, const DisplayList *list, const Theme *theme,
                            Point cell_size, bool raster)
{
    JsonDevice json = {{theme, raster, begin_subpath, add_line, add_curve, add_circle, close_path,
                        fill_path, stroke_path, draw_image, draw_text, set_clip, reset_clip},
                       .stream = stream};
    fprintf(stream, "[\"page\",%ld,%ld,", round_to_tenths(cell_size.x * list->width),
            round_to_tenths(cell_size.y * list->height));
    json_device_write_colour(stream, theme->colours[COLOUR_BACKGROUND]);
    fputs("]\n", stream);
    paint_display_list(&(Painter){&json.device, cell_size}, list);
}
