// Tests of properties that hold in every view.
#include "../test_support.h"
#include "display_list_text.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/commands/mouse.h"
#include "dlista/lesson/caption_variables.h"

#include <stdlib.h>
#include <string.h>

// Returns the screen in four render profiles as high-precision text, which the caller frees.
static char *format_screens(const AppState *app)
{
    ByteBuffer text = {0};
    FILE *stream = open_memstream(&text.data, &text.size);
    assert_non_null(stream);
    for (RenderProfileId id = PROFILE_CELLS; id <= PROFILE_PRINT; id++) {
        DisplayList list = {
            .width = id == PROFILE_CELLS ? 80 : 150, .height = 40, .profile_id = id};
        view_build_display_list(&list, get_session(app));
        write_display_list(stream, &list, 12);
        display_list_clear(&list);
    }
    fclose(stream);
    return text.data;
}

static void invert_path_scores(const Run *run)
{
    for (IterationRecord *record = run->records; record < run->records + run->record_count;
         record++) {
        record->score = (PathRecoveryScore){5 - record->score.arrived, 5 - record->score.found,
                                            -record->score.median_range_error};
        for (int i = 0; i < record->estimates.count; i++) {
            EstimatedPath *estimate = &record->estimates.items[i];
            estimate->path = estimate->path == NONE ? 0
                             : estimate->path == 0  ? NONE
                                                    : estimate->path;
            estimate->arrived = !estimate->arrived;
            estimate->found = !estimate->found;
        }
    }
}

// Moves the true paths and inverts all path scores, but keeps the received signal. A second call
// restores the original state.
static void toggle_ground_truth(const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    Path *paths = (Path *)scene->paths;
    for (int i = 0; i < scene->path_count; i++) {
        const double u = paths[i].location.u;
        paths[i].location.cos *= -1;
        paths[i].location.u = i % 2 ? paths[i - 1].location.u : u;
        paths[i - i % 2].location.u = u;
    }
    for (int i = 0; i < app_get_methods(app).count; i++)
        invert_path_scores(app_get_run(app, app_get_methods(app).items[i]));
}

// If the result is true, `difference` describes the first line that depends on the ground truth.
static bool depends_on_truth(const AppState *app, TextDifference *difference)
{
    char *original = format_screens(app);
    toggle_ground_truth(app);
    char *perturbed = format_screens(app);
    toggle_ground_truth(app);
    const bool differs = find_first_difference(original, perturbed, difference);
    free(original);
    free(perturbed);
    return differs;
}

TEST(test_view_is_independent_of_hidden_ground_truth)
{
    static const char *const states[] = {"goto 0",
                                         "last",
                                         "zoom 2; magnify 9",
                                         "zoom off; atom; landscape on",
                                         "atom off; half-steps on; back",
                                         "half-steps off; focus; user 2; pin"};
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "snr 30; trials 1; methods dl-ista,p-omp");
    for (ViewId view = 0; view < VIEW_COUNT; view++) {
        run_commands(app, "unpin; user all; landscape off; view main; focus 1");
        app->settings.display.view = view;
        for (int i = 0; i < COUNT_OF(states); i++) {
            TextDifference difference;
            run_commands(app, states[i]);
            app->settings.display.hide_truth = false;
            assert_true(depends_on_truth(app, &difference) ||
                        !(view == VIEW_MAIN || view >= VIEW_PATHS));
            app->settings.display.hide_truth = true;
            if (depends_on_truth(app, &difference))
                fail_msg("view %d depends on the hidden ground truth after '%s': %s", (int)view + 1,
                         states[i], difference.text);
        }
    }
    destroy_app(app);
}

TEST(test_view_hidden_ground_truth_disables_captions_and_zoom)
{
    static const char variables[] =
        "{range}{bulge}{smear}{arrived}{found}{median}{sharing}{miss}{deviation}{shrinkage}";
    char text[256];
    AppState *app =
        create_app_with_commands("antennas 32; users 1; paths 2; snr 30; methods dl-ista; last");
    press_key(app, "T");
    caption_expand_variables(app, variables, text, sizeof text);
    assert_string_equal(text, "??????????");
    press_key(app, "z");
    assert_true(app->focus.path == NONE && get_session(app)->message.is_error);
    press_key(app, "T");
    caption_expand_variables(app, variables, text, sizeof text);
    assert_true(!strchr(text, '?') && !strstr(text, "…"));
    destroy_app(app);
}

