// Writes and parses the shard format.
#include "dlista/experiment/shard.h"

#include "dlista/experiment/sweep_points.h"

#include <stdlib.h>
#include <string.h>

// Version 2 added the count of paths found. Version 3 added the count of arrived paths, the method
// revisions and the per-trial results. Version 4 sums the LS error and the bound over the trials.
// Version 5 marks the default α with hybrid combining.
constexpr int SHARD_FORMAT_VERSION = 5;

static void write_sum(const ExactSum *sum, FILE *stream)
{
    fputs(" 0", stream);
    for (int limb = EXACT_SUM_LIMB_COUNT - 1; limb >= 0; limb--)
        if (exact_sum_get_limb_value(sum, limb) > 0)
            fprintf(stream, ",%s", number_format_exact(exact_sum_get_limb_value(sum, limb)).text);
}

static void write_accumulator(const NmseAccumulator *accumulator, FILE *stream)
{
    fprintf(stream, "%d %d", accumulator->trial_count, accumulator->diverged_count);
    for (int s = 0; s < SUM_COUNT; s++)
        write_sum(&accumulator->sums[s], stream);
    write_sum(&accumulator->found_count, stream);
    write_sum(&accumulator->path_count, stream);
    write_sum(&accumulator->arrived_count, stream);
    fputc('\n', stream);
}

static ShortString format_optional_number(double value)
{
    return isfinite(value) ? number_format_exact(value) : (ShortString){"-"};
}

static void write_trial_results(const TrialResults *results, FILE *stream)
{
    for (const TrialResult *result = results->items; result < results->items + results->count;
         result++)
        fprintf(stream, "%d %s %s %s %s %s\n", result->trial, run_status_get_name(result->status),
                format_optional_number(result->nmse).text,
                number_format_exact(result->seconds).text,
                format_optional_number(result->found).text,
                format_optional_number(result->arrived).text);
}

// Shards are matched by the text of their settings, so "auto" is replaced by its resolved value. It
// is kept with mid-run changes or variants, because it then has no single value.
static void resolve_automatic_steps(Experiment *experiment)
{
    ScaledValue *hyperparameters = experiment->schedule.hyperparameters;
    if (experiment->schedule.change_count > 0 || experiment->variant_count > 0)
        return;
    if (hyperparameters[HYPERPARAMETER_LINE_SEARCH].is_automatic)
        hyperparameters[HYPERPARAMETER_LINE_SEARCH] =
            (ScaledValue){.value = sweep_uses_line_search(experiment)};
    hyperparameters[HYPERPARAMETER_MU].is_automatic =
        hyperparameters[HYPERPARAMETER_DELTA].is_automatic = false;
}

// source->scene is set whenever source->input is.
static bool has_combiner(const Experiment *experiment, const SceneSource *source)
{
    return experiment->scene.measurement_count > 0 ||
           experiment->sweep_variable == VARY_MEASUREMENTS ||
           (source->input && source->scene->data.geometry->combiner.present);
}

void shard_write_sweep(const Sweep *sweep, const SceneSource *source, FILE *stream)
{
    Settings settings = {.experiment = sweep->experiment};
    resolve_automatic_steps(&settings.experiment);
    if (source->input)
        LABEL_FORMAT(settings.experiment.scene.input, "channel %08lx",
                     input_compute_checksum(source->first_input));
    if (source->array_file)
        LABEL_FORMAT(settings.experiment.scene.array, "positions %08lx",
                     input_compute_checksum(source->array_file));
    settings.experiment.scene.variable[0] = settings.experiment.scene.axes[0] = '\0';
    fprintf(stream, "dlista-shard %d\nshard %d/%d\n", SHARD_FORMAT_VERSION, sweep->shard.first,
            sweep->shard.second);
    for (int i = 0; i < sweep->experiment.added_methods.count; i++)
        fprintf(stream, "added %s\n", sweep->experiment.added_methods.items[i]->name);
    for (int i = 0; i < sweep->experiment.variant_count; i++) {
        const Method *method = sweep->experiment.variants[i].method;
        fprintf(stream, "added %s%s\n", method->name,
                experiment_shares_support(&sweep->experiment, method) ? "=shared" : "");
    }
    settings_write(&settings, GROUP_EXPERIMENT, stream);
    if (has_combiner(&sweep->experiment, source))
        fputs("default-alpha of format 5 behind a combiner\n", stream);
    fprintf(stream, "sums\n%s", sweep->extras.trial_results ? "trials" : "no-trials");
    for (int i = 0; i < sweep->experiment.methods.count; i++)
        fprintf(stream, " %d", sweep->experiment.methods.items[i]->revision);
    fputc('\n', stream);
    for (int p = 0; p < sweep->experiment.values.count; p++) {
        const SweepPoint *point = &sweep->points[p];
        write_accumulator(&point->ls, stream);
        write_accumulator(&point->bound, stream);
        for (int i = 0; i < sweep->experiment.methods.count; i++) {
            write_accumulator(&point->accumulators[i], stream);
            write_trial_results(&point->trial_results[i], stream);
        }
    }
    fputs("end\n", stream);
}

