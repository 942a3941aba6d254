// Default values and per-point experiments of a sweep.
#include "dlista/experiment/sweep_points.h"

#include "dlista/experiment/scene_source.h"
#include "dlista/settings/variants.h"

constexpr int PAPER_ITERATIONS = 50;
constexpr int DEFAULT_TRIALS = 100;

static ValueList make_linear_values(double first, double step, double last)
{
    ValueList list = {0};
    for (; first + list.count * step <= last; list.count++)
        list.values[list.count] = first + list.count * step;
    return list;
}

static ValueList make_doubling_values(double first, int count, ListKind kind)
{
    ValueList list = {.count = count, .kind = kind};
    for (int i = 0; i < count; i++)
        list.values[i] = ldexp(first, i);
    return list;
}

// Returns distances that span the search range. Empty if that range depends on --frequency or on a
// file, because the range is then unknown until the array is built.
static ValueList get_default_distances(const SceneSettings *scene)
{
    if ((scene->frequency > 0 || scene_settings_has_files(scene)) &&
        !(scene->r_min > 0 && scene->r_max > 0))
        return (ValueList){0};
    const AntennaArray array = array_apply_defaults((AntennaArray){
        .antenna_count = 2, .spacing = 0.5, .r_min = scene->r_min, .r_max = scene->r_max});
    ValueList list = make_doubling_values(array.r_min, 7, VALUES_ABSOLUTE);
    for (int i = 0; i < list.count; i++)
        number_parse(number_format_rounded(
                         array_has_infinite_range(&array)
                             ? list.values[i]
                             : interpolate_linear(array.r_min, array.r_max, (i + 0.5) / list.count),
                         3)
                         .text,
                     &list.values[i]);
    return list;
}

// The default values for SNR, antennas, pilots and paths are from the paper.
static ValueList get_default_values(const Experiment *experiment)
{
    const int antenna_count = scene_settings_get_antenna_count(&experiment->scene);
    const int path_count = scene_settings_get_path_count(&experiment->scene);
    const int eighth = max_int(antenna_count / 8, 1);
    const ValueList lists[VARY_PARAMETER + 1] = {
        [VARY_SNR] = make_linear_values(-10, 5, 20),
        [VARY_ANTENNAS] = make_linear_values(64, 32, 256),
        [VARY_PILOTS] = make_linear_values(5, 10, 95),
        [VARY_PATHS] = make_linear_values(1, 1, 10),
        [VARY_MEASUREMENTS] = make_linear_values(eighth, eighth, antenna_count),
        [VARY_ALPHA] = make_doubling_values(0.125, 7, VALUES_MULTIPLES),
        [VARY_MU] = make_doubling_values(0.0625, 7, VALUES_MULTIPLES),
        [VARY_DELTA] = make_doubling_values(0.0625, 7, VALUES_MULTIPLES),
        [VARY_ATOMS] = make_doubling_values(max_int(antenna_count / 4, 1), 5, VALUES_ABSOLUTE),
        [VARY_START] = {.texts = {{"sobol"}, {"random"}, {"grid"}}, 3, VALUES_TEXTS},
        [VARY_ITERATIONS] = {{5, 10, 20, 50, 100, 200}, .count = 6},
        [VARY_DISTANCE] = get_default_distances(&experiment->scene),
        [VARY_SUBCARRIERS] = make_doubling_values(1, 5, VALUES_ABSOLUTE),
        [VARY_PICKS] = make_linear_values(path_count, path_count, 4 * path_count),
        [VARY_BETA] = {{0, 0.3, 0.5, 0.7, 0.9}, .count = 5},
        [VARY_THRESHOLD] = {.texts = {{"soft"}, {"hard"}, {"garrote"}, {"reweighted"}},
                            4,
                            VALUES_TEXTS},
    };
    return lists[min_int((int)experiment->sweep_variable, VARY_PARAMETER)];
}