TEST(test_view_draws_more_subcarriers_than_max_users)
{
    static char text[1 << 16];
    AppState *app = create_app_with_commands(
        "antennas 16; users 3; subcarriers 200; iterations 3; methods dl-ista; "
        "landscape on");
    for (ViewId view = 0; view < VIEW_COUNT; view++) {
        if (view == VIEW_SWEEP || view == VIEW_MAP)
            continue;
        run_commands(
            app, short_string_format("view %s",
                                     setting_get_choice_name(setting_find("view"), (int)view).text)
                     .text);
        assert_contains(render_screen(app, 120, 40, GLYPHS_ASCII, text, sizeof text),
                        "200 subcarriers");
    }
    destroy_app(app);
}

static int draw_random_index(RandomState *random, int count)
{
    return (int)(random_sample_uniform(random) * count);
}

static void apply_random_input(AppState *app, RandomState *random, MouseState *mouse,
                               const DisplayList *list)
{
    static const char *const commands[] = {
        "antennas 2",
        "antennas 9",
        "paths 30",
        "speed auto",
        "antennas 24",
        "users 1",
        "users 3",
        "users 9",
        "paths 1",
        "paths 4",
        "pilots 3",
        "pilots 8",
        "snr -100",
        "snr 100",
        "snr 10",
        "r-max inf",
        "r-max 30",
        "r-min 29.999",
        "r-min 5",
        "atoms 1",
        "atoms 40",
        "iterations 1",
        "iterations 12",
        "mu 1e70",
        "mu 1e-70",
        "alpha 0",
        "alpha 1e40",
        "delta 0",
        "delta 1e6",
        "methods ls",
        "methods ista,dl-ista-auto",
        "methods dl-ista,p-omp,cp-sbl,p-sigw",
        "path 1 1 1 inf",
        "path 1 1 -1 1e-6",
        "magnify 12",
        "atom 30",
        "spacing 7",
        "start grid",
        "caption 漢字 {nmse} {range} \xFF\xEF\xBF\xBF",
        "at 3 mu 9x",
    };
    int binding_count = 0;
    while (get_key_binding(binding_count))
        binding_count++;
    const int kind = draw_random_index(random, 5);
    if (kind == 0)
        session_run_command(get_session(app),
                            commands[draw_random_index(random, COUNT_OF(commands))]);
    else if (kind == 1)
        mouse_handle_event(mouse, get_session(app), list, (MouseAction)draw_random_index(random, 5),
                           (Point){draw_random_index(random, list->width) + 0.5,
                                   draw_random_index(random, list->height) + 0.5});
    else
        session_handle_key(get_session(app),
                           get_session(app)->overlay.kind == OVERLAY_PROMPT
                               ? "Esc"
                               : get_key_binding(draw_random_index(random, binding_count))->key);
}

TEST(test_view_random_input_renders_valid_ascii)
{
    static char screen[200000];
    for (int seed = 1; seed <= 6; seed++) {
        RandomState random = random_create_stream((Seed){(uint64_t)seed, 0}, STREAM_PROBE, 0);
        AppState *app = create_app_with_commands(
            "antennas 12; users 2; paths 2; pilots 4; iterations 8; trials 2; values 0,10");
        DisplayList list = {.width = 80, .height = 24};
        MouseState mouse = {0};
        Error error;
        for (int step = 0; step < 400; step++) {
            apply_random_input(app, &random, &mouse, &list);
            (void)app_wait_for_result(app, RESULT_ALL, step % 3 ? 0 : INFINITY, &error);
            app_advance_playback(app, 0.05 * step);
            list.width = step % 9 ? 80 + draw_random_index(&random, 161)
                                  : 1 + draw_random_index(&random, 90);
            list.height =
                step % 9 ? 24 + draw_random_index(&random, 47) : 1 + draw_random_index(&random, 30);
            view_build_display_list(&list, get_session(app));
            render_screen(app, list.width, list.height, GLYPHS_ASCII, screen, sizeof screen);
            for (const char *cursor = screen; *cursor; cursor++)
                assert_true(*cursor == '\n' || (*cursor >= ' ' && *cursor <= '~'));
            assert_null(strstr(screen, " nan"));
            assert_null(strstr(screen, "-nan"));
        }
        display_list_clear(&list);
        destroy_app(app);
    }
}
