// Round trips through :save.
#include "../test_support.h"

#include "dlista/commands/saved_state.h"
#include "dlista/commands/script.h"

#include <stdlib.h>
#include <unistd.h>

TEST(test_saved_state_restores_the_screen_and_objective)
{
    static char before[40000];
    static char after[40000];
    char path[] = "saved-XXXXXX";
    Error error;
    close(mkstemp(path));
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "seed 9; raise mu; path 2 1 0.123456789 17; at 7 "
                             "delta 0.11; at 9 line-search on;"
                             "caption 100% # <b>; view diagnostics; half-steps on; goto 11; step");
    assert_true(script_save_state(app, path, &error));
    AppState *replayed = create_app_with_commands("antennas 8; snr 3");
    assert_true(script_run_file(get_session(replayed), path, &error));
    wait_for_results(replayed);
    assert_near(run_get_last_record(get_finished_run(replayed, "dl-ista"))->objective,
                run_get_last_record(get_finished_run(app, "dl-ista"))->objective, 0);
    assert_string_equal(render_screen(app, 100, 30, GLYPHS_ASCII, before, sizeof before),
                        render_screen(replayed, 100, 30, GLYPHS_ASCII, after, sizeof after));
    unlink(path);
    destroy_app(app);
    destroy_app(replayed);
}

TEST(test_saved_state_restores_pins_and_recomputes_stability)
{
    char path[] = "pins-XXXXXX";
    Error error;
    close(mkstemp(path));
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "methods dl-ista; path 1 1 0.5 20; at 3 mu "
                             "0.5x; pin; reset settings; antennas 16; methods dl-ista,ls");
    assert_true(script_save_state(app, path, &error));
    AppState *replayed = create_app_with_commands("antennas 8");
    assert_true(script_run_file(get_session(replayed), path, &error));
    run_commands(replayed, "view diagnostics");
    assert_near(run_get_last_record(replayed->pins[0].run)->objective,
                run_get_last_record(app->pins[0].run)->objective, 0);
    assert_near(run_get_last_record(get_finished_run(replayed, "dl-ista"))->objective,
                run_get_last_record(get_finished_run(app, "dl-ista"))->objective, 0);
    assert_true(run_get_last_record(replayed->pins[0].run)->diagnostics.stability > 0);
    unlink(path);
    destroy_app(app);
    destroy_app(replayed);
}

static AppState *save_and_replay_state(const char *commands)
{
    char path[] = "session-XXXXXX";
    Error error;
    close(mkstemp(path));
    AppState *app = create_app_with_commands(commands);
    AppState *replayed = create_app_with_commands("antennas 8; methods ls");
    const bool done = script_save_state(app, path, &error) &&
                      script_run_file(get_session(replayed), path, &error);
    unlink(path);
    destroy_app(app);
    if (!done)
        fail_msg("%s", error.text);
    wait_for_results(replayed);
    return replayed;
}

TEST(test_saved_state_restores_pane_user_zoom_and_atom)
{
    AppState *app = save_and_replay_state(DISTINCT_SIZES_SCENE
                                          "methods dl-ista,ista; "
                                          " focus 2; view diagnostics; focus 3; user 2; zoom 7; "
                                          "magnify 4; atom 9");
    assert_int_equal(app->focus.plane, 1);
    assert_int_equal(app->focus.pane, 2);
    assert_int_equal(app->focus.user, 1);
    assert_int_equal(app->focus.path, 6);
    assert_int_equal(app->focus.magnification, 4);
    assert_int_equal(app->focus.atom, 8);
    destroy_app(app);
}

// A gain of 1 is √(M/L), which is 2 in these scenes.
TEST(test_saved_state_restores_path_elevation_and_gain)
{
    AppState *app = save_and_replay_state("array 4x4; users 1; paths 4; methods ls; "
                                          "path 1 1 0.5 20 0 0.25; path 1 2 0.1 30 3 -0.75");
    const Path *paths = app_get_scene(app)->paths;
    assert_near(paths[0].location.up, 0.25, 0);
    assert_near(paths[1].location.up, -0.75, 0);
    assert_near(paths[1].magnitude, 6, 1e-12);
    destroy_app(app);
}
