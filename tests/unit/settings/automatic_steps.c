// Tests of "auto" for mu, delta and line-search, and of the default α for R < M.
#include "../test_support.h"

#include "dlista/commands/saved_state.h"
#include "dlista/methods/common/defaults.h"

#include <stdlib.h>
#include <string.h>

#define RING "array ring; antennas 48; users 2; paths 3; iterations 60; methods dl-ista; "

static bool uses_line_search(const AppState *app, int iteration)
{
    return get_finished_run(app, "dl-ista")->records[iteration].hyperparameters.line_search;
}

TEST(test_line_search_is_enabled_until_step_size_is_set)
{
    static const struct {
        const char *commands;
        bool expected;
    } cases[] = {
        {"alpha 2x; momentum on", true},
        {"mu 1x", false},
        {"delta 0", false},
        {"raise mu; lower mu", false},
        {"pick", false},
        {"mu 2x; delta 2x; mu auto", false},
        {"mu 2x; mu auto", true},
        {"mu 2x; line-search off; defaults", true},
        {"mu 2x; line-search on", true},
        {"line-search off", false},
        {"line-search", true},
        {"mu 2x; line-search", true},
        {"line-search; line-search", false},
        {"invert line-search", false},
        {"mu 2x; invert line-search", true},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista");
        run_commands(app, cases[i].commands);
        if (uses_line_search(app, 1) != cases[i].expected)
            fail_msg("expected line_search = %d after '%s'", cases[i].expected, cases[i].commands);
        assert_int_equal(is_on_screen(app, "  line search"), cases[i].expected);
        destroy_app(app);
    }
}

TEST(test_line_search_is_disabled_by_scheduled_step_size)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods dl-ista; at 5 delta 0.2; at 9 delta auto");
    for (int t = 1; t <= 13; t++)
        assert_int_equal(uses_line_search(app, t), t <= 5 || t > 9);
    destroy_app(app);
}

TEST(test_default_steps_descend_on_a_ring_where_fixed_steps_oscillate)
{
    AppState *app = create_app_with_commands(RING "mu 1x");
    assert_int_equal(run_get_last_record(get_finished_run(app, "dl-ista"))->status,
                     STATUS_OSCILLATING);
    run_commands(app, "defaults");
    const Run *run = get_finished_run(app, "dl-ista");
    for (int t = 1; t <= 60; t++)
        assert_true(run->records[t].objective <= run->records[t - 1].objective);
    destroy_app(app);
}

TEST(test_footer_shows_accepted_step_sizes)
{
    AppState *app = create_app_with_commands(RING "last");
    int iteration = 60;
    while (iteration > 1 &&
           get_finished_run(app, "dl-ista")->records[iteration].diagnostics.delta == DEFAULT_DELTA)
        iteration--;
    run_commands(app, short_string_format("goto %d", iteration).text);
    const StepDiagnostics *accepted =
        &get_finished_run(app, "dl-ista")->records[iteration].diagnostics;
    assert_true(accepted->delta < DEFAULT_DELTA);
    assert_on_screen(
        app, GLYPHS_BRAILLE,
        short_string_format("δ %s ", number_format_rounded(accepted->delta, 3).text).text);
    run_commands(app, "line-search on; delta 4");
    accepted = &get_finished_run(app, "dl-ista")->records[iteration].diagnostics;
    assert_on_screen(
        app, GLYPHS_BRAILLE,
        short_string_format("→ %s ", number_format_rounded(accepted->delta, 3).text).text);
    destroy_app(app);
}

TEST(test_saved_script_distinguishes_auto_from_explicit_step_size)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; delta 1x; at 4 delta auto");
    char *script = nullptr;
    size_t size = 0;
    FILE *stream = open_memstream(&script, &size);
    script_write_state(app, stream);
    fclose(stream);
    assert_contains(script, "\nformat 5\n");
    assert_contains(script, "\ndelta 1x\n");
    assert_contains(script, "\nat 4 delta auto\n");
    assert_null(strstr(script, "\nmu "));
    assert_null(strstr(script, "\nline-search"));
    free(script);
    destroy_app(app);
}

// Setting the recommended step size would otherwise disable the line search that the candidate run
// used.
TEST(test_recommendation_with_a_step_keeps_the_line_search)
{
    AppState *app = create_app_with_commands(RING "alpha 1x");
    const TuningRecommendation *recommendation = wait_for_recommendation(app);
    assert_non_null(recommendation);
    assert_contains(recommendation->flags, "--mu");
    assert_contains(recommendation->flags, "--line-search");
    const double expected_nmse = recommendation->results[recommendation->recommended_index].nmse;
    run_commands(app, "fix");
    assert_near(run_get_last_record(get_finished_run(app, "dl-ista"))->nmse, expected_nmse, 0);
    destroy_app(app);
}

TEST(test_default_alpha_has_a_floor_with_fewer_measurements)
{
    // With R = 16 and M = 64, trace(ΦᴴΦ) = 16 and the noise floor is 2·(3/4)² = 1.125, an SNR of
    // −0.5 dB.
    AppState *app = create_app_with_commands(
        "antennas 64; measurements 16; paths 3; pilots 7; methods ls; snr 25");
    assert_near(app_get_hyperparameters(app).alpha, sqrt(16 * 7 * 1.125 / 3) / 5, 1e-12);
    run_commands(app, "snr -10");
    assert_near(app_get_hyperparameters(app).alpha, sqrt(16 * 7 * 10.0 / 3) / 5, 1e-12);
    run_commands(app, "snr 20; measurements 64");
    assert_near(app_get_hyperparameters(app).alpha, sqrt(64 * 7 * 0.1 / 3) / 5,
                0.02); // crosstalk is approximately 1
    run_commands(app, "measurements auto");
    assert_near(app_get_hyperparameters(app).alpha, sqrt(64 * 7 * 0.01 / 3) / 5, 1e-12);
    destroy_app(app);
}

TEST(test_channel_power_of_a_recording_is_estimated_from_y)
{
    AppState *app = create_app_with_commands(
        "antennas 256; measurements 192; users 3; subcarriers 2; pilots 7; snr 0; methods ls");
    const Scene *scene = app_get_scene(app);
    Observation recording = scene->data;
    Arena arena = {0};
    Error error;
    recording.channel_power = 0;
    assert_true(observation_derive_fields(&recording, &arena, &error));
    assert_near(recording.channel_power / (scene->channel_energy / (256 * 3 * 2)), 1, 0.1);
    arena_free(arena);
    destroy_app(app);
}
