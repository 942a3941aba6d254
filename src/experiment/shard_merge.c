// Checks that shards are compatible, and adds their sums.
#include "dlista/experiment/shard_merge.h"

#include <stdlib.h>
#include <string.h>

static int get_line_length(const char *text) { return (int)strcspn(text, "\n"); }

static const char *skip_line(const char *text)
{
    return text + get_line_length(text) + (text[get_line_length(text)] != '\0');
}

// Skips the leading lines whose settings affect only methods, not scenes.
static const char *skip_method_settings(const char *text)
{
    const ShortString name = short_string_format("%.*s", (int)strcspn(text, " \n"), text);
    const Setting *setting = setting_find(name.text);
    const bool is_method_setting =
        string_equals(name.text, "added") || string_equals(name.text, "at") ||
        (setting && (setting->method_inputs || setting->group & GROUP_METHODS));
    return is_method_setting ? skip_method_settings(skip_line(text)) : text;
}

static bool has_setting(const char *text, const char *line)
{
    while (*text && strncmp(text, line, strcspn(line, " \n") + 1) != 0)
        text = skip_line(text);
    return *text && *line;
}

// A setting at its default value has no line, so it may be absent from either shard.
[[nodiscard]] static bool report_settings_mismatch(const char *first, const char *other,
                                                   Error *error)
{
    const char *const lines[] = {first, other};
    for (int i = 0; i < 2; i++)
        if (*lines[i] && !has_setting(lines[1 - i], lines[i]))
            return FAIL(error, "the shard belongs to another sweep: %s has '%.*s', and %s does not",
                        i ? "this shard" : "the first shard", get_line_length(lines[i]), lines[i],
                        i ? "the first shard" : "this shard");
    return FAIL(error,
                "the shard belongs to another sweep: this shard has '%.*s' where the first shard "
                "has '%.*s'",
                get_line_length(other), other, get_line_length(first), first);
}

[[nodiscard]] static bool check_settings_equal(const char *first, const char *other,
                                               bool ignores_methods, Error *error)
{
    for (; *first || *other; first = skip_line(first), other = skip_line(other)) {
        first = ignores_methods ? skip_method_settings(first) : first;
        other = ignores_methods ? skip_method_settings(other) : other;
        if (get_line_length(first) != get_line_length(other) ||
            strncmp(first, other, (size_t)get_line_length(first)) != 0)
            return report_settings_mismatch(first, other, error);
    }
    return true;
}

// Returns the set that contains any of the shard's methods, or nullptr.
static ShardSet *find_shard_set(Merger *merger, const Shard *shard)
{
    const MethodList *shard_methods = &shard->sweep->experiment.methods;
    for (int i = 0; merger->sweep && i < shard_methods->count; i++) {
        const MethodList *merged_methods = &merger->sweep->experiment.methods;
        const int index = method_list_find_index(
            merged_methods,
            method_list_find_by_name(merged_methods, shard_methods->items[i]->name));
        for (int s = merger->set_count - 1; index != NONE && s >= 0; s--)
            if (merger->sets[s].first_method <= index)
                return &merger->sets[s];
    }
    return nullptr;
}

[[nodiscard]] static bool add_method(Merger *merger, const Shard *shard, int index, Error *error)
{
    Experiment *experiment = &merger->sweep->experiment;
    const Method *method = shard->sweep->experiment.methods.items[index];
    if (method_list_has_method(&shard->sweep->experiment.added_methods, method)) {
        MethodStub *stub = &merger->external_methods[experiment->added_methods.count];
        method_stub_init(stub, method->name, method->title);
        method = &stub->method;
        if (!experiment_add_method(experiment, method, error))
            return false;
    }
    const SupportKind support = shard->sweep->experiment.support;
    if (method->input_flags & READS_PICKS) {
        if (support != experiment->support &&
            method_list_find_by_input(&experiment->methods, READS_PICKS))
            return FAIL(error, "the shards differ in --support, so %s cannot join them",
                        method->name);
        experiment->support = support;
    }
    merger->revisions[experiment->methods.count] = shard->revisions[index];
    experiment->methods.items[experiment->methods.count++] = method;
    return true;
}

