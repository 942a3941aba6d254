// Read-only access to the application state. Views include this header and not app_state.h, so
// AppState is an opaque type in view code. Returned pointers are borrowed, and valid until the next
// app_update().
#ifndef DLISTA_APP_APP_QUERY_H
#define DLISTA_APP_APP_QUERY_H

#include "dlista/app/playback.h"
#include "dlista/app/run_manager.h"
#include "dlista/app/view_descriptor.h"
#include "dlista/plot/theme.h"

typedef struct AppState AppState;

constexpr int MAX_PINS = 4;
constexpr int INTERACTIVE_TRIALS = 20; // scenes of the map and of :tune, unless `trials` is set
constexpr int AUTO_USER = ALL_USERS - 1;
constexpr int MAX_CURVE_ZOOM = 5;

typedef struct {
    int pane;  // index in the view's pane list
    int plane; // most recently focused plane; selects the focused method
    int path;  // index of the zoomed path, or NONE
    int magnification;
    int curve_zoom;     // zoom level on the final values of the curves
    int user;           // index, ALL_USERS or AUTO_USER; resolved by app_get_user()
    int atom;           // index of the selected atom, or NONE
    int hyperparameter; // hyperparameter changed by the last key press, or NONE
    RuleId rule;        // rule selected in the algorithm view
    MapIndex cell;      // map cursor; cell.mu is NONE while it tracks the run
} Focus;

typedef struct {
    Run *run;              // nullptr in an unused slot
    Experiment experiment; // settings that reproduce `run`
} PinnedRun;

// All state that commands modify, except the pinned runs.
typedef struct {
    Settings settings;
    Theme theme;
    Playback playback;
    Focus focus;
} AppSnapshot;

typedef enum {
    RESULT_SCENE,
    RESULT_PRIMARY_RUN,
    RESULT_RECOMMENDATION,
    RESULT_MONTE_CARLO_CHECK,
    RESULT_TUNING,
    RESULT_MAP, // the scenes that `trials` requests, or else the current scene
    RESULT_ALL
} ResultKind;
// Returns true if the given kind of result is computed for the current settings.
bool app_has_result(const AppState *app, ResultKind result_kind);

const Settings *app_get_settings(const AppState *app);
const DisplaySettings *app_get_display(const AppState *app);
const Experiment *app_get_experiment(const AppState *app);
const Theme *app_get_theme(const AppState *app);
const Playback *app_get_playback(const AppState *app);
const Focus *app_get_focus(const AppState *app);
const PinnedRun *app_get_pins(const AppState *app);
const SceneSource *app_get_source(const AppState *app);
const StepSizeMap *app_get_map(const AppState *app);
Sweep *app_get_sweep(const AppState *app);
bool app_is_source_current(const AppState *app);
// Returns the index of `method` in the method registry.
int app_get_method_index(const AppState *app, const Method *method);

const ViewDescriptor *app_get_view(const AppState *app);
// Returns the panes of the current view.
PaneList app_get_panes(const AppState *app);
// The number of trace_NAME variables in the run of app_get_diagnostics_method().
int app_count_custom_traces(const AppState *app);
MethodList app_get_methods(const AppState *app);
// Returns the union of the input flags of all displayed methods.
MethodInputFlags app_get_input_flags(const AppState *app);
// Returns the method of the most recently focused plane.
const Method *app_get_focused_method(const AppState *app);
// Returns the method whose convergence diagnosis is displayed.
const Method *app_get_primary_method(const AppState *app);
// Returns the method whose settings the keys and the prompt change, and the experiment as that
// method sees it. They differ from the shared settings only for a variant.
const Method *app_get_edited_method(const AppState *app);
Experiment app_get_edited_experiment(const AppState *app);
// Returns the values of "1x" for the edited method.
DefaultHyperparameters app_get_defaults(const AppState *app);
// Returns a method that reports half-steps or descent, possibly outside the selected methods.
const Method *app_get_diagnostics_method(const AppState *app);
// Returns the method whose step sizes the map varies, possibly outside the selected methods.
const Method *app_get_mapped_method(const AppState *app);
// Returns true if `method` is selected only by default, and is skipped when its cost is too high.
bool app_method_is_optional(const AppState *app, const Method *method);
// Fails with the error of a failed run, step-size map or sweep in the current view.
[[nodiscard]] bool app_check_results(const AppState *app, Error *error);
// Returns the runs of `method`; never nullptr.
const MethodRuns *app_get_method_runs(const AppState *app, const Method *method);
// Returns the displayed run of `method`, or nullptr.
const Run *app_get_run(const AppState *app, const Method *method);
// Returns the complete run of the current scene with the lowest final NMSE, other than `excluded`,
// or nullptr.
const Run *app_get_best_run(const AppState *app, const Run *excluded);
// Returns the recommendation for the primary method's run, or nullptr if none is ready.
const TuningRecommendation *app_get_recommendation(const AppState *app);
// Returns the most recently built scene, or nullptr before the first build finishes.
const Scene *app_get_scene(const AppState *app);

// Returns the tuner of :tune, or nullptr.
const Tuner *app_get_tuner(const AppState *app);
// Returns true while the search for a recommendation is due or running.
bool app_is_seeking_recommendation(const AppState *app);
// Returns μ or δ of the edited method, as a multiple of its default or of its rule.
double app_get_step_multiple(const AppState *app, HyperparameterId step);
// Returns the map cursor, or the cell nearest the current μ and δ if the cursor is unset.
MapIndex app_get_map_cursor(const AppState *app);
// Returns the playback limits and options for the current runs and settings.
PlaybackConfig app_get_playback_config(const AppState *app);
// Returns the edited method's hyperparameters of the iteration after the displayed one.
Hyperparameters app_get_hyperparameters(const AppState *app);
// For display: app_get_hyperparameters(), with the μ and δ that the line search accepted in the
// displayed iteration.
Hyperparameters app_get_applied_hyperparameters(const AppState *app);

// Returns the index of the displayed user, or ALL_USERS. This function and the next three depend on
// the scene and the focus only, not on any run.
int app_get_user(const AppState *app);
// Returns the number of true paths, or 0 if hide-truth is on.
int app_count_shown_paths(const AppState *app);
// Returns the index of the zoomed path, or NONE.
int app_get_zoomed_path(const AppState *app);
// Returns the zoomed path, else a path of the displayed user, or NONE if no path is shown.
int app_get_highlighted_path(const AppState *app);

#endif
