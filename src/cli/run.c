// dlista run and dlista paths: the methods' iterations, or their estimated paths, as CSV.
#include "cli.h"

#include "dlista/experiment/diagnosis_text.h"
#include "dlista/experiment/path_rows.h"
#include "dlista/experiment/run_csv.h"
#include "dlista/io/mat_output.h"
#include "dlista/model/crb.h"

static void print_paths(const Run *run, const Settings *settings)
{
    const int iteration = settings->command_line.iteration;
    const EstimatedPaths *estimates =
        &run->records[run_get_nearest_iteration(run, iteration < 0 ? INT_MAX : iteration)]
             .estimates;
    for (int i = 0; i < estimates->count; i++) {
        const PathRow row = path_row_create(run->plan.scene, &estimates->items[i]);
        fputs(run->plan.method->name, stdout);
        for (int j = 0; j < PATH_ROW_LENGTH + settings->command_line.prints_arrived_column; j++)
            printf(",%s", number_format_exact_or_inf(row.fields[j]).text);
        putchar('\n');
    }
}

static void run_with_progress(Task *task, ProgressThread reporter)
{
    progress_thread_start(&reporter);
    task_run(task);
    progress_thread_finish(&reporter);
}

static void print_run(Run *run, const Settings *settings, CsvKind table)
{
    const MethodList methods = experiment_get_methods(&settings->experiment);
    if (table == TABLE_PATHS)
        print_paths(run, settings);
    else
        run_csv_write_rows(stdout, run, settings);
    fflush(stdout);
    if (run->warning[0])
        log_message("warning: %s: %s", run->plan.method->name, run->warning);
    TuningRecommendation *recommendation =
        !settings->display.hides_recommendations && recommendation_is_applicable(run)
            ? recommendation_create(run, settings_get_thread_count(settings))
            : nullptr;
    if (recommendation)
        run_with_progress(&recommendation->batch.task,
                          (ProgressThread){.units = "evaluating alternative settings"});
    const DiagnosisText diagnosis = diagnosis_format_report(run, recommendation);
    if (diagnosis.text[0] && !run->plan.method->base &&
        run->plan.method == method_list_find_by_input(&methods, READS_LINE_SEARCH))
        log_message("%s", diagnosis.text);
    else if (diagnosis.text[0])
        log_message("%s: %s", run->plan.method->name, diagnosis.text);
    task_unref((Task *)recommendation);
}

static void compute_default_mu(SceneSource *source)
{
    ProgressThread reporter = {.units = "computing the default mu"};
    progress_thread_start(&reporter);
    source_compute_default_mu(source);
    progress_thread_finish(&reporter);
}

// Checks each method's cost before generating a large scene. The cost depends only on dimensions,
// so the check uses a one-column scene with the full subcarrier and user counts.
static bool check_cost_before_generating(Invocation *invocation)
{
    const Experiment *experiment = &invocation->app->settings.experiment;
    const MethodList methods = app_get_methods(invocation->app);
    SceneSource *source = &invocation->app->run_manager.source;
    SceneSettings single_column = experiment->scene;
    if (single_column.subcarrier_count < 2 || single_column.input[0])
        return true;
    single_column.subcarrier_count = single_column.user_count = single_column.pilot_count = 1;
    if (!source_apply_settings(source, &single_column, &invocation->error))
        return false;
    Scene sized_scene = *source->scene;
    sized_scene.data.subcarrier_count = experiment->scene.subcarrier_count;
    sized_scene.data.user_count = scene_settings_get_user_count(&experiment->scene);
    for (int i = 0; i < methods.count; i++) {
        if (app_method_is_optional(invocation->app, methods.items[i]) || methods.items[i]->base ||
            experiment_is_added_method(experiment, methods.items[i]))
            continue;
        RunPlan plan = run_plan_create(source, experiment, methods.items[i]);
        plan.scene = &sized_scene;
        if (!run_plan_check_cost(&plan, INFINITY, &invocation->error))
            return false;
    }
    return true;
}