[[nodiscard]] static ShardSet *create_shard_set(Merger *merger, const Shard *shard, Error *error)
{
    if (merger->sweep) {
        if (!check_settings_equal(merger->sets[0].settings, shard->settings, true, error))
            return nullptr;
    } else {
        if (!(merger->sweep = sweep_create(&shard->sweep->experiment, (IntPair){0}, 1, error)))
            return nullptr;
        merger->sweep->experiment.methods = merger->sweep->experiment.added_methods =
            (MethodList){0};
        merger->sweep->extras = shard->sweep->extras;
    }
    const int first_method = merger->sweep->experiment.methods.count;
    for (int i = 0; i < shard->sweep->experiment.methods.count; i++)
        if (!add_method(merger, shard, i, error))
            return nullptr;
    ShardSet *set = &merger->sets[merger->set_count++];
    *set = (ShardSet){strdup(shard->settings), calloc((size_t)shard->position.second, sizeof(bool)),
                      shard->position.second, 0, first_method};
    return (set->settings && set->is_shard_merged) || FAIL_MEMORY(error) ? set : nullptr;
}

// Older shards store revision 0 for an external estimator, which matches any revision.
[[nodiscard]] static bool check_revisions(int *known_revisions, const Shard *shard, Error *error)
{
    const Experiment *experiment = &shard->sweep->experiment;
    for (int i = 0; i < experiment->methods.count; i++) {
        const bool is_external =
            method_list_has_method(&experiment->added_methods, experiment->methods.items[i]);
        const int revision = shard->revisions[i];
        if (known_revisions[i] != revision && (!is_external || (known_revisions[i] && revision)))
            return FAIL(error,
                        is_external ? "the sums for %s come from another --own command, or another "
                                      "version of its dependencies, than in the first shard"
                                    : "the sums for %s come from another version of the method "
                                      "than in the first shard; rerun the older shards",
                        experiment->methods.items[i]->name);
        known_revisions[i] = max_int(known_revisions[i], revision);
    }
    return true;
}

static bool add_sums(Sweep *sweep, const Sweep *part, int first_method)
{
    bool added = true;
    sweep->extras = (SweepExtras){sweep->extras.found && part->extras.found,
                                  sweep->extras.arrived && part->extras.arrived,
                                  sweep->extras.trial_results && part->extras.trial_results};
    for (int p = 0; p < sweep->experiment.values.count; p++) {
        SweepPoint *to = &sweep->points[p];
        const SweepPoint *from = &part->points[p];
        if (first_method == 0) {
            nmse_accumulator_merge_sums(&to->ls, &from->ls);
            nmse_accumulator_merge_sums(&to->bound, &from->bound);
            sweep->completed_count += from->accumulators[0].trial_count;
        }
        for (int i = 0; i < part->experiment.methods.count; i++) {
            nmse_accumulator_merge_sums(&to->accumulators[first_method + i],
                                        &from->accumulators[i]);
            to->failed_counts[first_method + i] += from->failed_counts[i];
            for (int j = 0; j < from->trial_results[i].count; j++)
                added &= trial_results_insert_result(&to->trial_results[first_method + i],
                                                     from->trial_results[i].items[j]);
        }
    }
    return added;
}

[[nodiscard]] static bool add_shard(Merger *merger, const Shard *shard, Error *error)
{
    const IntPair position = shard->position;
    ShardSet *set = find_shard_set(merger, shard);
    if (!set && !(set = create_shard_set(merger, shard, error)))
        return false;
    if (!check_settings_equal(set->settings, shard->settings, false, error)) {
        if (check_settings_equal(set->settings, shard->settings, true, &(Error){0}))
            LABEL_APPEND(error->text,
                         "; sweeps can be merged only if they have no method in common");
        return false;
    }
    if (position.second != set->shard_count)
        return FAIL(error, "shard count %d differs from the first file's %d", position.second,
                    set->shard_count);
    if (set->is_shard_merged[position.first - 1])
        return FAIL(error, "shard %d/%d is repeated", position.first, position.second);
    set->is_shard_merged[position.first - 1] = true;
    set->completed_count += shard->sweep->completed_count;
    return check_revisions(&merger->revisions[set->first_method], shard, error) &&
           (add_sums(merger->sweep, shard->sweep, set->first_method) || FAIL_MEMORY(error));
}

bool merger_add_shard(Merger *merger, char *text, Error *error)
{
    Shard shard = {0};
    const bool added = shard_parse_text(&shard, text, error) && add_shard(merger, &shard, error);
    shard_destroy(&shard);
    if (!added)
        error->kind = ERROR_FAILURE; // an invalid setting in a shard is not a usage error
    return added;
}

void merger_destroy(Merger *merger)
{
    task_unref((Task *)merger->sweep);
    for (int i = 0; i < merger->set_count; i++) {
        free(merger->sets[i].settings);
        free(merger->sets[i].is_shard_merged);
    }
}
