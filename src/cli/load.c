// Builds the scene, and then runs the flag checks that depend on it.
#include "cli.h"

bool load_scene(Invocation *invocation)
{
    SceneSource *source = &invocation->app->run_manager.source;
    char description[2 * LINE_SIZE];
    ProgressThread reporter = {.units = "building the scene"};
    progress_thread_start(&reporter);
    const bool built = source_apply_settings(source, &invocation->app->settings.experiment.scene,
                                             &invocation->error);
    progress_thread_finish(&reporter);
    if (!built)
        return false;
    source_describe_input(source, description, sizeof description);
    if (description[0])
        log_message("%s", description);
    return bind_recorded_runs(invocation) && check_flags(invocation);
}

bool load_sweep_input(Invocation *invocation)
{
    const Experiment *experiment = &invocation->app->settings.experiment;
    if (experiment->sweep_variable == VARY_NONE && experiment->values.count > 0)
        return FAIL_USAGE(&invocation->error, "--values requires --vary with one of %s",
                          setting_find("vary")->argument);
    return scene_settings_has_files(&experiment->scene) ? load_scene(invocation)
                                                        : check_flags(invocation);
}
