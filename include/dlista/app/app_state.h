// The application state, independent of rendering. Commands modify it, and app_update() schedules
// the computations that the settings require.
#ifndef DLISTA_APP_APP_STATE_H
#define DLISTA_APP_APP_STATE_H

#include "dlista/app/app_query.h"
#include "dlista/resources/input_file_registry.h"

struct AppState {
    Settings settings;
    Theme theme;
    ViewTable views;
    InputFileRegistry file_registry;
    RunManager run_manager;
    Playback playback;
    Focus focus;
    PinnedRun pins[MAX_PINS];
    Experiment last_valid_experiment; // restored when a scene cannot be built
    bool computes_recommendations;    // enabled by waiting for RESULT_RECOMMENDATION
    bool is_interactive;              // a user is watching, so the map adds scenes unasked
    bool interpolates;                // interpolates iterates even outside presenter mode
};

// Returns a copy of the settings, theme, playback state and focus.
AppSnapshot app_get_snapshot(const AppState *app);
// Overwrites the settings, theme, playback state and focus with `snapshot`.
void app_restore_snapshot(AppState *app, const AppSnapshot *snapshot);

// Initializes `app` with default settings. `views` and `scheduler` must outlive `app`.
[[nodiscard]] bool app_init(AppState *app, ViewTable views, Scheduler *scheduler, Error *error);
// Initializes `fork` as a copy of `app` that holds references to its finished results.
void app_fork(AppState *fork, const AppState *app, Scheduler *scheduler);
// Cancels all tasks and releases all results.
void app_close(AppState *app);

// Adds `method`, which must outlive `app`, to the method registry.
[[nodiscard]] bool app_add_method(AppState *app, const Method *method, Error *error);

// Parses `text` into `setting`, as a flag does: a hyperparameter applies from iteration 0.
[[nodiscard]] bool app_apply_setting(AppState *app, const Setting *setting, const char *text,
                                     Error *error);

// Adds the files that the settings name to the input file registry.
void app_register_input_files(AppState *app);

// Starts and cancels tasks to match the settings. If the scene cannot be built, fails and restores
// the last valid experiment.
[[nodiscard]] bool app_update(AppState *app, Error *error);
// Calls app_update() until the result is ready or `timeout_seconds` elapse. A timeout is not an
// error; test for it with app_has_result().
[[nodiscard]] bool app_wait_for_result(AppState *app, ResultKind result_kind,
                                       double timeout_seconds, Error *error);
// Wakes the thread that is blocked in the scheduler, so that it calls app_update() again.
void app_wake_scheduler(const AppState *app);
// Advances playback to time `now`, in seconds. Returns the delay in seconds until the next call.
double app_advance_playback(AppState *app, double now);

// Resets the experiment, view, focus, pinned runs and iteration. Keeps display preferences.
void app_reset(AppState *app);
// Releases all pinned runs.
void app_clear_pins(AppState *app);

#endif
