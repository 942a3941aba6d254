// Tests of axis scales and ticks.
#include "../test_support.h"

#include "dlista/plot/panel.h"

TEST(test_axis_ticks_have_round_labels)
{
    const Ticks linear = axis_compute_ticks(&(Axis){SCALE_LINEAR, -43, 2, .name = ""}, 0.2);
    assert_int_equal(linear.count, 5);
    assert_string_equal(linear.labels[0].text, "−40");
    assert_string_equal(linear.labels[4].text, "0");
    const Ticks logarithmic = axis_compute_ticks(&(Axis){SCALE_LOG, 500, 2e6, .name = ""}, 0.2);
    assert_string_equal(logarithmic.labels[0].text, "1e3");
    assert_string_equal(logarithmic.labels[3].text, "1e6");
    const Ticks narrow = axis_compute_ticks(&(Axis){SCALE_LOG, 265000, 271000, .name = ""}, 0.15);
    assert_string_equal(narrow.labels[2].text, "267000");
    assert_string_equal(narrow.labels[5].text, "270000");
    const Ticks reciprocal =
        axis_compute_ticks(&(Axis){SCALE_RECIPROCAL, 10, INFINITY, .name = ""}, 0.2);
    assert_string_equal(reciprocal.labels[reciprocal.count - 1].text, "∞");
}

TEST(test_axis_scales_map_values_to_positions)
{
    const struct {
        Axis axis;
        double quarter; // The value at fraction 0.25 of the axis.
    } cases[] = {{{SCALE_LINEAR, -4, 4, .name = ""}, -2},
                 {{SCALE_INTEGER, 0, 100, .name = ""}, 25},
                 {{SCALE_LOG, 1, 1e4, .name = ""}, 10},
                 {{SCALE_RECIPROCAL, 3, INFINITY, .name = ""}, 4}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        DisplayList list = {.width = 43, .height = 11};
        Panel *panel = display_list_add_panel(&list, (Box){0, 0, 43, 11}, 0);
        const Point value = {cases[i].quarter, cases[i].quarter};
        panel_set_axes(panel, cases[i].axis, cases[i].axis);
        assert_near(panel_get_position(panel, value).x, 1.5 + 10, 1e-12);
        assert_near(panel_get_position(panel, value).y, 9.5 - 2, 1e-12);
        assert_near(panel_get_value(panel, (Point){11.5, 7.5}).y, value.y, 1e-12);
    }
}
