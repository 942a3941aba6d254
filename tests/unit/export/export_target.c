// Tests of figure sizes, frame schedules, palettes and output paths.
#include "../../../src/export/frame_schedule.h"
#include "../test_support.h"

#include "dlista/export/figure.h"
#include "dlista/export/gif_palette.h"

#include <string.h>

TEST(test_export_target_derives_pixels_font_and_grid_from_size)
{
    static const struct {
        const char *path;
        Point size;
        bool physical;
        double font_points;
        int expected_width, expected_height;
        double expected_font_size;
        int expected_columns, expected_rows;
    } cases[] = {
        // Automatic cell width: 1/56 of the height, 9 pixels, 72% of the fitted width, and the
        // width for the 1000-column limit.
        {"a.svg", {641, 397}, false, 0, 641, 397, 0, 90, 28},
        {"a.png", {1000, 616}, false, 0, 1000, 616, 0, 111, 34},
        {"a.gif", {1600, 900}, false, 0, 1600, 900, 0, 138, 38},
        {"a.svg", {20000, 900}, false, 0, 20000, 900, 0, 1000, 22},
        // Explicit fonts at 96 dpi; physical sizes at 300 dpi or in points, with an 8 pt default.
        {"a.png", {641, 397}, false, 12, 641, 397, 16, 63, 19},
        {"a.png", {252, 180}, true, 0, 1050, 750, 100 / 3.0, 49, 17},
        {"a.pdf", {253, 181}, true, 11, 253, 181, 11, 36, 12},
    };
    const Theme theme = {0};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const ExportTarget target =
            export_target_create(export_find_format(cases[i].path, &(Error){0}), cases[i].size,
                                 cases[i].physical, cases[i].font_points, &theme);
        const DisplayList list = export_target_make_display_list(&target);
        const Point cell = export_target_get_cell_size(&target, &list);
        assert_int_equal(target.pixels.width, cases[i].expected_width);
        assert_int_equal(target.pixels.height, cases[i].expected_height);
        assert_near(target.font_size, cases[i].expected_font_size, 1e-9);
        assert_int_equal(list.width, cases[i].expected_columns);
        assert_int_equal(list.height, cases[i].expected_rows);
        assert_int_equal(list.profile_id, PROFILE_SLIDE);
        assert_near(cell.y * list.height, cases[i].expected_height, 1e-9);
        if (target.font_size > 0)
            assert_near(cell.x * FONT_TO_CELL, target.font_size, 1e-9);
        else
            assert_near(cell.x * list.width, cases[i].expected_width, 1e-9);
    }
}

TEST(test_export_target_reserves_handout_margins)
{
    const ExportFormat *pdf = export_find_format("a.pdf", &(Error){0});
    const Theme theme = {.journal_style = true};
    ExportTarget target =
        export_target_create(pdf, (Point){800, 600}, true, 10 * FONT_TO_CELL, &theme);
    assert_int_equal(export_target_make_display_list(&target).profile_id, PROFILE_PRINT);
    target.format = pdf->multi_page;
    const DisplayList list = export_target_make_display_list(&target);
    assert_int_equal(list.width, 72);  // 90% of 800 points, at 10 points per column
    assert_int_equal(list.height, 21); // 70% of 600 points, at 20 points per row
    assert_int_equal(list.profile_id, PROFILE_DOCUMENT);
}

// `expected` lists each frame as "iteration/interpolation fraction:seconds".
static void assert_schedule(const AppState *app, AnimationKind animation, const char *expected)
{
    FrameTiming timings[16];
    char actual[512] = "";
    const int frame_count = frame_schedule_compute(get_session(app), animation, nullptr);
    assert_in_range(frame_count, 1, COUNT_OF(timings));
    frame_schedule_compute(get_session(app), animation, timings);
    for (int i = 0; i < frame_count; i++)
        LABEL_APPEND(actual, "%s%.3g/%g:%g", i ? " " : "",
                     playback_get_position(&timings[i].playback), timings[i].playback.interpolation,
                     timings[i].seconds);
    assert_string_equal(actual, expected);
}

