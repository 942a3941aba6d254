// Accessors for the fields of AppState.
#include "dlista/app/app_state.h"

const Settings *app_get_settings(const AppState *app) { return &app->settings; }

const DisplaySettings *app_get_display(const AppState *app) { return &app->settings.display; }

const Experiment *app_get_experiment(const AppState *app) { return &app->settings.experiment; }

const Theme *app_get_theme(const AppState *app) { return &app->theme; }

const Playback *app_get_playback(const AppState *app) { return &app->playback; }

const Focus *app_get_focus(const AppState *app) { return &app->focus; }

const PinnedRun *app_get_pins(const AppState *app) { return app->pins; }

const SceneSource *app_get_source(const AppState *app) { return &app->run_manager.source; }

const StepSizeMap *app_get_map(const AppState *app) { return app->run_manager.map; }

const Tuner *app_get_tuner(const AppState *app) { return app->run_manager.tuner; }

Sweep *app_get_sweep(const AppState *app) { return app->run_manager.sweep; }

bool app_is_source_current(const AppState *app) { return app->run_manager.source_is_current; }

const ViewDescriptor *app_get_view(const AppState *app)
{
    return app->views[app->settings.display.view];
}
