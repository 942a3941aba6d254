// Stepping, speed and looping of playback.
#include "../test_support.h"

TEST(test_playback_step_back_and_forward_restores_the_screen)
{
    static char before[40000];
    static char after[40000];
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "iterations 23");
    run_commands(app, "goto 20");
    const Run *run = get_finished_run(app, "dl-ista");
    render_screen(app, 120, 40, GLYPHS_BRAILLE, before, sizeof before);
    press_key(app, "Left");
    assert_string_not_equal(before,
                            render_screen(app, 120, 40, GLYPHS_BRAILLE, after, sizeof after));
    press_key(app, "Right");
    assert_string_equal(before, render_screen(app, 120, 40, GLYPHS_BRAILLE, after, sizeof after));
    assert_ptr_equal(run, get_finished_run(app, "dl-ista"));
    destroy_app(app);
}

TEST(test_playback_advances_loops_and_interpolates)
{
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "methods dl-ista; iterations 3; speed 10; loop on; present on; play");
    app_advance_playback(app, 1);
    app_advance_playback(app, 1.11);
    assert_int_equal(app->playback.iteration, 1);
    assert_true(app->playback.interpolation < 1);
    app_advance_playback(app, 1.21);
    app_advance_playback(app, 1.31);
    assert_int_equal(app->playback.iteration, 3);
    app_advance_playback(app, 9);
    assert_int_equal(app->playback.iteration, 0);
    run_commands(app, "pause");
    assert_true(isinf(app_advance_playback(app, 10)));
    destroy_app(app);
}

static double measure_playback_seconds(AppState *app)
{
    double now = 1;
    while (app->playback.playing && now < 100)
        now += fmax(1e-6, fmin(app_advance_playback(app, now), 1));
    return now - 1;
}

TEST(test_playback_ramps_speed_and_pauses_at_divergence)
{
    AppState *app = create_app_with_commands("antennas 16; methods dl-ista; play 5");
    assert_true(measure_playback_seconds(app) > 1.5);
    run_commands(app, "speed 10; first; play 5");
    assert_near(measure_playback_seconds(app), 0.5, 0.15);
    run_commands(app, "mu 8x; first; play");
    measure_playback_seconds(app);
    assert_int_equal(app->playback.iteration, get_finished_run(app, "dl-ista")->record_count - 1);
    assert_true(app->playback.iteration < 20);
    destroy_app(app);
}

TEST(test_playback_stalls_at_the_last_computed_iteration)
{
    PlaybackConfig config = {.last_iteration = 9, .last_ready_iteration = 2, .speed = 1};
    Playback playback = {.playing = true, .interpolation = 1};
    for (int second = 1; second < 8; second++)
        playback_advance_time(&playback, &config, second);
    assert_int_equal(playback.iteration, 2);
    assert_true(playback.playing && isinf(playback_advance_time(&playback, &config, 8)));

    config.last_ready_iteration = 9; // playback does not skip iterations after the stall
    playback_advance_time(&playback, &config, 8.5);
    assert_int_equal(playback.iteration, 3);
}
