// dlista sweep and dlista merge, which print the same CSV.
#include "cli.h"

#include "dlista/experiment/path_fit.h"
#include "dlista/experiment/shard_merge.h"
#include "dlista/export/figure.h"
#include "dlista/util/text_file.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const double max_default_trial_results = 2e5;

static void print_optional_columns(const Settings *settings, double seconds, double found,
                                   double arrived)
{
    if (settings->command_line.timing)
        printf(",%s", number_format_exact(seconds).text);
    if (settings->command_line.prints_found_column)
        printf(",%s", number_format_exact(found).text);
    if (settings->command_line.prints_arrived_column)
        printf(",%s", number_format_exact(arrived).text);
}

static void print_summary(const SweepRow *row, int method, const Settings *settings)
{
    const NmseSummary *summary = &row->methods[method];
    const Quantiles *quantiles = &row->quantiles[method];
    printf("%d,%d,%s,%s,%s", summary->trial_count, summary->diverged_count,
           number_format_exact(summary->nmse).text, number_format_exact(summary->low).text,
           number_format_exact(summary->high).text);
    print_optional_columns(settings, summary->seconds, summary->found, summary->arrived);
    if (settings->display.quantiles)
        printf(",%s,%s,%s,%d", number_format_exact_or_inf(quantiles->median).text,
               number_format_exact_or_inf(quantiles->p10).text,
               number_format_exact_or_inf(quantiles->p90).text, row->worst[method].trial);
    if (settings->command_line.prints_failed_column)
        printf(",%d", row->failed_counts[method]);
}

static void print_point(Sweep *sweep, int point, const Settings *settings)
{
    const Experiment *experiment = &sweep->experiment;
    const SweepRow row = sweep_get_row(sweep, point);
    const ShortString item = value_list_format_item(&experiment->values, point);
    char value[sizeof item + 2];
    LABEL_FORMAT(value, strchr(item.text, ',') ? "\"%s\"" : "%s", item.text);
    for (int i = 0; i < experiment->methods.count; i++) {
        const TrialResults *results = &sweep->points[point].trial_results[i];
        for (int j = 0; j < (settings->command_line.per_trial ? results->count
                                                              : row.methods[i].trial_count > 0);
             j++) {
            printf("%s,%s,%s,", experiment_get_sweep_variable_name(experiment).text, value,
                   experiment->methods.items[i]->name);
            if (settings->command_line.per_trial) {
                const TrialResult *result = &results->items[j];
                printf("%d,%s,%s", result->trial, number_format_exact(result->nmse).text,
                       run_status_get_name(result->status));
                print_optional_columns(settings, result->seconds, result->found, result->arrived);
                if (settings->command_line.prints_failed_column)
                    printf(",%d", trial_has_failed(result->status, result->nmse));
            } else {
                print_summary(&row, i, settings);
            }
            putchar('\n');
        }
    }
    const int trial_count = row.methods[0].trial_count;
    if (!settings->command_line.bound || settings->command_line.per_trial || trial_count == 0)
        return;
    if (isnan(row.bound)) {
        log_message(
            "at %s = %s, %d of %d trials have no bound. The CRB requires true paths that explain "
            "H, or, "
            "with no combiner, an L of at most %d in the file, and L fitted paths that explain H",
            experiment_get_sweep_variable_name(experiment).text, value,
            sweep->points[point].bound.diverged_count, sweep->points[point].bound.trial_count,
            MAX_FITTED_PATHS);
        return;
    }
    const int extras = settings->command_line.timing + settings->command_line.prints_found_column +
                       settings->command_line.prints_arrived_column +
                       4 * settings->display.quantiles +
                       settings->command_line.prints_failed_column;
    printf("%s,%s,crb,%d,0,%s,,%.*s\n", experiment_get_sweep_variable_name(experiment).text, value,
           trial_count, number_format_exact(row.bound).text, extras, ",,,,,,,,");
}

