// The effect and the error messages of each command.
#include "session_fields.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"

typedef struct {
    const char *setup; // script that runs before the command
    const char *command;
    const char *expected; // every field that the command changes
} CommandCase;

static const char initial_commands[] =
    "antennas 13; users 3; paths 2; pilots 5; iterations 9; picks 4; trials 3; values 3,8; "
    "methods dl-ista,ista,p-omp; goto 4";

static void check_commands(const CommandCase *cases, int case_count, bool as_script)
{
    int failure_count = 0;
    for (const CommandCase *row = cases; row < cases + case_count; row++) {
        AppState *app = create_app_with_commands(initial_commands);
        run_commands(app, row->setup);
        get_session(app)->message = (Message){0};
        const SessionFields before = read_session_fields(app);
        if (as_script)
            run_commands(app, row->command);
        else
            session_run_command(get_session(app), row->command);
        char input[256];
        LABEL_FORMAT(input, "'%s' after '%s'", row->command, row->setup);
        failure_count += !check_changed_fields(app, &before, input, row->expected);
        destroy_app(app);
    }
    assert_int_equal(failure_count, 0);
}

TEST(test_commands_parse_names_and_arguments)
{
    static const CommandCase cases[] = {
        {"", "", ""},
        {"", ":GOTO  7", "iteration=7"},
        {"", "--snr=3", "snr=3"},
        {"", "caption \" a \"", "caption= a *"},
        {"", "caption \"", "caption=\""},
        {"", "q", "quit=1"},
        {"", "jump", "error=unknown command 'jump'; ? lists the commands"},
        {"", "output a.mat", "error='output' is a flag for the command line only"},
        {"", "pause 2", "error=pause: expected no argument, not '2'"},
        {"", "snr", "error=snr: requires a value: *"},
        {"", "format 5", ""},
        {"", "format 6",
         "error=format: version 6 requires a newer dlista; the maximum supported version is 5"},
        {"", "save", "error=save: the FILE argument is missing"},
        {"", "turn", "error=turn: requires an open lesson*"},
    };
    check_commands(cases, COUNT_OF(cases), false);
}

TEST(test_commands_control_playback)
{
    static const CommandCase cases[] = {
        {"", "play", "playing=1"},
        {"", "play 7", "playing=1 | stop=7"},
        {"play 7", "play", "stop=0"},
        {"play", "pause", "playing=0"},
        {"play", "toggle", "playing=0"},
        {"", "toggle", "playing=1"},
        {"last", "toggle", "playing=1 | iteration=0"},
        {"last; play", "toggle", "iteration=0"},
        {"last; play; loop on", "toggle", "playing=0"},
        {"play", "step", "playing=0 | iteration=5"},
        {"", "step 3", "iteration=7"},
        {"", "step 30", "iteration=9"},
        {"", "back 3", "iteration=1"},
        {"", "back 30", "iteration=0"},
        {"", "step 0", "error=step: the argument must be an integer from 1 to 1000000, not '0'"},
        {"half-steps on", "step", "iteration=5 | phase=1"},
        {"half-steps on", "back", "phase=2"},
        {"half-steps on; step 2", "step", "phase=0"},
        {"half-steps on; step", "half-steps off", "half-steps=off | phase=0"},
        {"play", "first", "playing=0 | iteration=0"},
        {"play", "last", "playing=0 | iteration=9"},
        {"play 7", "restart", "iteration=0 | stop=0"},
        {"", "goto 0", "iteration=0"},
        {"", "goto 70", "iteration=9"},
        {"", "goto 2.5",
         "error=goto: the argument must be an integer from 0 to 1000000, not '2.5'"},
        {"", "faster", "speed=5 | message=speed: 5 iterations per second"},
        {"", "slower", "speed=3 | message=speed: 3 iterations per second"},
        {"speed 1000", "faster", "message=speed: 1000 *"},
        {"speed 0.25", "slower", "message=speed: 0.25 *"},
    };
    check_commands(cases, COUNT_OF(cases), false);
}

