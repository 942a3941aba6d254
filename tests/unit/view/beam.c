// Tests of the beams view.
#include "../test_support.h"

#include "dlista/commands/mouse.h"
#include "dlista/plot/panel.h"

static void drag_in_pane(AppState *app, int pane, Point from, Point to)
{
    MouseState mouse = {0};
    for (int i = 0; i < 2; i++) {
        DisplayList list = {.width = 120, .height = 50};
        view_build_display_list(&list, get_session(app));
        const Point position = panel_get_position(&list.panels[pane], i ? to : from);
        mouse_handle_event(&mouse, get_session(app), &list, i ? MOUSE_DRAG : MOUSE_PRESS,
                           (Point){floor(position.x) + 0.5, floor(position.y) + 0.5});
        display_list_clear(&list);
        wait_for_results(app);
    }
}

TEST(test_beams_leakage_increases_at_short_range)
{
    AppState *app = create_app_with_commands(
        "antennas 64; users 1; paths 1; methods ls; r-min 2; path 1 1 0.3 40; view beams");
    assert_true(get_caption_variable(app, "smear") == 1);
    drag_in_pane(app, 3, (Point){0, 40}, (Point){0.5, 8});
    const double range = get_caption_variable(app, "range");
    assert_near(range, 8, 1);
    assert_near(app_get_scene(app)->paths[0].location.cos, 0.3, 0);
    assert_in_range((int)get_caption_variable(app, "smear"), 4, 6);
    for (int i = 0; i < 4; i++)
        press_key(app, "Down");
    assert_near(get_caption_variable(app, "range"), range / 2, 1e-3);
    assert_in_range((int)get_caption_variable(app, "smear"), 8, 11);
    destroy_app(app);
}

// Returns Σ|wᴴh|²/‖w‖² over the subcarriers, as a percentage of ‖h‖².
static double compute_received_percent(const SplitMatrix *weights, const SplitMatrix *channel,
                                       int user)
{
    double received = 0;
    double total = 0;
    for (int s = 0; s < 2; s++) {
        const SplitMatrix w = split_matrix_slice(weights, 2 * user + s, 1);
        const SplitMatrix h = split_matrix_slice(channel, 2 * user + s, 1);
        received += compute_abs_squared(compute_reference_inner_product(&w, &h)) /
                    creal(compute_reference_inner_product(&w, &w));
        total += creal(compute_reference_inner_product(&h, &h));
    }
    return 100 * received / total;
}

TEST(test_beams_gain_uses_selected_user_estimate)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; view beams; goto 11");
    const SplitMatrix *estimate = &get_finished_run(app, "dl-ista")->iterates[11].estimate;
    for (int user = 0; user < 3; user++) {
        run_commands(app, short_string_format("user %d", user + 1).text);
        assert_true(is_number_on_screen(
            app, compute_received_percent(estimate, &app_get_scene(app)->channel, user), "%"));
    }
    destroy_app(app);
}
