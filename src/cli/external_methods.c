// Parses --own and --recorded. Only these flags can start an external program.
#include "options.h"

#include <stdlib.h>

static bool add_method(Invocation *invocation, const Flag *flag)
{
    AppState *app = invocation->app;
    const char *kind = flag->setting->name;
    ShortString name = short_string_format("%s", kind);
    for (int number = 2; experiment_find_method(&app->settings.experiment, name.text); number++)
        name = short_string_format("%s-%d", kind, number);
    ExternalMethod *external = &invocation->external_methods[invocation->external_method_count++];
    if (!(string_equals(kind, "own") ? external_method_init_program : external_method_init_trace)(
            external, flag->text, name.text, &invocation->error))
        return FAIL_WITHIN(&invocation->error, "--%s", kind);
    external->process_pool.timeout_seconds = app->settings.command_line.external_timeout_seconds;
    const GPtrArray *files = external->process_pool.dependencies.files;
    for (guint i = 0; files && i < files->len; i++)
        file_registry_add_file(&app->file_registry, FILE_PROGRAM,
                               ((const Dependency *)files->pdata[i])->path);
    if (!method_is_external(&external->method))
        file_registry_add_file(&app->file_registry, FILE_RUN, external->source);
    return (external->source[0] || FAIL_USAGE(&invocation->error, "--%s requires a value after %s=",
                                              kind, external->name.text)) &&
           (app_add_method(app, &external->method, &invocation->error) ||
            FAIL_WITHIN(&invocation->error, "--%s", kind));
}

bool add_external_methods(Invocation *invocation)
{
    const Options *options = invocation->options;
    invocation->external_methods = calloc(MAX_METHODS, sizeof *invocation->external_methods);
    bool added = invocation->external_methods || FAIL_MEMORY(&invocation->error);
    // A script can start an external estimator, so apply the timeout first. An invalid value is
    // reported later.
    for (const Flag *flag = options->flags; flag < options->flags + options->flag_count; flag++)
        if (string_equals(flag->setting->name, "own-timeout"))
            (void)app_apply_setting(invocation->app, flag->setting, flag->text, &(Error){0});
    for (const Flag *flag = options->flags; added && !(options->subcommand->mask & IN_TOUR) &&
                                            flag < options->flags + options->flag_count;
         flag++)
        if (string_equals(flag->setting->name, "own") ||
            string_equals(flag->setting->name, "recorded"))
            added = add_method(invocation, flag);
    return added;
}

void select_external_methods(Invocation *invocation)
{
    MethodList *selected = &invocation->app->settings.experiment.methods;
    for (ExternalMethod *external = invocation->external_methods;
         external < invocation->external_methods + invocation->external_method_count; external++)
        if (selected->count > 0 && !method_list_has_method(selected, &external->method))
            selected->items[selected->count++] = &external->method;
}

Problem make_external_problem(const Invocation *invocation)
{
    source_compute_default_mu(&invocation->app->run_manager.source);
    Experiment experiment = invocation->app->settings.experiment;
    experiment.schedule = schedule_copy_with_fixed_steps(&experiment.schedule);
    const RunPlan plan =
        run_plan_create(&invocation->app->run_manager.source, &experiment, &task_file_method);
    return run_plan_get_problem(&plan);
}

bool bind_recorded_runs(Invocation *invocation)
{
    for (ExternalMethod *external = invocation->external_methods;
         external < invocation->external_methods + invocation->external_method_count; external++) {
        if (method_is_external(&external->method))
            continue;
        const Problem problem = make_external_problem(invocation);
        if (!external_method_bind_scene(external, invocation->app->run_manager.source.scene,
                                        &problem, &invocation->error))
            return false;
    }
    return true;
}