static char *read_line(char **rest) { return *rest ? string_split_token(rest, "\n") : nullptr; }

static bool read_number(char **rest, const char *separators, double maximum, double *value)
{
    return *rest && number_parse(string_split_token(rest, separators), value) && *value >= 0 &&
           *value <= maximum;
}

static bool read_sum(char **line, ExactSum *sum)
{
    char *parts = *line ? string_split_token(line, " ") : nullptr;
    do {
        double part = 0;
        if (!read_number(&parts, ",", 1e300, &part))
            return false;
        exact_sum_add_term(sum, part);
    } while (parts);
    return true;
}

static bool read_accumulator(char *line, int version, int max_trials, NmseAccumulator *accumulator)
{
    double trial_count = 0;
    double diverged_count = 0;
    if (!read_number(&line, " ", max_trials, &trial_count) ||
        !read_number(&line, " ", trial_count, &diverged_count))
        return false;
    accumulator->trial_count = (int)trial_count;
    accumulator->diverged_count = (int)diverged_count;
    for (int s = 0; s < SUM_COUNT; s++)
        if (!read_sum(&line, &accumulator->sums[s]))
            return false;
    return (version == 1 || (read_sum(&line, &accumulator->found_count) &&
                             read_sum(&line, &accumulator->path_count))) &&
           (version < 3 || read_sum(&line, &accumulator->arrived_count)) && !line;
}

static bool read_optional_number(char **line, double *value)
{
    const char *text = *line ? string_split_token(line, " ") : "";
    *value = NAN;
    return string_equals(text, "-") || number_parse(text, value);
}

static bool read_trial_result(char *line, int max_trials, TrialResults *results)
{
    double trial = 0;
    TrialResult result = {0};
    if (!read_number(&line, " ", max_trials - 1, &trial) || !line)
        return false;
    result.trial = (int)trial;
    const char *status = string_split_token(&line, " ");
    while (result.status < STATUS_DIVERGED &&
           !string_equals(status, run_status_get_name(result.status)))
        result.status++;
    return string_equals(status, run_status_get_name(result.status)) &&
           read_optional_number(&line, &result.nmse) &&
           read_optional_number(&line, &result.seconds) &&
           read_optional_number(&line, &result.found) &&
           read_optional_number(&line, &result.arrived) && !line &&
           (result.status == STATUS_DIVERGED || result.nmse >= 0) &&
           trial_results_insert_result(results, result);
}

static bool read_method(char **rest, int version, bool has_trial_results, int max_trials,
                        SweepPoint *point, int index)
{
    NmseAccumulator *accumulator = &point->accumulators[index];
    bool is_valid = read_accumulator(read_line(rest), version, max_trials, accumulator);
    for (int i = 0; is_valid && has_trial_results && i < accumulator->trial_count; i++)
        is_valid = read_trial_result(read_line(rest), max_trials, &point->trial_results[index]);
    const TrialResults *results = &point->trial_results[index];
    point->failed_counts[index] = has_trial_results ? 0 : accumulator->diverged_count;
    for (int i = 0; i < results->count; i++)
        point->failed_counts[index] +=
            trial_has_failed(results->items[i].status, results->items[i].nmse);
    return is_valid;
}

// Before version 4 the LS error and the bound were those of trial 0, and 0 meant no bound.
static bool read_references(char **rest, int version, int max_trials, SweepPoint *point)
{
    char *line = read_line(rest);
    double ls = 0;
    double bound = 0;
    if (version > 3)
        return read_accumulator(line, version, max_trials, &point->ls) &&
               read_accumulator(read_line(rest), version, max_trials, &point->bound);
    const bool is_valid =
        read_number(&line, " ", 1e300, &ls) && read_number(&line, " ", 1e300, &bound);
    nmse_accumulator_add_trial(&point->ls, ls, 1, 0, false);
    nmse_accumulator_add_trial(&point->bound, bound, 1, 0, bound == 0);
    return is_valid;
}