// Means exclude diverged trials and hide the other failures, so without these warnings an unstable
// method could appear best.
static void log_failure_warnings(const Sweep *sweep)
{
    const Experiment *experiment = &sweep->experiment;
    for (int i = 0; i < 2 * experiment->methods.count; i++) {
        const bool counts_diverged = i % 2 == 0;
        char point_list[400] = "";
        for (int p = 0; p < experiment->values.count; p++) {
            const int diverged_count = sweep->points[p].accumulators[i / 2].diverged_count;
            const int count = counts_diverged
                                  ? diverged_count
                                  : sweep->points[p].failed_counts[i / 2] - diverged_count;
            if (count > 0)
                LABEL_APPEND(point_list, "%s%d at %s = %s", point_list[0] ? ", " : "", count,
                             experiment_get_sweep_variable_name(experiment).text,
                             value_list_format_item(&experiment->values, p).text);
        }
        if (point_list[0])
            log_message(counts_diverged
                            ? "the means of %s exclude the trials that diverged: %s"
                            : "the means of %s include trials that oscillate or end above 0 dB: %s",
                        experiment->methods.items[i / 2]->name, point_list);
    }
}

static void print_sweep(Sweep *sweep, const Settings *settings)
{
    printf("vary,value,method,%s%s%s%s%s%s\n",
           settings->command_line.per_trial ? "trial,nmse,status"
                                            : "trials,diverged,nmse,ci_low,ci_high",
           settings->command_line.timing ? ",seconds" : "",
           settings->command_line.prints_found_column ? ",found" : "",
           settings->command_line.prints_arrived_column ? ",arrived" : "",
           settings->display.quantiles && !settings->command_line.per_trial
               ? ",median,p10,p90,worst_trial"
               : "",
           settings->command_line.prints_failed_column ? ",failed" : "");
    for (int point = 0; point < sweep->experiment.values.count; point++)
        print_point(sweep, point, settings);
    log_shared_support(&sweep->experiment, &sweep->experiment.methods);
    if (!settings->command_line.per_trial)
        log_failure_warnings(sweep);
}

static SweepExtras get_requested_extras(const Settings *settings)
{
    return (SweepExtras){settings->command_line.prints_found_column,
                         settings->command_line.prints_arrived_column,
                         settings->command_line.per_trial || settings->display.quantiles ||
                             settings->command_line.prints_failed_column};
}

// A shard stores every optional column for a later merge. Unless requested, per-trial results are
// stored only up to max_default_trial_results.
static SweepExtras get_shard_extras(const Sweep *sweep, const Settings *settings)
{
    return (SweepExtras){true, true,
                         get_requested_extras(settings).trial_results ||
                             (double)sweep->scene_count * sweep->experiment.methods.count <=
                                 max_default_trial_results};
}

static void install_sweep(AppState *app, Sweep *sweep)
{
    task_unref((Task *)app->run_manager.sweep);
    app->run_manager.sweep = sweep;
    app->settings.display.view = VIEW_SWEEP;
}

static bool draw_figure(Invocation *invocation)
{
    const char *path = invocation->app->settings.command_line.figure;
    OutputFile file;
    figure_format_path(path, 0, file.path, sizeof file.path);
    if (invocation->exit_signal && access(file.path, F_OK) == 0) {
        log_message("%s is not overwritten, because the sweep is incomplete", file.path);
        return true;
    }
    const ExportRequest request = {.path = path, .skip_wait = true};
    log_replay_fallback(invocation, request);
    return !path[0] || figure_write_files(invocation->session, request, &invocation->error);
}

// Without --vary, the sweep has one point at the current settings.
static Experiment make_sweep_experiment(const AppState *app)
{
    const SceneSource *source = &app->run_manager.source;
    const int requested_trials = app->settings.experiment.trial_count;
    Experiment experiment = sweep_apply_source_defaults(&app->settings.experiment, source);
    if (experiment.sweep_variable == VARY_NONE) {
        experiment.sweep_variable = VARY_SNR;
        experiment.values = (ValueList){{experiment.scene.snr}, .count = 1};
    }
    if (source_get_trial_count(source) > 1 && requested_trials > source_get_trial_count(source))
        log_message(source_is_recorded(source)
                        ? "--trials is %d, but the input has only %d measured trials"
                        : "--trials is %d, so the %d channels repeat, with new noise",
                    requested_trials, source_get_trial_count(source));
    return experiment;
}