ShortString sweep_get_axis_label(const Experiment *experiment)
{
    static const char *const names[] = {[VARY_SNR] = "SNR (dB)",
                                        [VARY_ANTENNAS] = "antennas M",
                                        [VARY_PILOTS] = "pilots N",
                                        [VARY_PATHS] = "paths L",
                                        [VARY_MEASUREMENTS] = "receivers R",
                                        [VARY_ALPHA] = "α",
                                        [VARY_MU] = "μ",
                                        [VARY_DELTA] = "δ",
                                        [VARY_ATOMS] = "atoms Q",
                                        [VARY_START] = "start",
                                        [VARY_ITERATIONS] = "iterations",
                                        [VARY_DISTANCE] = "distance (m)",
                                        [VARY_SUBCARRIERS] = "subcarriers S",
                                        [VARY_PICKS] = "picks for each user",
                                        [VARY_BETA] = "β",
                                        [VARY_THRESHOLD] = "threshold",
                                        [VARY_ATOM_UPDATE] = "atom update"};
    return experiment->sweep_variable < VARY_PARAMETER
               ? short_string_format("%s", names[experiment->sweep_variable])
               : experiment_get_sweep_variable_name(experiment);
}

bool sweep_variable_is_fixed_by_input(SweepVariable vary, bool recorded)
{
    return vary == VARY_ANTENNAS || vary == VARY_PATHS || vary == VARY_DISTANCE ||
           vary == VARY_SUBCARRIERS ||
           (recorded && (vary == VARY_SNR || vary == VARY_PILOTS || vary == VARY_MEASUREMENTS));
}

Experiment sweep_apply_source_defaults(const Experiment *experiment, const SceneSource *source)
{
    Experiment adjusted = *experiment;
    const int trial_count = source_get_trial_count(source);
    if (trial_count > 1 && (adjusted.trial_count == 0 ||
                            (source_is_recorded(source) && adjusted.trial_count > trial_count)))
        adjusted.trial_count = trial_count;
    if (source_is_recorded(source) && adjusted.sweep_variable == VARY_NONE) {
        adjusted.sweep_variable = VARY_ITERATIONS;
        adjusted.values = (ValueList){
            {adjusted.iteration_count ? adjusted.iteration_count : PAPER_ITERATIONS}, .count = 1};
    }
    return adjusted;
}

Experiment sweep_apply_defaults(const Experiment *experiment)
{
    Experiment resolved = *experiment;
    if (resolved.sweep_variable == VARY_NONE)
        resolved.sweep_variable = VARY_SNR;
    if (resolved.values.count == 0)
        resolved.values = get_default_values(&resolved);
    resolved.methods =
        experiment_get_methods_or_default(experiment, method_registry_list_paper_methods());
    if (resolved.iteration_count == 0)
        resolved.iteration_count = PAPER_ITERATIONS;
    if (resolved.trial_count == 0)
        resolved.trial_count = DEFAULT_TRIALS;
    resolved.scene.trial = 0;
    return resolved;
}

bool sweep_get_point_experiment(const Experiment *resolved, int point, Experiment *point_experiment,
                                Error *error)
{
    Settings settings = {.experiment = *resolved};
    const ShortString name = experiment_get_sweep_variable_name(resolved);
    char text[2 * sizeof name];
    if (resolved->values.count == 0)
        return FAIL_USAGE(error, "--vary %s requires --values%s", name.text,
                          resolved->sweep_variable == VARY_DISTANCE ? ", or --r-min and --r-max"
                                                                    : "");
    // `text` holds any two ShortStrings.
    (void)STRING_FORMAT(text, "%s %s", resolved->sweep_variable < VARY_PARAMETER ? "" : name.text,
                        value_list_format_item(&resolved->values, point).text);
    if (!setting_parse(experiment_get_sweep_setting(resolved), string_trim(text), &settings, error))
        return FAIL_WITHIN(error, "--values for %s%s", name.text,
                           resolved->values.count == 1 && resolved->values.kind == VALUES_TEXTS
                               ? " (a list separated by commas)"
                               : "");
    *point_experiment = settings.experiment;
    HyperparameterId hyperparameter = HYPERPARAMETER_ALPHA;
    if (resolved->values.kind == VALUES_MULTIPLES &&
        setting_get_hyperparameter(experiment_get_sweep_setting(resolved), &hyperparameter)) {
        point_experiment->schedule =
            resolved->schedule; // a multiple scales the rule, if there is one
        point_experiment->schedule.hyperparameters[hyperparameter] = schedule_make_multiple(
            &resolved->schedule, hyperparameter, resolved->values.values[point]);
    }
    return true;
}

