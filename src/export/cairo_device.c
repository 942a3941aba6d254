// Implements the Device drawing operations with cairo.
#include "cairo_device.h"

static cairo_t *get_cairo(Device *device) { return ((CairoDevice *)device)->cairo; }

static void move_to_point(Device *device, Point to)
{
    cairo_move_to(get_cairo(device), to.x, to.y);
}
static void add_line(Device *device, Point to) { cairo_line_to(get_cairo(device), to.x, to.y); }
static void close_path(Device *device) { cairo_close_path(get_cairo(device)); }

static void add_curve(Device *device, Point first, Point second, Point to)
{
    cairo_curve_to(get_cairo(device), first.x, first.y, second.x, second.y, to.x, to.y);
}

static void add_circle(Device *device, Point centre, double radius)
{
    cairo_arc(get_cairo(device), centre.x, centre.y, radius, 0, 2 * PI);
}

static void fill_path(Device *device, Colour colour, double opacity)
{
    set_source_colour(get_cairo(device), colour, opacity);

    cairo_fill(get_cairo(device));
}

static void stroke_path(Device *device, const Stroke *stroke)
{
    cairo_t *cairo = get_cairo(device);
    set_source_colour(cairo, stroke->colour, 1);
    cairo_set_line_width(cairo, stroke->width);
    cairo_set_dash(cairo, stroke->dashes, stroke->dash_count, 0);

    cairo_stroke(cairo);
}

// Draws each pixel as a rectangle, because PDF viewers may interpolate images. The rectangles
// overlap by 5% to avoid gaps.
static void draw_tiles(Device *device, const Image *image)
{
    cairo_set_antialias(get_cairo(device), CAIRO_ANTIALIAS_NONE);
    for (int row = 0; row < image->row_count; row++)
        for (int column = 0; column < image->column_count; column++) {
            cairo_rectangle(get_cairo(device), column, row, 1.05, 1.05);
            fill_path(device, image->colours[get_matrix_offset(column, row, image->column_count)],
                      1);
        }
}

static void draw_interpolated_image(Device *device, const Image *image)
{
    cairo_t *cairo = get_cairo(device);
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, image->column_count, image->row_count);
    uint32_t *pixels = (uint32_t *)cairo_image_surface_get_data(surface);
    for (int i = 0; pixels && i < image->column_count * image->row_count; i++) {
        const Colour colour = image->colours[i];
        pixels[i] = (uint32_t)(colour.red << 16 | colour.green << 8 | colour.blue);
    }
    cairo_surface_mark_dirty(surface);

    cairo_set_source_surface(cairo, surface, 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_BILINEAR);
    cairo_paint(cairo);
    cairo_surface_destroy(surface);
}

static void draw_image(Device *device, const Image *image, Point corner, Point size)
{
    cairo_t *cairo = get_cairo(device);
    cairo_save(cairo);
    cairo_translate(cairo, corner.x, corner.y);
    cairo_scale(cairo, size.x / image->column_count, size.y / image->row_count);
    (image->smooth ? draw_interpolated_image : draw_tiles)(device, image);
    cairo_restore(cairo);
}

static void push_clip(Device *device, Box box)
{
    cairo_save(get_cairo(device));
    cairo_rectangle(get_cairo(device), box.x, box.y, box.width, box.height);
    cairo_clip(get_cairo(device));
}

static void pop_clip(Device *device) { cairo_restore(get_cairo(device)); }

CairoDevice cairo_device_open(cairo_surface_t *surface, const Theme *theme)
{
    const bool raster = cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE;
    cairo_t *cairo = cairo_create(surface);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_set_font_options(cairo, options);
    cairo_font_options_destroy(options);
    PangoLayout *layout = pango_cairo_create_layout(cairo);
    pango_context_set_round_glyph_positions(pango_layout_get_context(layout), raster);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    set_source_colour(cairo, theme->colours[COLOUR_BACKGROUND], 1);
    cairo_paint(cairo);
    return (CairoDevice){{theme, raster, move_to_point, add_line, add_curve, add_circle, close_path,
                          fill_path, stroke_path, draw_image, draw_text_line, push_clip, pop_clip},
                         .cairo = cairo,
                         .layout = layout};
}

cairo_status_t cairo_device_close(const CairoDevice *device)
{
    const cairo_status_t status = cairo_status(device->cairo);
    cairo_surface_flush(cairo_get_target(device->cairo));
    g_object_unref(device->layout);
    cairo_destroy(device->cairo);
    return status;
}
