// The scene and compare subcommands, which export a scene and check an external estimator.
#include "options.h"

#include "dlista/experiment/sweep_points.h"
#include "dlista/external/compare.h"
#include "dlista/external/task_file.h"
#include "dlista/io/mat_output.h"
#include "dlista/io/trial_stack.h"

#include <stdio.h>

static bool write_trial_stack(Invocation *invocation, const char *path)
{
    Experiment *experiment = &invocation->app->settings.experiment;
    const SceneSource *source = &invocation->app->run_manager.source;
    experiment->scene.trial = 0;
    if (!load_scene(invocation))
        return false;
    const Experiment adjusted = sweep_apply_source_defaults(experiment, source);
    const int trial_count = experiment->trial_count ? experiment->trial_count
                                                    : sweep_apply_defaults(&adjusted).trial_count;
    atomic_int completed_count = 0;
    ProgressThread reporter = {
        .completed_count = &completed_count, .total_count = trial_count, .units = "trials"};
    progress_thread_start(&reporter);
    const bool written =
        trial_stack_write(path, source, trial_count, &completed_count, &invocation->error);
    progress_thread_finish(&reporter);
    return written;
}

bool cli_write_scene(Invocation *invocation)
{
    if (invocation->operand_count == 0)
        return FAIL_USAGE(&invocation->error,
                          "scene requires an output file, as in dlista scene task.mat");
    const char *path = invocation->operands[0];
    if (!mat_output_check_path(path, &invocation->error) ||
        !file_registry_check_overwrite(&invocation->app->file_registry, FILE_RESULT, path,
                                       &invocation->error) ||
        !task_file_check_overwrite(path, &invocation->error))
        return false;
    if (options_request_trial_stack(invocation->options))
        return write_trial_stack(invocation, path);
    if (!load_scene(invocation))
        return false;
    const Problem problem = make_external_problem(invocation);
    return task_file_write_problem(path, &problem, &invocation->error);
}

bool cli_compare_estimator(Invocation *invocation)
{
    if (invocation->external_method_count == 0)
        return FAIL_USAGE(&invocation->error, "compare requires --own COMMAND or --recorded FILE");
    if (invocation->external_method_count > 1)
        return FAIL_USAGE(&invocation->error,
                          "compare accepts one --own or --recorded estimator, not %d",
                          invocation->external_method_count);
    if (!load_scene(invocation))
        return false;
    const ExternalMethod *external = invocation->external_methods;
    const Problem problem = make_external_problem(invocation);
    IterationTrace trace = external->trace;
    Comparison comparison;
    Arena arena = {0};
    const bool obtained =
        !method_is_external(&external->method) ||
        external_method_run_program(external, &problem, &trace, &invocation->error);
    const bool compared =
        obtained && compare_with_dl_ista(&comparison, &arena, &problem, &trace, &invocation->error);
    if (compared)
        puts("iteration,gains,places");
    for (int t = 1; compared && t <= comparison.iteration_count; t++)
        printf("%d,%s,%s\n", t, number_format_exact(comparison.differences[t - 1].gains).text,
               number_format_exact(comparison.differences[t - 1].locations).text);
    fflush(stdout);
    if (compared && comparison.agrees)
        log_message("%s %s", external->name.text, comparison.summary);
    arena_free(method_is_external(&external->method) ? trace.arena : (Arena){0});
    arena_free(arena);
    if (!compared)
        return FAIL_WITHIN(&invocation->error, "%s", external->name.text);
    return comparison.agrees ||
           FAIL(&invocation->error, "%s %s", external->name.text, comparison.summary);
}
