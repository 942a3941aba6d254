// Tests of line charts and their axes.
#include "../test_support.h"

#include "dlista/commands/keys.h"
#include "dlista/plot/panel.h"

#include <string.h>

TEST(test_charts_have_linear_db_axis_and_no_text_overlap)
{
    const char *const views[] = {"main", "diagnostics", "cost", "paths", "sweep"};
    AppState *app = create_app_with_commands(
        "methods dl-ista,p-sigw,ista; trials 1; values 0,10; goto 50; mu 0.8x; pin; mu 1x");
    for (int v = 0; v < COUNT_OF(views); v++) {
        DisplayList list = {.width = 80, .height = 24};
        run_commands(app, short_string_format("view %s", views[v]).text);
        view_build_display_list(&list, get_session(app));
        for (const Panel *panel = list.panels; panel < list.panels + list.panel_count; panel++) {
            if (v == 0 && panel->index == 4)
                assert_near(axis_get_fraction(&panel->y, -2) - axis_get_fraction(&panel->y, -8),
                            axis_get_fraction(&panel->y, -30) - axis_get_fraction(&panel->y, -36),
                            1e-12);
            for (const StyledLine *line = list.lines; line; line = line->next)
                for (int x = 0; x < line->width; x++)
                    assert_false(box_contains_point(
                        panel->area, (Point){styled_line_get_left(line) + x, line->y}));
        }
        display_list_clear(&list);
    }
    destroy_app(app);
}

TEST(test_charts_bracket_key_zooms_and_escape_resets)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "iterations 47; methods dl-ista,p-omp; focus 4; last");
    DisplayList list = {.width = 120, .height = 40};
    const Panel *error = &list.panels[3];
    for (int i = 0; i < 3; i++)
        press_key(app, "]");
    view_build_display_list(&list, get_session(app));
    const double level = convert_to_db(get_finished_run(app, "dl-ista")->records[23].nmse);
    assert_true(error->x.low == 23 && error->y.low < level && level <= error->y.high &&
                error->y.high < -1);
    assert_int_equal(app->focus.path, NONE);
    press_key(app, "Esc");
    view_build_display_list(&list, get_session(app));
    assert_true(error->x.low == 0 && error->y.high >= 0);
    display_list_clear(&list);
    destroy_app(app);
}

TEST(test_charts_label_previous_run_with_its_nmse)
{
    static char screen[40000];
    AppState *app = create_app_with_commands("methods dl-ista; goto 10");
    const ShortString old = short_string_format(
        "%.1f", -convert_to_db(get_finished_run(app, "dl-ista")->records[10].nmse));
    assert_null(
        strstr(render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen), "before"));
    run_commands(app, "snr 8");
    char *label =
        strstr(render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen), "before");
    assert_non_null(label);
    assert_contains(string_split_token(&label, "\n"), old.text);
    destroy_app(app);

    // A pinned previous run has only the pin label.
    app = create_app_with_commands("methods dl-ista; goto 10; pin; snr 8");
    assert_non_null(app->run_manager.slots[0].previous);
    assert_contains(render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen), "pin 1");
    assert_null(strstr(screen, "before"));
    destroy_app(app);
}

TEST(test_charts_objective_decrease_is_at_most_100_percent)
{
    AppState *app = create_app_with_commands("methods dl-ista; delta 1.5; view diagnostics; last");
    DisplayList list = {.width = 160, .height = 45};
    view_build_display_list(&list, get_session(app));
    const Panel *changes = &list.panels[1];
    assert_true(changes->y.low >= -100);
    for (const Primitive *primitive = changes->first; primitive; primitive = primitive->next)
        for (int i = 0; i < primitive->point_count; i++)
            assert_false(primitive->points[i].y > changes->area.y + changes->area.height);
    display_list_clear(&list);
    destroy_app(app);
}

static void assert_curves_within_axes(const AppState *app, DisplayList *list)
{
    view_build_display_list(list, get_session(app));
    for (const Panel *panel = list->panels; panel < list->panels + list->panel_count; panel++) {
        int curves = 0;
        for (const Primitive *primitive = panel->first;
             panel->role == PANE_KIND_ITERATIONS && primitive; primitive = primitive->next) {
            curves += primitive->kind == PRIMITIVE_LINE && primitive->style.bold &&
                      primitive->point_count > 0;
            for (int i = 0; i < primitive->point_count; i++)
                if (!box_contains_point(panel->area, primitive->points[i]))
                    fail_msg("pane %d, iteration %d: point of colour role %d at (%g, %g) is "
                             "outside the plot area",
                             panel->index, app->playback.iteration, (int)primitive->style.colour,
                             primitive->points[i].x, primitive->points[i].y);
        }
        assert_true(panel->role != PANE_KIND_ITERATIONS ||
                    (curves > 0 && panel_get_y_ticks(panel).count > 0));
    }
}

TEST(test_charts_curves_stay_in_bounds_after_key_presses)
{
    const char *const keys[] = {"s", "S", "a", "A", "m", "M", "d", "D"};
    DisplayList list = {.width = 80, .height = 24};
    for (int seed = 1; seed <= 3; seed++) {
        AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
        run_commands(app, short_string_format("seed %d", seed).text);
        run_commands(app, "iterations 20; methods dl-ista,p-omp,dl-ista-plus");
        for (int key = 0; key < COUNT_OF(keys); key++, run_commands(app, "defaults"))
            for (int press = 1; press <= 24; press++) {
                session_handle_key(get_session(app), keys[key]);
                wait_for_results(app);
                for (int t = 0; press % 4 == 0 && t <= 20; t++) {
                    playback_seek(&app->playback, t);
                    assert_curves_within_axes(app, &list);
                }
            }
        destroy_app(app);
    }
    display_list_clear(&list);
}