bool sweep_build_point_source(SceneSource *source, const Experiment *resolved, int point,
                              Experiment *experiment, Error *error)
{
    const ShortString name = experiment_get_sweep_variable_name(resolved);
    if (!sweep_get_point_experiment(resolved, point, experiment, error))
        return false;
    if (resolved->scene.input[0] &&
        sweep_variable_is_fixed_by_input(resolved->sweep_variable, false))
        return FAIL_USAGE(error,
                          "--input fixes the channel, so a sweep cannot vary %s; --vary accepts "
                          "snr, pilots, measurements and the methods' settings",
                          name.text);
    if (!source_apply_settings(source, &experiment->scene, error))
        return FAIL_WITHIN(error, "at the sweep's point %s = %s", name.text,
                           value_list_format_item(&resolved->values, point).text);
    if (!source_is_recorded(source))
        return true;
    if (!source->scene->has_channel)
        return FAIL_USAGE(error, "a sweep requires the true channel H, and %s has no H",
                          source->input->path);
    if (source_get_trial_count(source) == 1 && source->scene->data.subcarrier_count > 1)
        return FAIL_USAGE(
            error, "a recorded Y is one trial. If its third axis is trials, pass --axes m,k,t; "
                   "to simulate noise for its channel, add --variable H");
    return (source_get_trial_count(source) >= max_int(resolved->trial_count, 2) &&
            !sweep_variable_is_fixed_by_input(resolved->sweep_variable, true)) ||
           FAIL_USAGE(error,
                      "a recorded Y has fixed noise and pilots, so Y cannot provide %d trials with "
                      "--vary %s; to simulate trials from its channel, add --variable H",
                      resolved->trial_count, name.text);
}

bool sweep_uses_line_search(const Experiment *experiment)
{
    const Experiment resolved = sweep_apply_defaults(experiment);
    Experiment first_point;
    Error unused;
    return method_list_find_by_input(&resolved.methods, READS_LINE_SEARCH) &&
           sweep_get_point_experiment(&resolved, 0, &first_point, &unused) &&
           schedule_uses_line_search(&first_point.schedule, 1);
}

// Compares the experiments at point 0, so the base value of the varied setting is ignored.
bool sweep_is_equivalent(const Experiment *a, const Experiment *b)
{
    bool same = a->sweep_variable == b->sweep_variable && a->trial_count == b->trial_count &&
                value_lists_are_equal(&a->values, &b->values) && variants_are_equal(a, b) &&
                a->methods.count == b->methods.count;
    for (int i = 0; same && i < a->methods.count; i++)
        same = a->methods.items[i] == b->methods.items[i];
    Experiment first_points[2];
    Error unused;
    return same && sweep_get_point_experiment(a, 0, &first_points[0], &unused) &&
           sweep_get_point_experiment(b, 0, &first_points[1], &unused) &&
           first_points[0].iteration_count == first_points[1].iteration_count &&
           first_points[0].pick_count == first_points[1].pick_count &&
           first_points[0].support == first_points[1].support &&
           parameters_are_equal(&first_points[0].parameters, &first_points[1].parameters) &&
           schedule_equals(&first_points[0].schedule, &first_points[1].schedule) &&
           scene_settings_are_equal(&first_points[0].scene, &first_points[1].scene);
}
