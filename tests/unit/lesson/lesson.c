// Lesson order, lesson statements that no caption variable can express, and presets. dlista tour
// --check verifies the `expect` conditions.
#include "../test_support.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/lesson/caption_variables.h"
#include "dlista/lesson/lesson.h"
#include "dlista/lesson/lesson_progress.h"
#include "dlista/plot/panel.h"
#include "dlista/resources/resource.h"

#include <string.h>

static AppState *open_lesson(const char *name)
{
    Error error;
    AppState *app = create_app();
    if (!lesson_open(get_session(app), name, &error))
        fail_msg("%s", error.text);
    return app;
}

static void go_to_page(AppState *app, int page)
{
    Error error;
    assert_true(lesson_go_to_page(get_session(app), page - 1, &error));
    wait_for_results(app);
}

TEST(test_lesson_opens_by_name_alias_and_number)
{
    static const char *const names[] = {"arrival",   "wavefront", "plane",       "grid",
                                        "threshold", "learning",  "steps",       "limits",
                                        "arrays",    "plus",      "subcarriers", "wins"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        assert_int_not_equal(resource_find_index(RESOURCE_LESSON, names[i]), NONE);
        assert_int_equal(resource_find_index(RESOURCE_LESSON, names[i]),
                         resource_find_index(RESOURCE_LESSON, short_string_format("%d", i).text));
    }
    assert_int_not_equal(resource_find_index(RESOURCE_LESSON, "near-field"), NONE);
}

TEST(test_lesson_plane_range_bound_grows_toward_endfire)
{
    AppState *app = open_lesson("plane");
    go_to_page(app, 5);
    const CrbRegion *targets = get_finished_run(app, "dl-ista-auto")->crb_regions;
    assert_true(targets[4].deviation.depth > 10 * targets[0].deviation.depth);
    destroy_app(app);
}

TEST(test_lesson_steps_diagnoses_the_correct_step_size)
{
    AppState *app = open_lesson("steps");
    go_to_page(app, 3);
    const Run *diverged_run = get_finished_run(app, "dl-ista");
    const StepDiagnostics *onset =
        &diverged_run->records[diverged_run->diagnosis.onset_iteration].diagnostics;
    assert_true(onset->gain_change > 0 && onset->move_change <= 0);
    go_to_page(app, 4);
    run_commands(app, "no-advice off");
    const TuningRecommendation *recommendation = wait_for_recommendation(app);
    assert_true(recommendation->isolating_index != NONE &&
                recommendation->cause == HYPERPARAMETER_DELTA);
    destroy_app(app);
}

static void remove_whitespace(char *text)
{
    char *to = text;
    for (const char *from = text; *from; from++)
        if (!strchr(" \t\n", *from))
            *to++ = *from;
    *to = '\0';
}

static void assert_page_text_visible(const AppState *app, int width, int height, Glyphs glyphs)
{
    static char screen[60000];
    render_screen(app, width, height, glyphs, screen, sizeof screen);
    remove_whitespace(screen);
    const char *texts[] = {
        get_session(app)->lesson.page_text.caption, get_session(app)->lesson.page_text.exercise,
        get_session(app)->lesson.page_text.heading, get_session(app)->lesson.title};
    for (int i = 0; i < COUNT_OF(texts); i++) {
        char expanded[2 * LINE_SIZE];
        char spelled[2 * LINE_SIZE];
        caption_expand_variables(app, texts[i], expanded, sizeof expanded);
        assert_null(strpbrk(expanded, "{}"));
        assert_null(strstr(expanded, "…"));
        remove_whitespace(expanded);
        glyphs_transliterate_text(glyphs, expanded, spelled, sizeof spelled);
        remove_whitespace(spelled);
        assert_contains(screen, spelled);
    }
    if (app->settings.display.view == VIEW_MAIN && app->focus.pane == 0 && app->focus.path == NONE)
        assert_contains(screen, "truepath");
}

TEST(test_lesson_format_5_keywords_reach_the_screen)
{
    static char screen[60000];
    Error error;
    AppState *app = create_app();
    Session *session = get_session(app);
    assert_false(lesson_open_text(session, "own", strdup("page\ncontrols mu mew\n"), &error));
    assert_contains(error.text, "line 2: controls: expected a setting, path, iteration or fix");
    assert_true(lesson_open_text(
        session, "own",
        strdup("antennas 16\nmethods dl-ista\niterations 3\npage\nheading Step sizes\nsay One\n"
               "say two:\nformula g = {antennas}\nsay Three.\nsay\nsay Four.\ntry Raise it.\n"
               "controls snr threshold mu # note\ngoal {snr} > 10\n"),
        &error));
    const LessonState *lesson = &session->lesson;
    assert_string_equal(lesson->page_text.caption, "One two:\n\tg = {antennas}\nThree.\nFour.");
    assert_true(lesson_page_has_control(&lesson->page_text, "mu") &&
                !lesson_page_has_control(&lesson->page_text, "m"));
    wait_for_results(app);
    render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen);
    assert_contains(screen, "\n Step sizes");
    assert_contains(screen, "\n     g = 16");
    assert_contains(screen, "Task: Raise it. [s/S snr, :edit threshold, m/M μ]");
    session_run_command(session, "explore");
    run_commands(app, "snr 11");
    lesson_progress_update(session);
    assert_true(lesson->is_exploring && !lesson->progress.is_solved);
    session_run_command(session, "explore");
    assert_true(!lesson->is_exploring && app->settings.experiment.scene.snr == 10);
    run_commands(app, "snr 11");
    lesson_progress_update(session);
    assert_true(lesson->progress.is_solved);
    destroy_app(app);
}