TEST(test_charts_axes_are_constant_during_computation)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; iterations 100");
    Run *run = run_manager_get_finished_run(&app->run_manager, find_built_in_method("dl-ista"));
    DisplayList first = {.width = 120, .height = 40};
    DisplayList newer_location = first;
    run->task.finished = false;
    run->record_count = 1;
    view_build_display_list(&first, get_session(app));
    for (run->record_count = 2; run->record_count <= 100; run->record_count++) {
        view_build_display_list(&newer_location, get_session(app));
        for (int i = 0; i < first.panel_count; i++)
            assert_true(first.panels[i].y.low == newer_location.panels[i].y.low &&
                        first.panels[i].y.high == newer_location.panels[i].y.high);
    }
    run->task.finished = true;
    display_list_clear(&first);
    display_list_clear(&newer_location);
    destroy_app(app);
}

TEST(test_charts_axes_are_constant_during_playback)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "iterations 31");
    DisplayList first = {.width = 120, .height = 40};
    DisplayList newer_location = first;
    view_build_display_list(&first, get_session(app));
    run_commands(app, "goto 25");
    view_build_display_list(&newer_location, get_session(app));
    for (int i = 0; i < first.panel_count; i++) {
        assert_near(first.panels[i].y.low, newer_location.panels[i].y.low, 0);
        assert_near(first.panels[i].y.high, newer_location.panels[i].y.high, 0);
        assert_memory_equal(&first.panels[i].area, &newer_location.panels[i].area, sizeof(Box));
    }
    display_list_clear(&first);
    display_list_clear(&newer_location);
    destroy_app(app);
}

// Asserts that `screen` has `label`, followed by spaces and `nmse` in dB.
static void assert_level_label(const char *screen, const char *label, double nmse)
{
    const ShortString expected = short_string_format("−%.1f", -convert_to_db(nmse));
    for (const char *match = screen; (match = strstr(match, label));) {
        match += strlen(label);
        if (strncmp(match + strspn(match, " "), expected.text, strlen(expected.text)) == 0)
            return;
    }
    fail_msg("no label '%s %s' in:\n%s", label, expected.text, screen);
}

TEST(test_charts_label_levels_and_shared_support_at_every_size)
{
    static char screen[40000];
    static const IntPair sizes[] = {{80, 24}, {100, 30}, {160, 45}};
    AppState *app = create_app_with_commands(
        "preset paper; antennas 37; users 3; paths 2; iterations 13; "
        "methods dl-ista,p-sigw,cp-sbl,p-omp,ista,dl-ista-plus,dl-ista-auto; last");
    for (int i = 0; i < 2 * COUNT_OF(sizes); i++) {
        run_commands(app, i % 2 ? "present on" : "present off");
        render_screen(app, sizes[i / 2].first, sizes[i / 2].second, GLYPHS_BRAILLE, screen,
                      sizeof screen);
        assert_level_label(screen, "LS", pow(10, get_caption_variable(app, "ls") / 10));
        assert_level_label(screen, "CRB", app_get_scene(app)->nmse_bound);
        assert_level_label(screen, "P-OMP shared",
                           run_get_last_record(get_finished_run(app, "p-omp"))->nmse);
        assert_level_label(screen, "P-SIGW shared",
                           run_get_last_record(get_finished_run(app, "p-sigw"))->nmse);
        // The plane's title precedes the end label.
        assert_contains(strstr(screen, "P-SIGW shared") + 1, "P-SIGW shared");
        assert_int_equal(strstr(screen, "seed") != nullptr, i % 2 == 0);
        assert_int_equal(strstr(screen, "objective") != nullptr, i % 2 == 0);
    }
    run_commands(app, "support user; present off");
    assert_false(is_on_screen(app, "shared"));
    destroy_app(app);
}

TEST(test_charts_sweep_axis_follows_the_scale)
{
    static const char *const commands[] = {"scale db", "scale log", "scale linear"};
    AppState *app = create_app_with_commands("antennas 37; users 3; paths 1; methods p-sigw; "
                                             "vary snr; values 0,10; trials 2; view sweep");
    const double nmse = sweep_get_row(app->run_manager.sweep, 0).methods[0].nmse;
    for (NmseScale scale = NMSE_SCALE_DB; scale <= NMSE_SCALE_LINEAR; scale++) {
        DisplayList list = {.width = 80, .height = 24};
        run_commands(app, commands[scale]);
        view_build_display_list(&list, get_session(app));
        const Axis *axis = &list.panels[0].y;
        const double level = scale == NMSE_SCALE_DB ? convert_to_db(nmse) : nmse;
        assert_true(axis->low < level && level < axis->high);
        assert_int_equal(axis->scale == SCALE_LOG, scale == NMSE_SCALE_LOG);
        assert_true(scale != NMSE_SCALE_LINEAR || (axis->low == 0 && axis->high < 2 * nmse));
        display_list_clear(&list);
    }
    destroy_app(app);
}