TEST(test_commands_change_hyperparameters)
{
    static const CommandCase cases[] = {
        {"", "raise snr", "snr=11"},
        {"", "lower snr", "snr=9"},
        {"mu 2x", "raise mu", "mu=2.378* | highlight=mu"},
        {"alpha 0.5", "lower alpha", "alpha=0.4204* | highlight=alpha"},
        {"delta 0.3", "raise delta", "delta=0.3567* | highlight=delta"},
        {"mu 1x; lower mu", "raise mu", "mu=1x | highlight=mu"},
        {"alpha 0", "raise alpha", "alpha=0.015625x | highlight=alpha"},
        {"alpha 0", "lower alpha", "highlight=alpha"},
        {"", "raise momentum", "error=raise: NAME must be snr, alpha, mu or delta, not 'momentum'"},
        {"", "lower users", "error=lower: NAME must be snr, alpha, mu or delta, not 'users'"},
        {"", "invert momentum", "momentum=on | highlight=momentum"},
        {"momentum on", "invert momentum", "momentum=off | highlight=momentum"},
        {"", "invert mu", "error=invert: NAME must be line-search or momentum, not 'mu'"},
        {"", "at 2 mu 3x", "schedule=(2 mu 3x)"},
        {"", "at 0 alpha 0.7", "alpha=0.7"},
        {"", "at 2 mu", "error=at: expected N NAME VALUE*"},
        {"", "at 2 snr 3", "error=at: expected N NAME VALUE*"},
        {"", "at 2 mu fast", "error=at: mu: *"},
        {"midway on", "mu 0.5x", "schedule=(4 mu 0.5x) | highlight=mu"},
        {"midway on; at 4 mu 0.5x", "lower mu", "schedule=(4 mu 0.4204* | highlight=mu"},
        {"midway on; goto 8", "mu 0.5x", "schedule=(8 mu 0.5x) | highlight=mu"},
        {"midway on; last", "mu 0.5x", "highlight=mu | error=mu: the run ends at iteration 9;*"},
        {"focus 3", "mu 0.5x",
         "mu=0.5x | highlight=mu | message=mu has no effect on P-OMP; the setting affects DL-ISTA"},
        {"snr 3; alpha 2x", "defaults", "snr=10 | alpha=1x | highlight=momentum"},
        {"no-advice on", "fix", "message=recommendations are disabled by no-advice"},
        {"", "pin", "pins=1 | message=pinned as 1"},
        {"pin", "pin", "message=pinned as 1"},
        {"pin; mu 0.5x", "pin", "pins=2 | message=pinned as 2"},
        {"pin; mu 0.5x; pin", "unpin", "pins=0"},
        {"mu 0.05x; delta 8x", "cursor right", "cursor=1,15"},
        {"mu 0.05x; delta 8x", "cursor down", "cursor=0,14"},
        {"mu 0.05x; delta 8x", "cursor up", "cursor=0,15"},
        {"mu 8x; delta 0.05x", "cursor left", "cursor=14,0"},
        {"mu 8x; delta 0.05x", "cursor right", "cursor=15,0"},
        {"mu 8x; delta 0.05x", "cursor down", "cursor=15,0"},
        {"mu 7.5x; delta 0.051x", "pick", "mu=8x | delta=0.05x"},
        {"cursor left", "alpha 2x", "alpha=2x | highlight=alpha | cursor=none"},
        {"", "cursor in", "error=cursor: DIRECTION must be left, right, up or down, not 'in'"},
    };
    check_commands(cases, COUNT_OF(cases), false);
}

TEST(test_commands_change_the_scene_and_methods)
{
    static const CommandCase cases[] = {
        {"trial 2; path 1 1 0 20", "reseed", "seed=2 | trial=0 | overrides= | iteration=0"},
        {"", "path 3 2 -0.6 31", "overrides=(3 2 -0.6 31 0)"},
        {"", "path 3 2 -0.6 31 1.3 0.2", "overrides=(3 2 -0.6 31 1.3 0.2)"},
        {"path 3 2 -0.6 31 1.3", "path 3 1 0.3 14", "overrides=(3 2 -0.6 31 1.3)(3 1 0.3 14 0)"},
        {"path 3 2 -0.6 31 1.3", "path 1 2 0.3 14", "overrides=(3 2 -0.6 31 1.3)(1 2 0.3 14 0)"},
        {"path 3 2 -0.6 31 1.3", "path 3 2 0.3 14 2", "overrides=(3 2 0.3 14 2)"},
        {"path 3 2 -0.6 31 1.3 0.2", "path 3 2 0.3 14 2 0.5", "overrides=(3 2 0.3 14 2 0.5)"},
        {"", "path 4 1 0.3 14", "error=path: USER must be a number from 1 to 3, not '4'"},
        {"", "path 1 3 0.3 14", "error=path: PATH must be a number from 1 to 2, not '3'"},
        {"", "path 1 1 1.1 14", "error=path: COS must be a number from -1 to 1, not '1.1'"},
        {"", "path 1 1 0.3 0", "error=path: METRES must be *"},
        {"", "path 1 1 0.8 9 1 0.7", "error=path: COS 0.8 and UP 0.7 must lie in the unit disc*"},
        {"", "path 1 1 0.8 9 1e-7",
         "error=path: COS 0.8 and UP 0 must lie in the unit disc, and GAIN 1e-07*"},
        {"", "path 1.5 1 0.3 14", "error=path: expected USER PATH COS METRES*"},
        {"", "path 1 1.5 0.3 14", "error=path: expected USER PATH COS METRES*"},
        {"", "path 1 1 0.3 14 1 0 7", "error=path: expected USER PATH COS METRES*"},
        {"path 2 2 0.3 20 9; user 2", "move further", "overrides=(2 2 0.3 23.78 9)"},
        {"path 2 2 0.3 20 9; user 2", "move nearer", "overrides=(2 2 0.3 16.82 9)"},
        {"path 2 2 0.3 11 9; user 2", "move nearer",
         "overrides=(2 2 0.3 10.24 9) | message=the search range ends at 10.2 m; use :r-min to "
         "extend the range"},
        {"path 2 2 0.3 40 9; user 2", "move further",
         "overrides=(2 2 0.3 40.96 9) | message=the search range ends at 41 m; use :r-max to "
         "extend the range"},
        {"hide-truth on", "move nearer", "error=move: no true path is shown"},
        {"", "move up", "error=move: the direction must be nearer or further, not 'up'"},
        {"atom 3", "method ls", "methods=ls,ista,p-omp | atom=none"},
        {"focus 2", "method p-omp", "methods=dl-ista,p-omp,ista"},
        {"", "method best", "error=method: unknown method 'best'"},
        {"", "vary mu", "vary=mu | values=*"},
        {"", "worst", "error=worst: requires a sweep*"},
        {"", "reset all", "error=reset: expected no argument or 'settings', not 'all'"},
    };
    check_commands(cases, COUNT_OF(cases), false);
}

