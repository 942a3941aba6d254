// Tests of the header, the inspector and the status lines.
#include "../test_support.h"

#include <stdlib.h>
#include <string.h>

TEST(test_widgets_header_shows_run_status)
{
    static char screen[40000];
    const char *const cases[][2] = {{"goto 3", "3/100  paused"},
                                    {"play", "3/100  running"},
                                    {"last", "100/100  done"},
                                    {"alpha 30x", ", worse than LS"},
                                    {"alpha 1x; mu 6x", "  diverged"}};
    AppState *app = create_app_with_commands("methods dl-ista");
    for (int i = 0; i < COUNT_OF(cases); i++) {
        run_commands(app, cases[i][0]);
        assert_contains(render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen),
                        cases[i][1]);
    }
    destroy_app(app);
}

TEST(test_widgets_diagnosis_matches_error_curve)
{
    static char screen[40000];
    const char *const cases[][2] = {{"snr 30", "  still improving"},
                                    {"iterations 50", "still improving, worse than LS"},
                                    {"snr 10; iterations 100", "100/100  done"},
                                    {"alpha 30x", "dB worse than LS"}};
    AppState *app = create_app_with_commands("methods dl-ista");
    for (int i = 0; i < COUNT_OF(cases); i++) {
        run_commands(app, short_string_format("%s; last", cases[i][0]).text);
        assert_contains(render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen),
                        cases[i][1]);
        assert_true(i == 3 || get_finished_run(app, "dl-ista")->diagnosis.status == STATUS_DONE);
    }
    run_commands(app, "defaults; present on; methods auto");
    assert_contains(render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen), "−30.8");
    assert_contains(screen, " 100┘");
    destroy_app(app);
}

TEST(test_widgets_inspector_text_fits_frame)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "goto 5; atom");
    for (int width = 80; width <= 200; width += 7) {
        DisplayList list = {.width = width,
                            .height = 24 + width / 8,
                            .profile_id = width % 2 ? PROFILE_SLIDE : PROFILE_CELLS};
        view_build_display_list(&list, get_session(app));
        const Box area = list.panels[list.panel_count - 1].area;
        int rows = 0;
        for (const StyledLine *line = list.lines; line; line = line->next)
            if (box_contains_point(area, (Point){styled_line_get_left(line), line->y})) {
                assert_true(styled_line_get_left(line) + line->width <= area.x + area.width);
                rows += line->align == ALIGN_LEFT;
            }
        assert_int_equal(rows, 6);
        display_list_clear(&list);
    }
    destroy_app(app);
}

TEST(test_widgets_inspector_move_equals_scaled_newton_step)
{
    static char screen[40000];
    const char *const rows[] = {"slope ", "curvature ", "last move "};
    double numbers[3][2];
    AppState *app = create_app_with_commands("preset classroom; methods dl-ista; goto 9; atom");
    render_screen(app, 160, 45, GLYPHS_ASCII, screen, sizeof screen);
    for (int i = 0; i < 3; i++) {
        char *cursor = strstr(screen, rows[i]) + strlen(rows[i]);
        numbers[i][0] = strtod(cursor, &cursor);
        numbers[i][1] = strtod(cursor, &cursor);
    }
    for (int j = 0; j < 2; j++)
        assert_near(-0.3 * numbers[0][j] / numbers[1][j] / numbers[2][j], 1, 0.02);
    destroy_app(app);
}

TEST(test_widgets_summary_reports_margin_and_gain_over_ls)
{
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "methods dl-ista,cp-sbl,dl-ista-auto; alpha 1.3x; snr 3; goto 5");
    assert_true(is_on_screen(app, "to a signal's sources; CP-SBL's never move."));
    run_commands(app, "methods dl-ista-auto,cp-sbl,p-omp; last");
    const double best = round(10 * get_caption_variable(app, "nmse dl-ista-auto end"));
    const double margin = round(10 * fmin(get_caption_variable(app, "nmse cp-sbl end"),
                                          get_caption_variable(app, "nmse p-omp end"))) -
                          best;
    const double gain = round(10 * get_caption_variable(app, "ls")) - best;
    char sentence[128];
    LABEL_FORMAT(sentence, "has the least error, by %s%.1f dB, and %.1f dB less than LS.",
                 3 * margin < gain ? "only " : "", margin / 10, gain / 10);
    assert_true(is_on_screen(app, sentence));
    run_commands(app, "methods dl-ista,cp-sbl; delta 0; first");
    assert_false(is_on_screen(app, "moves its guesses"));
    destroy_app(app);
}

TEST(test_widgets_header_marks_truncated_array_name)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
    SceneSettings *settings = (SceneSettings *)&app_get_source(app)->settings;
    assert_true(STRING_COPY(settings->array, "arrays/rooftop-north-2.csv"));
    assert_on_screen(app, GLYPHS_BRAILLE, " rooftop-nor… ");
    destroy_app(app);
}
