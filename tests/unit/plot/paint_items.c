// Tests of painting primitives on a Device.
#include "../test_support.h"

#include "dlista/plot/json_device.h"
#include "dlista/plot/panel.h"

// The plot area is 41 by 8 cells, and a cell is 10 units in the JSON output.
static void assert_dashed_path(Point from, Point to, const char *path)
{
    char text[20000];
    DisplayList list = {.width = 43, .height = 11, .profile_id = PROFILE_PHONE};
    Panel *panel = display_list_add_panel(&list, (Box){0, 0, 43, 11}, 0);
    panel_set_axes(panel, (Axis){SCALE_LINEAR, 0, 40, .name = "x"},
                   (Axis){SCALE_LINEAR, 0, 7, .name = "y"});
    panel_add_segment(panel, from, to, LINE_DASHED, make_solid_style(COLOUR_GOOD));
    FILE *stream = fmemopen(text, sizeof text, "w");
    json_device_write_list(stream, &list, &(Theme){0}, (Point){1, 1}, false);
    fclose(stream);
    display_list_clear(&list);
    assert_contains(text, path);
}

// The maximum length is 2·(width + height) = 98 cells.
TEST(test_paint_shortens_long_dashed_segment_and_preserves_slope)
{
    const Point near = {3, 1};
    const Point far = {3 + 4e4, 1 + 3e4};
    assert_dashed_path(near, far, "\"M45 75l784 -588\"");
    assert_dashed_path(far, near, "\"M829 -513l-784 588\"");
    assert_dashed_path(near, (Point){43, 31}, "\"M45 75l400 -300\"");
}