TEST(test_commands_change_the_focus)
{
    static const CommandCase cases[] = {
        {"atom 3", "focus", "focus=2 | focused-plane=2 | atom=none"},
        {"atom 3", "focus 4", "focus=4"},
        {"atom 3", "focus 1", ""},
        {"focus 3", "focus previous", "focus=2 | focused-plane=2"},
        {"", "focus 0", "error=focus: the argument must be an integer from 1 to *"},
        {"focus 2; focus 4", "view main", "focus=2"},
        {"focus 2", "view cost", "view=cost | focus=1"},
        {"", "pane ista", "fill=on | focus=2 | focused-plane=2"},
        {"view cost", "pane p-omp", "view=main | fill=on | focus=3 | focused-plane=3"},
        {"", "pane nsme", "error=pane: unknown pane 'nsme'; choose from dl-ista ista p-omp *"},
        {"", "zoom 6", "zoom=6"},
        {"", "zoom 7", "error=zoom: the argument must be an integer from 1 to 6, not '7'"},
        {"zoom 6", "zoom off", "zoom=none"},
        {"path 2 1 0.3 20 9; path 2 2 -0.6 31 5; user 2", "zoom", "zoom=3"},
        {"path 2 1 0.3 20 9; path 2 2 -0.6 31 5; user 2", "zoom previous", "zoom=4"},
        {"hide-truth on", "zoom 1", "error=zoom: not available while hide-truth is on*"},
        {"hide-truth on; zoom 1", "zoom off", "zoom=none"},
        {"zoom 5", "users 2", "users=2 | zoom=none"},
        {"path 2 1 0.3 20 9; path 2 2 -0.6 31 5; user 2", "magnify in", "zoom=3"},
        {"", "magnify out", ""},
        {"zoom 2", "magnify in", "magnification=1"},
        {"zoom 2; magnify 1", "magnify out", "magnification=0"},
        {"zoom 2", "magnify out", "zoom=none"},
        {"zoom 2; magnify 12", "magnify in", ""},
        {"", "magnify 13", "error=magnify: the argument must be an integer from 0 to 12, not '13'"},
        {"", "magnify end 2", "curve-zoom=2"},
        {"", "magnify end 6",
         "error=magnify: the argument must be an integer from 0 to 5, not '6'"},
        {"pane nmse", "magnify in", "curve-zoom=1"},
        {"pane nmse", "magnify out", ""},
        {"pane nmse; magnify end 5", "magnify in", ""},
        {"", "user 3", "user=3"},
        {"user 1", "user", "user=2"},
        {"user 3", "user", "user=all"},
        {"user all", "user previous", "user=3"},
        {"path 2 1 0 20", "user", "user=3"},
        {"zoom 4", "user 1", "user=1 | zoom=2"},
        {"user 3", "users 2", "users=2 | user=auto"},
        {"", "user 4", "error=user: the argument must be an integer from 1 to 3, not '4'"},
        {"", "atom 7", "atom=7"},
        {"atom 7", "atom off", "atom=none"},
        {"alpha 1000", "atom", "error=atom: no atom is active at iteration 4"},
        {"", "next-plane", "error=next-plane: a linear array resolves only*"},
    };
    check_commands(cases, COUNT_OF(cases), false);
}

