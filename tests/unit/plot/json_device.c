// Tests of the JSON drawing backend.
#include "../test_support.h"

#include "dlista/plot/json_device.h"
#include "dlista/plot/panel.h"

TEST(test_json_device_writes_tenths_and_escapes_markup)
{
    static char text[20000];
    DisplayList list = {.width = 43, .height = 11, .profile_id = PROFILE_PHONE};
    Theme theme = {
        .colours = {[COLOUR_BACKGROUND] = {1, 2, 3}, [COLOUR_GOOD] = {0x12, 0x34, 0x56}}};
    Panel *panel = display_list_add_panel(&list, (Box){0, 0, 43, 11}, 0);
    panel_set_axes(panel, (Axis){SCALE_LINEAR, 0, 40, .name = "x"},
                   (Axis){SCALE_LINEAR, 0, 7, .name = "y"});
    panel_add_segment(panel, (Point){3, 1}, (Point){10, 6}, LINE_DASHED,
                      make_solid_style(COLOUR_GOOD));
    panel_add_marker(panel, (Point){20, 7}, SHAPE_RING, make_solid_style(COLOUR_GOOD))->radius =
        1.3;
    *panel_add_heatmap(panel, 1, 1, true, COLOUR_GOOD) = 1;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_GOOD), "</script>\"μ\\");
    FILE *stream = fmemopen(text, sizeof text, "w");
    json_device_write_list(stream, &list, &theme, (Point){3, 7}, false);
    fclose(stream);
    assert_contains(text, "[\"page\",1290,770,\"#010203\"]\n[\"clip\",30,70,1230,560]\n");
    assert_contains(text, "[\"shape\",\"M135 525l210 -350\",\"#123456\",1,3,18,15]\n");
    assert_contains(text, "[\"shape\",\"M554 105a1 1 0 0 0 182 0a1 1 0 0 0 -182 0\",");
    assert_contains(text, "[\"image\",30,70,1230,560,1,1,\"123456\"]\n[\"unclip\"]\n");
    assert_contains(text, "[[\"\\u003c/script>\\u0022μ\\u005c\",\"#123456\",\"bold \"]]");
    display_list_clear(&list);
}
