// Tests of the position of rasterised text.
#include "../../../src/export/cairo_device.h"
#include "../test_support.h"

constexpr int SURFACE_SIZE = 240;
static const Point anchor = {113, 127};

typedef struct {
    Point low, high;
} Bounds;

// Returns the bounds of the pixels that `line` covers by more than half.
static Bounds measure_text_bounds(const TextLine *line)
{
    const Theme theme = {.colours[COLOUR_TEXT] = {255, 255, 255}};
    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, SURFACE_SIZE, SURFACE_SIZE);
    CairoDevice device = cairo_device_open(surface, &theme);
    draw_text_line(&device.device, line);
    assert_int_equal(cairo_device_close(&device), CAIRO_STATUS_SUCCESS);
    const unsigned char *pixels = cairo_image_surface_get_data(surface);
    const int stride = cairo_image_surface_get_stride(surface);
    Bounds bounds = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int y = 0; y < SURFACE_SIZE; y++)
        for (int x = 0; x < SURFACE_SIZE; x++)
            if (pixels[y * stride + 4 * x + 1] > 127)
                bounds = (Bounds){{fmin(bounds.low.x, x), fmin(bounds.low.y, y)},
                                  {fmax(bounds.high.x, x + 1), fmax(bounds.high.y, y + 1)}};
    cairo_surface_destroy(surface);
    return bounds;
}

// H is symmetric and has no descender. The tolerances allow for its side bearings and for hinting.
TEST(test_cairo_text_is_aligned_to_its_anchor)
{
    Span second = {.text = "HH", .style = make_solid_style(COLOUR_TEXT)};
    const Span first = {.text = "H", .style = second.style, .next = &second};
    for (int size = 20; size <= 40; size += 20)
        for (Align align = ALIGN_LEFT; align <= ALIGN_RIGHT; align++) {
            const double fraction = (double)align / 2;
            const Bounds row = measure_text_bounds(&(TextLine){&first, anchor, align, size, false});
            assert_near(interpolate_linear(row.low.x, row.high.x, fraction), anchor.x, 0.17 * size);
            assert_near((row.low.y + row.high.y) / 2, anchor.y, 0.08 * size);
            assert_near(row.high.y - row.low.y, 0.73 * size, 0.08 * size); // cap height

            const Bounds column =
                measure_text_bounds(&(TextLine){&first, anchor, align, size, true});
            assert_near(interpolate_linear(column.high.y, column.low.y, fraction), anchor.y,
                        0.17 * size);
            assert_near((column.low.x + column.high.x) / 2, anchor.x, 0.08 * size);
        }
}
