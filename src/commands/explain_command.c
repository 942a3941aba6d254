// The :why command. Compares the primary method with the best baseline and the CRB, on the current
// scene and on MONTE_CARLO_CHECK_TRIALS other scenes, and prints the full convergence diagnosis.
#include "command_handlers.h"
#include "dlista/experiment/diagnosis_text.h"
#include "dlista/model/crb.h"

static ShortString format_label(const AppState *app, const Run *run)
{
    return experiment_format_method_label(&app->settings.experiment, run->plan.method);
}

static ShortString format_gap(double gap, const char *below, const char *above)
{
    return short_string_format("%.1f dB %s", fabs(gap), gap < 0 ? below : above);
}

// Returns the mean squared error per entry of H in dB: ∞ if a run diverged, NaN if incomplete.
static double compute_mean_error_db(const NmseAccumulator *accumulator, const Observation *data)
{
    return accumulator->trial_count < MONTE_CARLO_CHECK_TRIALS ? NAN
           : accumulator->diverged_count
               ? INFINITY
               : convert_to_db(exact_sum_get_value(&accumulator->sums[SUM_E]) /
                               MONTE_CARLO_CHECK_TRIALS / data->antenna_count /
                               observation_count_columns(data));
}

static bool append_comparison(const CommandContext *context, const Run *primary, Message *message)
{
    AppState *app = context->app;
    const Scene *scene = primary->plan.scene;
    const Run *baseline = app_get_best_run(app, primary);
    const MethodList pair = {{primary->plan.method, baseline ? baseline->plan.method : nullptr},
                             baseline ? 2 : 1};
    const bool built_in =
        !experiment_is_added_method(&app->settings.experiment, pair.items[0]) &&
        !experiment_is_added_method(&app->settings.experiment, pair.items[pair.count - 1]);
    if (built_in)
        run_manager_start_monte_carlo_check(&app->run_manager, app->settings.experiment, pair,
                                            settings_get_thread_count(&app->settings));
    if (!wait_for_result(context, RESULT_MONTE_CARLO_CHECK))
        return false;
    const Sweep *check = built_in ? app->run_manager.monte_carlo_check : nullptr;
    const double primary_db =
        check ? compute_mean_error_db(&check->points[0].accumulators[0], &scene->data) : NAN;
    const double baseline_db =
        check ? compute_mean_error_db(&check->points[0].accumulators[1], &scene->data) : NAN;
    const Run *best = baseline &&
                              run_get_final_nmse_db(baseline) < run_get_final_nmse_db(primary) &&
                              run_is_under_bound(baseline)
                          ? baseline
                          : primary;
    const double scene_gap_db = run_get_final_nmse_db(best) - convert_to_db(scene->nmse_bound);
    const double mean_gap_db =
        check ? (best == primary ? primary_db : baseline_db) -
                    compute_mean_error_db(&check->points[0].bound, &scene->data)
              : NAN;
    if (baseline)
        message_set_info(
            message, "%s ends %s %s here", format_label(app, primary).text,
            format_gap(run_get_final_nmse_db(primary) - run_get_final_nmse_db(baseline), "ahead of",
                       "behind")
                .text,
            format_label(app, baseline).text);
    if (isfinite(primary_db - baseline_db))
        LABEL_APPEND(message->text, ", and %s over %d other scenes",
                     format_gap(primary_db - baseline_db, "ahead", "behind").text,
                     MONTE_CARLO_CHECK_TRIALS);
    if (isfinite(scene_gap_db))
        LABEL_APPEND(message->text, "%s%s ends %s the CRB here", baseline ? ". " : "",
                     format_label(app, best).text, format_gap(scene_gap_db, "under", "above").text);
    // A scene below the CRB is an outlier if mean_gap_db exceeds scene_gap_db / 2.
    if (isfinite(scene_gap_db + mean_gap_db))
        LABEL_APPEND(message->text, ", and %s over %d other scenes%s",
                     format_gap(mean_gap_db, "under", "above").text, MONTE_CARLO_CHECK_TRIALS,
                     run_is_under_bound(best) && mean_gap_db > scene_gap_db / 2
                         ? ": this scene is an outlier"
                         : "");
    if (message->text[0])
        LABEL_APPEND(message->text, ". %s",
                     isnan(primary_db) ? "This is one scene, and no others could be run. "
                     : isinf(primary_db) || isinf(baseline_db) ? "Runs diverged in other scenes. "
                                                               : "");
    return true;
}

static void append_program_output(const AppState *app, Message *message)
{
    const MethodList methods = app_get_methods(app);
    for (int i = 0; i < methods.count; i++) {
        const Run *run = run_manager_get_finished_run(&app->run_manager, methods.items[i]);
        if (!run || !run->program_output[0])
            continue;
        string_trim(message->text);
        LABEL_APPEND(message->text, " %s: %s", format_label(app, run).text, run->program_output);
    }
}

bool handle_why_command(const CommandContext *context)
{
    if (!wait_for_result(context, RESULT_ALL) || !wait_for_result(context, RESULT_RECOMMENDATION))
        return false;
    const Run *primary = run_manager_get_finished_run(&context->app->run_manager,
                                                      app_get_primary_method(context->app));
    if (!run_is_complete(primary))
        return FAIL(context->error, "%s has no complete run",
                    app_get_primary_method(context->app)->short_title);
    const ModelMismatchText mismatch = crb_describe_model_mismatch(primary->plan.scene);
    const DiagnosisText diagnosis =
        diagnosis_format_report(primary, app_get_recommendation(context->app));
    Message message = {0};
    if (mismatch.text[0])
        message_set_info(&message, "The model does not fit, so there is no bound: %s. ",
                         mismatch.text);
    else if (isfinite(run_get_final_nmse_db(primary)) &&
             !append_comparison(context, primary, &message))
        return false;
    if (diagnosis.text[0])
        LABEL_APPEND(message.text, "%s: %s", format_label(context->app, primary).text,
                     diagnosis.text);
    append_program_output(context->app, &message);
    message_set_info(&context->session->message, "%s", string_trim(message.text));
    return message.text[0] ||
           FAIL(context->error, "%s has no diagnosis to report and no NMSE to compare",
                format_label(context->app, primary).text);
}