TEST(test_commands_open_and_close_screen_elements)
{
    static const CommandCase cases[] = {
        {"atom 7; zoom 2; magnify end 3; fill on", "close", "atom=none"},
        {"zoom 2; magnify end 3; fill on", "close", "zoom=none"},
        {"magnify end 1; fill on", "close", "curve-zoom=0"},
        {"view room; fill on", "close", "fill=off"},
        {"view room", "close", "view=main"},
        {"focus 3; view paths; focus 2", "close", "view=main | focus=3"},
        {"focus 4", "close", ""},
        {"view room; present on", "close", ""},
        {"", "show", "present=on"},
        {"present on", "show", "playing=1"},
        {"", "help", "overlay=help"},
        {"", "next-theme", "theme=light | message=theme: light"},
    };
    check_commands(cases, COUNT_OF(cases), false);
}

TEST(test_commands_in_scripts_skip_interactive_behaviour)
{
    static const CommandCase cases[] = {
        {"", "mu 2x", "mu=2x"},
        {"focus 3", "mu 2x", "mu=2x"},
        {"", "path 4 3 0.3 14", "overrides=(4 3 0.3 14 0)"},
        {"path 2 1 0 20", "user", "user=1"},
        {"hide-truth on", "zoom 2", "zoom=2"},
        {"pane nmse; zoom 2", "magnify in", "magnification=1"},
        {"", "iterations 20; step 11", "iterations=20 | iteration=15"},
        {"midway on; last", "mu 0.5x", "schedule=(9 mu 0.5x)"},
    };
    check_commands(cases, COUNT_OF(cases), true);
}

TEST(test_commands_worst_opens_the_trial_furthest_above_its_median)
{
    AppState *app = create_app_with_commands(initial_commands);
    run_commands(app, "vary snr; values 3,8; view sweep");
    const SweepRow rows[] = {sweep_get_row(app_get_sweep(app), 0),
                             sweep_get_row(app_get_sweep(app), 1)};
    const int point = rows[1].worst[1].nmse / rows[1].quantiles[1].median >
                      rows[0].worst[1].nmse / rows[0].quantiles[1].median;
    run_commands(app, "worst ista");
    assert_near(app->settings.experiment.scene.snr, point ? 8 : 3, 0);
    assert_int_equal(app->settings.experiment.scene.trial, rows[point].worst[1].trial);
    assert_string_equal(app_get_methods(app).items[0]->name, "ista");
    assert_string_equal(app_get_methods(app).items[1]->name, "dl-ista");
    assert_near(run_get_last_record(get_finished_run(app, "ista"))->nmse, rows[point].worst[1].nmse,
                1e-9);
    assert_int_equal(app->settings.display.view, VIEW_MAIN);
    assert_int_equal(app->playback.iteration, 9);
    destroy_app(app);
}

TEST(test_commands_zoom_cycles_paths_by_descending_gain)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls; user all");
    double strength = INFINITY;
    for (int i = 0; i < 3 * 4; i++) {
        session_handle_key(get_session(app), "z");
        assert_true(app_get_scene(app)->paths[app->focus.path].magnitude < strength);
        strength = app_get_scene(app)->paths[app->focus.path].magnitude;
    }
    session_handle_key(get_session(app), "z");
    assert_int_equal(app->focus.path, NONE);
    destroy_app(app);
}

TEST(test_commands_path_keeps_the_previous_gain_and_elevation)
{
    AppState *app = create_app_with_commands(
        "array 4x4; users 1; paths 4; methods ls; path 1 2 0.1 30 3 0.7; path 1 2 0.4 15");
    const Path *path = &app_get_scene(app)->paths[1];
    assert_near(path->location.cos, 0.4, 0);
    assert_near(path->location.up, 0.7, 0);
    assert_near(path->magnitude, 6, 1e-12);
    run_commands(app, "path 1 2 0.8 15");
    assert_near(app_get_scene(app)->paths[1].location.up, 0.6, 1e-12); // the edge of the unit disc
    destroy_app(app);
}

TEST(test_commands_user_keeps_the_zoomed_path_number)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls; zoom 4; user 3");
    assert_int_equal(app->focus.path + 1, 12);
    run_commands(app, "user 2");
    assert_int_equal(app->focus.path + 1, 8);
    run_commands(app, "user all");
    assert_int_equal(app->focus.path + 1, 8);
    destroy_app(app);
}
