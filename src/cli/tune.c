// dlista tune: searches each method's settings over many scenes, and prints them as a script.
#include "cli.h"

#include "dlista/commands/script.h"
#include "dlista/experiment/tuner.h"
#include "dlista/settings/variants.h"

#include <string.h>

// Returns Wilson's 95% interval of a proportion, as percentages.
static ShortString format_failure_interval(int failed_count, int trial_count)
{
    static const double z = 1.959964;
    const double centre = (failed_count + z * z / 2) / (trial_count + z * z);
    const double radius =
        z / (trial_count + z * z) *
        sqrt((double)failed_count * (trial_count - failed_count) / trial_count + z * z / 4);
    return short_string_format("%.1f%% to %.1f%%", 100 * fmax(centre - radius, 0),
                               100 * (centre + radius));
}

static void log_validation(const Tuner *tuner)
{
    const Experiment *experiment = &tuner->experiment;
    const char *name = experiment->methods.items[0]->name;
    log_message("%s after %d runs, on %d other scenes, with 95%% intervals:", name,
                (int)tuner->completed_count, experiment->trial_count);
    for (int i = 0; i < experiment->values.count; i++)
        for (SettingsKind kind = 0; kind < SETTINGS_KIND_COUNT; kind++) {
            const TrialSums *sums = &tuner->validation[kind][i];
            const NmseSummary summary = nmse_accumulator_get_summary(&sums->accumulator);
            log_message(
                "  %s %s, %-9s NMSE %.2f dB (%.2f to %.2f), %d failed (%s)",
                experiment_get_sweep_variable_name(experiment).text,
                value_list_format_item(&experiment->values, i).text,
                kind == SETTINGS_TUNED ? "tuned:" : "starting:", convert_to_db(summary.nmse),
                convert_to_db(summary.low), convert_to_db(summary.high), sums->failed_count,
                format_failure_interval(sums->failed_count, summary.trial_count).text);
        }
    if (tuner_get_result(tuner) == &tuner->search.candidates[0].point)
        log_message("%s: the tuned settings are no better on the other scenes, so the starting "
                    "ones are printed",
                    name);
}

// With several methods, a plain method's result becomes a variant, which replaces it in the list.
static bool store_result(const Tuner *tuner, Experiment *result, int method_index, Error *error)
{
    const Method *method = result->methods.items[method_index];
    if (result->methods.count > 1 && !method->base) {
        MethodList methods = result->methods;
        const ShortString name = short_string_format("%s-tuned", method->name);
        char definition[2 * sizeof name];
        LABEL_FORMAT(definition, "%s=%s", name.text, method->name);
        if (!variant_parse_definition(result, definition, error))
            return false;
        methods.items[method_index] = method = experiment_find_method(result, name.text);
        result->methods = methods;
    }
    return tuner_apply_result(tuner, result, method, error);
}

static bool tune_method(Invocation *invocation, const Experiment *experiment, int method_index,
                        Experiment *result)
{
    const Settings *settings = &invocation->app->settings;
    const Method *method = experiment->methods.items[method_index];
    if (experiment->methods.count > 1 &&
        !(method->input_flags & (READS_ALPHA | READS_PICKS | READS_PARAMETERS))) {
        log_message("%s has no setting to tune, and is unchanged", method->name);
        return true;
    }
    Tuner *tuner = tuner_create(experiment, method, settings->command_line.tuned_parameters,
                                settings_get_thread_count(settings), &invocation->error);
    if (!tuner)
        return false;
    bool succeeded = run_interruptible_task(
        invocation, &tuner->batch.task, &tuner->completed_count, tuner->max_run_count,
        short_string_format("runs at most, of %s", method->name).text);
    if (succeeded && tuner->batch.task.finished && tuner->batch.failure.kind != ERROR_NONE) {
        invocation->error = tuner->batch.failure;
        succeeded = false;
    }
    if (succeeded && tuner->batch.task.finished)
        log_validation(tuner);
    else if (succeeded)
        log_message("%s: these are the best settings so far, and untested on other scenes",
                    method->name);
    succeeded = succeeded && store_result(tuner, result, method_index, &invocation->error);
    task_unref(&tuner->batch.task);
    return succeeded;
}

// Without --methods, the variants and external estimators are tuned, or else DL-ISTA.
static MethodList select_methods(const AppState *app)
{
    const Experiment *experiment = &app->settings.experiment;
    const MethodList registry = experiment_get_registry(experiment);
    MethodList methods = experiment->methods;
    for (int i = method_registry_list_built_in().count;
         experiment->methods.count == 0 && i < registry.count; i++)
        methods.items[methods.count++] = registry.items[i];
    return methods.count > 0 ? methods : (MethodList){{app_get_mapped_method(app)}, 1};
}

bool cli_tune_methods(Invocation *invocation)
{
    AppState *app = invocation->app;
    app->settings.experiment.methods = select_methods(app);
    if (!load_sweep_input(invocation))
        return false;
    const Experiment experiment =
        tuner_apply_defaults(&app->settings.experiment, &app->run_manager.source);
    Settings result = {.experiment = app->settings.experiment};
    result.experiment.iteration_count = experiment.iteration_count;
    for (int i = 0; i < experiment.methods.count && !invocation->exit_signal; i++)
        if (!tune_method(invocation, &experiment, i, &result.experiment))
            return false;
    file_make_absolute(result.experiment.scene.input);
    if (strpbrk(result.experiment.scene.array, "./"))
        file_make_absolute(result.experiment.scene.array);
    printf("# Settings from dlista tune. Use them with --script FILE.\nformat "
           "%d\n",
           SCRIPT_FORMAT);
    settings_write(&result, GROUP_SCENE | GROUP_METHODS, stdout);
    return true;
}