TEST(test_lesson_pages_show_untruncated_captions)
{
    AppState *app = open_lesson("all");
    int page_count = 0;
    for (bool last = false; !last; page_count++) {

        run_commands(app, app->playback.playing ? "last" : "");
        assert_page_text_visible(app, 80, 24, GLYPHS_BRAILLE);
        assert_page_text_visible(app, 80, 24, GLYPHS_ASCII);
        assert_page_text_visible(app, 160, 45, GLYPHS_BRAILLE);
        last = get_session(app)->lesson.index ==
                   lesson_count_sequence_lessons(&get_session(app)->lesson) - 1 &&
               get_session(app)->lesson.page == get_session(app)->lesson.page_count - 1;
        session_handle_key(get_session(app), "PgDn");
        assert_string_equal(get_session(app)->message.text, "");
    }
    for (; page_count > 1; page_count--) {
        assert_true(get_session(app)->lesson.index > 0 || get_session(app)->lesson.page > 0);
        session_handle_key(get_session(app), "PgUp");
    }
    assert_true(get_session(app)->lesson.index == 0 && get_session(app)->lesson.page == 0);
    destroy_app(app);
}

TEST(test_presets_end_with_the_expected_status)
{
    const char *const names[] = {[STATUS_SLOW] = "slow",
                                 [STATUS_OSCILLATING] = "oscillating",
                                 [STATUS_DIVERGED] = "diverging"};
    for (RunStatus status = STATUS_SLOW; status <= STATUS_DIVERGED; status++) {
        AppState *app = create_app_with_commands(
            short_string_format("preset %s; methods dl-ista", names[status]).text);
        assert_int_equal(get_finished_run(app, "dl-ista")->diagnosis.status, status);
        destroy_app(app);
    }
}

TEST(test_presets_set_the_expected_scenes)
{
    AppState *app = create_app_with_commands("preset paper");
    assert_true(get_caption_variable(app, "antennas") == 256 &&
                get_caption_variable(app, "iteration dl-ista end") == 50 &&
                app_get_methods(app).count == 5);
    run_commands(app, "preset low-snr; methods dl-ista");
    assert_true(get_caption_variable(app, "ls") > -4 &&
                get_caption_variable(app, "nmse end") < -10);
    run_commands(app, "preset ring");
    assert_true(get_caption_variable(app, "gap dl-ista-plus end") < 1.5 &&
                get_caption_variable(app, "gap dl-ista end") > 6);
    run_commands(app, "preset classroom");
    assert_in_range((int)get_caption_variable(app, "active end"), 3, 12);
    run_commands(app, "preset crowded");
    const Scene *scene = app_get_scene(app);
    for (int i = 1; i < scene->path_count; i++)
        assert_near(scene->paths[i].location.cos, scene->paths[i - 1].location.cos,
                    1.5 * array_get_beamwidth(&scene->data.geometry->array, COORDINATE_COS));
    destroy_app(app);
}

// Returns the heatmap value of a beam pane at broadside and `range` metres.
static double get_heatmap_value(const AppState *app, int pane, double range)
{
    DisplayList list = {.width = 120, .height = 50};
    view_build_display_list(&list, get_session(app));
    const Panel *panel = &list.panels[pane];
    const Point position = panel_get_position(panel, (Point){0, range});
    const Heatmap *heatmap = &panel->first->heatmap;
    const double value = heatmap->values[get_matrix_offset(
        (int)position.x - panel->area.x, (int)position.y - panel->area.y, heatmap->column_count)];
    display_list_clear(&list);
    return value;
}

TEST(test_lesson_near_field_beam_focuses_in_range)
{
    AppState *app = open_lesson("near-field");
    go_to_page(app, 3);
    run_commands(app, "goto 40");
    assert_true(compute_far_field_gain(app) < 0.2);
    assert_true(get_heatmap_value(app, 3, 3) >
                3 * fmax(get_heatmap_value(app, 2, 3), get_heatmap_value(app, 3, 5.5)));
    destroy_app(app);
}

TEST(test_lesson_course_is_short_and_excludes_electives)
{
    AppState *app = open_lesson("wins");
    const LessonState *lesson = &get_session(app)->lesson;
    int page_count = 0;
    int exercise_count = 0;
    for (int i = 0; i < lesson_count_sequence_lessons(lesson); i++) {
        Error error;
        LessonState outline = {
            .text =
                resource_read(RESOURCE_LESSON, resource_get_name(RESOURCE_LESSON, i).text, &error)};
        assert_null(strstr(outline.text, "dl-ista-plus"));
        lesson_parse_outline(&outline);
        page_count += outline.page_count;
        for (const char *position = outline.text; (position = strstr(position + 1, "\nanswer "));)
            exercise_count++;
        lesson_close(&outline);
    }
    assert_true(page_count <= 39 && exercise_count >= 10);
    for (int i = 0; i < 12; i++)
        session_handle_key(get_session(app), "PgDn");
    assert_true(string_equals(lesson->title, "Change the algorithm") &&
                lesson->page == lesson->page_count - 1);
    destroy_app(app);
}