static bool read_sums(Shard *shard, int version, char *rest)
{
    Sweep *sweep = shard->sweep;
    const Experiment *experiment = &sweep->experiment;
    char *revisions = version > 2 ? read_line(&rest) : nullptr;
    const bool has_trial_results =
        revisions && string_equals(string_split_token(&revisions, " "), "trials");
    sweep->extras = (SweepExtras){version > 1, version > 2, has_trial_results};
    for (int i = 0; version > 2 && i < experiment->methods.count; i++) {
        double revision = 0;
        if (!read_number(&revisions, " ", 1e6, &revision))
            return false;
        shard->revisions[i] = (int)revision;
    }
    for (SweepPoint *point = sweep->points; point < sweep->points + experiment->values.count;
         point++) {
        if (!read_references(&rest, version, experiment->trial_count, point))
            return false;
        for (int i = 0; i < experiment->methods.count; i++)
            if (!read_method(&rest, version, has_trial_results, experiment->trial_count, point, i))
                return false;
        sweep->completed_count += point->accumulators[0].trial_count;
    }
    return rest && string_equals(string_trim(rest), "end");
}

void method_stub_init(MethodStub *stub, const char *name, const char *title)
{
    stub->name = short_string_format("%s", name);
    stub->title = short_string_format("%s", title);
    stub->method = (Method){
        .name = stub->name.text, .title = stub->title.text, .short_title = stub->title.text};
}

// Variants, and lines that name no setting, such as path overrides, are only compared between
// shards. "added NAME=LABEL" appends LABEL to the method's title.
[[nodiscard]] static bool read_settings(Shard *shard, char *text, Error *error)
{
    Settings settings = {0};
    if (!(shard->settings = strdup(text)))
        return FAIL_MEMORY(error);
    settings_reset(&settings, GROUP_EXPERIMENT);
    for (char *line; (line = read_line(&text));) {
        const char *name = string_split_token(&line, " ");
        const Setting *setting = setting_find(name);
        MethodStub *stub = &shard->external_methods[settings.experiment.added_methods.count];
        if (string_equals(name, "added") && line) {
            if (strlen(line) >= sizeof stub->name.text)
                return FAIL(error, "the method name '%s' exceeds %zu bytes", line,
                            sizeof stub->name.text - 1);
            const char *method_name = string_split_token(&line, "=");
            method_stub_init(
                stub, method_name,
                short_string_format("%s%s%s", method_name, line ? " " : "", line ? line : "").text);
            if (!experiment_add_method(&settings.experiment, &stub->method, error))
                return false;
        }
        if (setting && setting->kind != SETTING_VARIANT && line &&
            !setting_parse(setting, line, &settings, error))
            return FAIL_WITHIN(error, "%s", setting->name);
    }
    return (shard->sweep = sweep_create(&settings.experiment, (IntPair){0}, 1, error)) != nullptr;
}

bool shard_parse_text(Shard *shard, char *text, Error *error)
{
    const char *format = read_line(&text);
    if (!string_starts_with(format, "dlista-shard "))
        return FAIL(error, "the file is not the output of dlista sweep --shard");
    int version = SHARD_FORMAT_VERSION;
    while (version > 0 &&
           !string_equals(format, short_string_format("dlista-shard %d", version).text))
        version--;
    if (version == 0)
        return FAIL(error,
                    "unsupported shard format '%s': the file comes from a newer dlista; the latest "
                    "supported version is %d",
                    format, SHARD_FORMAT_VERSION);
    const char *position_line = read_line(&text);
    char *sums = text ? strstr(text, "\nsums\n") : nullptr;
    Settings header = {0};
    if (!sums || !string_starts_with(position_line, "shard ") ||
        !setting_parse(setting_find("shard"), position_line + strlen("shard "), &header, error) ||
        !header.command_line.shard.first)
        return FAIL(error, "the shard is truncated or corrupt: no valid 'shard' or 'sums' line");
    *sums = '\0';
    shard->position = header.command_line.shard;
    return read_settings(shard, text, error) &&
           (read_sums(shard, version, sums + strlen("\nsums\n")) ||
            FAIL(error, "the shard is truncated or corrupt in its 'sums' section"));
}

void shard_destroy(Shard *shard)
{
    task_unref((Task *)shard->sweep);
    free(shard->settings);
}