bool cli_run_sweep(Invocation *invocation)
{
    AppState *app = invocation->app;
    Settings *settings = &app->settings;
    if (!load_sweep_input(invocation))
        return false;
    settings->experiment = make_sweep_experiment(app);
    Sweep *sweep = sweep_create(&settings->experiment, settings->command_line.shard,
                                settings_get_thread_count(settings), &invocation->error);
    if (!sweep)
        return false;
    sweep->extras = settings->command_line.shard.second ? get_shard_extras(sweep, settings)
                                                        : get_requested_extras(settings);
    sweep->omits_bound = !settings->command_line.bound && !settings->command_line.shard.second &&
                         !settings->command_line.figure[0];
    install_sweep(app, sweep);
    if (!run_interruptible_task(invocation, &sweep->batch.task, &sweep->completed_count,
                                sweep->scene_count, "scenes"))
        return false;
    const bool failed = sweep->batch.failure.kind != ERROR_NONE;
    if (settings->command_line.shard.second && (!failed || sweep->completed_count > 0))
        shard_write_sweep(sweep, &app->run_manager.source, stdout);
    else if (!failed || sweep->completed_count > 0)
        print_sweep(sweep, settings);
    if (failed && sweep->completed_count > 0)
        log_message("the sweep stopped with %d of %d scenes finished", sweep->completed_count,
                    sweep->scene_count);
    if (failed)
        invocation->error = sweep->batch.failure;
    return !failed && draw_figure(invocation);
}

[[nodiscard]] static bool merge_file(Merger *merger, const char *path, Error *error)
{
    char *text = text_file_read(path, 64e6, error);
    const bool merged =
        text && (merger_add_shard(merger, text, error) || FAIL_WITHIN(error, "%s", path));
    free(text);
    return merged;
}

static void log_missing_shards(const Merger *merger)
{
    const Sweep *sweep = merger->sweep;
    for (const ShardSet *shard_set = merger->sets; shard_set < merger->sets + merger->set_count;
         shard_set++) {
        const char *name = sweep->experiment.methods.items[shard_set->first_method]->name;
        const ShortString method_suffix = short_string_format(
            "%s%s", merger->set_count > 1 ? " of " : "", merger->set_count > 1 ? name : "");
        char missing[200] = "";
        for (int i = 0; i < shard_set->shard_count; i++)
            if (!shard_set->is_shard_merged[i])
                LABEL_APPEND(missing, " %d/%d", i + 1, shard_set->shard_count);
        if (missing[0])
            log_message("the following shards%s are missing, so the trial count is reduced:%s",
                        method_suffix.text, missing);
        else if (shard_set->completed_count < sweep->scene_count)
            log_message("a shard%s was interrupted: %d of %d scenes are finished",
                        method_suffix.text, shard_set->completed_count, sweep->scene_count);
    }
}

[[nodiscard]] static bool check_extras(SweepExtras available, const Settings *settings,
                                       Error *error)
{
    static const char suggestion[] = "merge without this flag, or rerun the shards";
    if (settings->command_line.prints_found_column && !available.found)
        return FAIL(error, "--found: shards of format 1 did not count the paths found; %s",
                    suggestion);
    if (settings->command_line.prints_arrived_column && !available.arrived)
        return FAIL(error, "--arrived: shards before format 3 did not count the paths arrived; %s",
                    suggestion);
    return available.trial_results || !get_requested_extras(settings).trial_results ||
           FAIL(error, "--%s: some shards store only sums, not per-trial results; %s with the flag",
                settings->display.quantiles        ? "quantiles"
                : settings->command_line.per_trial ? "per-trial"
                                                   : "failed",
                suggestion);
}

bool cli_merge_shards(Invocation *invocation)
{
    Merger merger = {0};
    bool merged = invocation->operand_count > 0 ||
                  FAIL_USAGE(&invocation->error,
                             "merge requires at least one FILE written by dlista sweep --shard");
    for (int i = 0; i < invocation->operand_count; i++)
        file_registry_add_file(&invocation->app->file_registry, FILE_SHARD,
                               invocation->operands[i]);
    merged = merged && check_flags(invocation);
    for (int i = 0; merged && i < invocation->operand_count; i++)
        merged = merge_file(&merger, invocation->operands[i], &invocation->error);
    merged = merged && merger.sweep &&
             check_extras(merger.sweep->extras, &invocation->app->settings, &invocation->error);
    if (merged) {
        for (int i = 0; i < merger.sweep->experiment.added_methods.count; i++)
            (void)app_add_method(invocation->app, merger.sweep->experiment.added_methods.items[i],
                                 &invocation->error);
        log_missing_shards(&merger);
        print_sweep(merger.sweep, &invocation->app->settings);
        install_sweep(invocation->app, (Sweep *)task_ref(&merger.sweep->batch.task));
    }
    merged = merged && draw_figure(invocation);
    merger_destroy(&merger);
    return merged;
}