static bool plan_runs(Invocation *invocation, CsvKind table, RunPlan *plans, int *count)
{
    AppState *app = invocation->app;
    const MethodList methods = app_get_methods(app);
    for (int i = 0; i < methods.count; i++) {
        RunPlan plan =
            run_plan_create(&app->run_manager.source, &app->settings.experiment, methods.items[i]);
        const bool optional = app_method_is_optional(app, plan.method);
        Error reason;
        const bool last_only = table == TABLE_PATHS && app->settings.command_line.iteration < 0 &&
                               !app->settings.command_line.output[0];
        plan.history_level = last_only ? HISTORY_RESULT : HISTORY_METRICS;
        plan.computes_crb_regions = table == TABLE_PATHS ||
                                    app->settings.command_line.prints_found_column ||
                                    app->settings.command_line.output[0];
        plan.estimates_paths =
            plan.computes_crb_regions || app->settings.command_line.prints_arrived_column;
        plan.thread_count = settings_get_thread_count(&app->settings);
        plan.computes_stability = app->settings.command_line.output[0] != '\0';
        if (run_plan_check_cost(&plan, optional ? MAX_INTERACTIVE_FLOPS : INFINITY,
                                optional ? &reason : &invocation->error))
            plans[(*count)++] = plan;
        else if (optional)
            log_message("%s; the method is skipped unless specified in --methods", reason.text);
        else
            return false;
    }
    for (int i = 0; i < *count; i++)
        log_cost_estimate(&plans[i]);
    if (method_list_find_by_input(&methods, READS_STEPS))
        compute_default_mu(&app->run_manager.source);
    for (int i = 0; i < *count; i++)
        plans[i].defaults =
            run_plan_create(&app->run_manager.source, &app->settings.experiment, plans[i].method)
                .defaults;
    return true;
}

bool check_methods(Invocation *invocation)
{
    const AppState *app = invocation->app;
    const MethodList methods = app_get_methods(app);
    for (int i = 0; i < methods.count && !app_get_view(app)->needs_sweep; i++) {
        RunPlan plan =
            run_plan_create(&app->run_manager.source, &app->settings.experiment, methods.items[i]);
        const bool optional = app_method_is_optional(app, plan.method);
        Error reason;
        plan.history_level = HISTORY_ITERATES;
        if (run_plan_check_cost(&plan, MAX_INTERACTIVE_FLOPS,
                                optional ? &reason : &invocation->error))
            log_cost_estimate(&plan);
        else if (optional)
            log_message("%s; the method is skipped", reason.text);
        else
            return false;
    }
    return true;
}

// The progress total includes iteration 0, which represents initialization.
[[nodiscard]] static Run *run_to_completion(const RunPlan *plan, Error *error)
{
    Run *run = run_create(plan);
    if (!run) {
        (void)FAIL_MEMORY(error);
        return nullptr;
    }
    const ShortString units = short_string_format("steps of %s", plan->method->title);
    run_with_progress(&run->task, (ProgressThread){.completed_count = &run->record_count,
                                                   .total_count = run->max_steps + 1,
                                                   .units = units.text});
    if (run_is_complete(run))
        return run;
    *error = run->failure;
    run_unref(run);
    return nullptr;
}

bool run_methods(Invocation *invocation, CsvKind table)
{
    const Settings *settings = &invocation->app->settings;
    const char *arrived = settings->command_line.prints_arrived_column ? ",arrived" : "";
    RunPlan plans[MAX_METHODS];
    Run *runs[MAX_METHODS] = {0};
    int count = 0;
    bool done = plan_runs(invocation, table, plans, &count);
    const ModelMismatchText mismatch = crb_describe_model_mismatch(app_get_scene(invocation->app));
    if (done && mismatch.text[0] &&
        !invocation->app->run_manager.source.input) // logged with the input summary
        log_message("warning: %s", mismatch.text);
    const MethodList methods = app_get_methods(invocation->app);
    if (done)
        log_shared_support(&settings->experiment, &methods);
    if (done && table == TABLE_ITERATIONS)
        run_csv_write_header(stdout, settings);
    if (done && table == TABLE_PATHS)
        printf("method," PATH_ROW_HEADER "%s\n", arrived);
    for (int i = 0; done && i < count; i++) {
        runs[i] = run_to_completion(&plans[i], &invocation->error);
        done = runs[i] != nullptr;
        if (done && table != TABLE_NONE)
            print_run(runs[i], settings, table);
    }
    done = done &&
           (!settings->command_line.output[0] ||
            (check_outputs_differ_from_inputs(invocation) &&
             mat_output_write(settings->command_line.output, &invocation->app->run_manager.source,
                              runs, count, &invocation->error)));
    for (int i = 0; i < count; i++)
        run_unref(runs[i]);
    return done;
}

bool cli_print_runs(Invocation *invocation)
{
    return check_cost_before_generating(invocation) && load_scene(invocation) &&
           run_methods(invocation, TABLE_ITERATIONS) && write_requested_figure(invocation);
}

bool cli_print_paths(Invocation *invocation)
{
    if (invocation->app->settings.command_line.timing)
        return FAIL_USAGE(
            &invocation->error,
            "--timing is not an option of dlista paths; the option requires dlista run");
    return check_cost_before_generating(invocation) && load_scene(invocation) &&
           run_methods(invocation, TABLE_PATHS) && write_requested_figure(invocation);
}