TEST(test_frame_schedule_lists_frames_for_each_animation_kind)
{
    AppState *app = create_app_with_commands(
        "antennas 7; users 2; methods ista; iterations 3; speed 8; goto 2");
    assert_schedule(app, ANIMATION_NONE, "2/1:0");
    assert_schedule(app, ANIMATION_FILES, "0/1:0 1/1:0 2/1:0 3/1:0");
    assert_schedule(app, ANIMATION_REPLAY, "0/1:0.125 1/1:0.125 2/1:0.125 3/1:0");
    assert_schedule(app, ANIMATION_VIDEO, "0/1:0.8 1/1:0.125 2/1:0.125 3/1:2.5");
    run_commands(app, "iterations 2; present on");
    assert_schedule(app, ANIMATION_VIDEO, "0/1:0.8 1/0.5:0.0625 1/1:0.0625 2/0.5:0.0625 2/1:2.5");
    run_commands(app, "half-steps on");
    assert_schedule(app, ANIMATION_REPLAY,
                    "0/1:0.5 0.333/1:0.5 0.667/1:0.5 1/1:0.5 1.33/1:0.5 1.67/1:0.5 2/1:0");
    destroy_app(app);
}

TEST(test_frame_schedule_skips_iterations_of_long_run)
{
    AppState *app =
        create_app_with_commands("antennas 7; users 2; methods ista; iterations 911; speed 97");
    FrameTiming timings[230];
    // A limit of 300 frames results in a stride of 4 iterations.
    assert_int_equal(frame_schedule_compute(get_session(app), ANIMATION_REPLAY, nullptr), 229);
    assert_int_equal(frame_schedule_compute(get_session(app), ANIMATION_VIDEO, nullptr), 230);
    frame_schedule_compute(get_session(app), ANIMATION_VIDEO, timings);
    double seconds = 0;
    for (int i = 0; i < COUNT_OF(timings); i++)
        seconds += timings[i].seconds;
    assert_near(seconds, 0.8 + 910.0 / 97 + 2.5, 1e-9);
    assert_int_equal(timings[2].playback.iteration, 5);
    assert_int_equal(timings[229].playback.iteration, 911);
    destroy_app(app);
}

TEST(test_colour_table_orders_tints_and_finds_nearest)
{
    static const Colour expected[] = {{0, 0, 0},    {200, 120, 40}, {100, 60, 20},
                                      {50, 30, 10}, {150, 90, 30},  {25, 15, 5},
                                      {75, 45, 15}, {125, 75, 25},  {175, 105, 35}};
    static ColourTable table;
    Theme theme = {.colours[COLOUR_TEXT] = {200, 120, 40}};
    colour_table_fill(&table, &theme, 255);
    assert_int_equal(table.count, COUNT_OF(expected));
    assert_memory_equal(table.colours, expected, sizeof expected);
    for (int pass = 0; pass < 2; pass++) { // the second pass reads the cache
        assert_int_equal(colour_table_find_nearest(&table, 0x000000), 0);
        assert_int_equal(colour_table_find_nearest(&table, 0x985820), 4);
        assert_int_equal(colour_table_find_nearest(&table, 0x205898), 6);
    }
    colour_table_fill(&table, &theme, 3);
    assert_int_equal(table.count, 3);
    assert_int_equal(colour_table_find_nearest(&table, 0x985820), 1);

    theme = (Theme){.colours[COLOUR_CORRELATION] = {64, 128, 192}};
    colour_table_fill(&table, &theme, 255);
    assert_int_equal(table.count, 1 + 32); // heatmap colours have 32 tints
}

TEST(test_figure_rejects_overlong_path)
{
    static const InputFileRegistry registry;
    char path[PATH_SIZE + 1];
    Error error;
    memset(path, 'a', PATH_SIZE - 4);
    memcpy(path + PATH_SIZE - 4, ".svg", sizeof ".svg");
    assert_false(figure_check_path(path, &registry, &error));
    assert_string_equal(error.text, "figure path has 1024 bytes; the limit is 1023");
}
