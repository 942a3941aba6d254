// Lookup and formatting of caption variables.
#include "dlista/lesson/caption_variables.h"

#include "dlista/app/app_state.h"
#include "dlista/experiment/iterate_statistics.h"
#include "dlista/model/beamforming.h"
#include "dlista/model/fisher.h"
#include <ctype.h>
#include <string.h>

typedef struct {
    const char *name, *unit;
    double value;
    int digits;
} CaptionVariable;

static CaptionVariable find_variable_by_name(const CaptionVariable *variables, int count,
                                             const char *name)
{
    for (int i = 0; i < count; i++)
        if (string_equals(variables[i].name, name))
            return variables[i];
    return (CaptionVariable){0};
}

static CaptionVariable find_scene_variable(const AppState *app, const char *name)
{
    static const Geometry no_geometry;
    static const Scene no_scene = {
        .data.geometry = (Geometry *)&no_geometry}; // provides names before a scene exists
    const Scene *scene = app_get_scene(app) ? app_get_scene(app) : &no_scene;
    const Observation *data = &scene->data;
    const AntennaArray *array = &data->geometry->array;
    const Hyperparameters hyperparameters = app_get_hyperparameters(app);
    const int highlighted = scene->paths ? app_get_highlighted_path(app) : NONE;
    const Location location =
        highlighted == NONE ? (Location){.cos = NAN, .u = NAN} : scene->paths[highlighted].location;
    const CaptionVariable variables[] = {
        {"antennas", "", data->antenna_count, 6},
        {"receivers", "", data->measurement_count, 6},
        {"users", "", data->user_count, 6},
        {"paths", "", scene->paths_per_user, 6},
        {"total", "", scene->first_path[data->user_count], 6},
        {"pilots", "", data->pilot_count, 6},
        {"subcarriers", "", data->subcarrier_count, 6},
        {"atoms", "", data->geometry->initial_config.atom_count, 6},
        {"grid", "", data->geometry->grid ? (double)data->geometry->grid->atom_count : NAN, 6},
        {"entries", "", 2.0 * data->antenna_count * data->subcarrier_count, 6},
        {"unknowns", "", fisher_count_path_unknowns(data) * scene->paths_per_user, 6},
        {"snr", " dB", app->settings.experiment.scene.snr, 3},
        {"alpha", "", hyperparameters.alpha, 3},
        {"mu", "", hyperparameters.mu, 3},
        {"delta", "", hyperparameters.delta, 2},
        {"frequency", " GHz", SPEED_OF_LIGHT / array->wavelength / 1e9, 3},
        {"wavelength", " mm", 1e3 * array->wavelength, 3},
        {"reach", array_has_infinite_range(array) ? "/m" : " m", arrival_get_tolerance(array).depth,
         2},
        {"aperture", " m", array_get_aperture(array), 2},
        {"fraunhofer", " m", array_get_fraunhofer_distance(array), 3},
        {"range", " m", 1 / location.u, 3},
        {"bulge", " wavelengths",
         array_compute_wavefront_lag(array, location, (AntennaPosition){array->aperture / 2, 0}),
         2},
        {"smear", "",
         highlighted != NONE && string_equals(name, "smear")
             ? (double)beam_count_significant_beams(data->geometry, location, 0)
             : NAN,
         6},
        {"ls", " dB",
         scene->has_channel ? convert_to_db(scene_compute_nmse(scene, &data->ls)) : NAN, 3},
        {"bound", " dB", convert_to_db(scene->nmse_bound), 3},
    };
    CaptionVariable variable = find_variable_by_name(variables, COUNT_OF(variables), name);
    variable.value = app_get_scene(app) ? variable.value : NAN;
    return variable;
}

static CaptionVariable find_run_variable(const AppState *app, const Run *run, int iteration,
                                         const char *name)
{
    const bool hidden = app->settings.display.hide_truth;
    const int highlighted = app_get_scene(app) ? app_get_highlighted_path(app) : NONE;
    const bool known = run && (run->record_count > iteration || run_is_complete(run));
    const int t = run_get_nearest_iteration(run, iteration);
    const IterationRecord record = known ? run->records[t] : (IterationRecord){0};
    const PathRecoveryScore score = hidden ? undefined_score : record.score;
    const EstimatedPath *estimate = estimated_paths_find_match(&record.estimates, highlighted);
    const Iterate *iterate = known ? &run->iterates[t] : nullptr;
    const bool has_highlighted_path =
        known && highlighted != NONE && highlighted < run->plan.scene->path_count;
    const CaptionVariable variables[] = {
        {"arrived", "", convert_count_to_double(score.arrived), 6},
        {"found", "", convert_count_to_double(score.found), 6},
        {"median", " m", score.median_range_error, 2},
        {"each", "", iterate ? round(iterate_count_atoms_per_user(iterate)) : 0, 6},
        {"edges", "",
         iterate ? iterate_count_boundary_atoms(iterate, &run->plan.scene->data.geometry->array)
                 : 0,
         6},
        {"shrinkage", "%",
         iterate && !hidden && string_equals(name, "shrinkage")
             ? round(100 * iterate_compute_shrinkage_fraction(iterate, run->plan.scene))
             : NAN,
         3},
        {"estimates", "", record.estimates.count, 6},
        {"sharing", "",
         estimate               ? estimate->atom_count
         : has_highlighted_path ? 0.0
                                : NAN,
         6},
        {"miss", " m",
         estimate && has_highlighted_path
             ? fabs(1 / estimate->location.u - 1 / run->plan.scene->paths[highlighted].location.u)
             : NAN,
         2},
        {"deviation", " m",
         has_highlighted_path ? run->crb_regions[highlighted].deviation.depth /
                                    square(run->plan.scene->paths[highlighted].location.u)
                              : NAN,
         2},
        {"iteration", "", t, 6},
        {"objective", "", record.objective, 4},
        {"nmse", " dB", convert_to_db(record.nmse), 3},
        {"gap", " dB", known ? convert_to_db(record.nmse / run->plan.scene->nmse_bound) : 0, 2},
        {"active", "", record.active_count, 6},
        {"slow", "", record.status == STATUS_SLOW, 1},
        {"oscillating", "", record.status == STATUS_OSCILLATING, 1},
        {"diverged", "", record.status == STATUS_DIVERGED, 1},
        {"seconds", "", record.seconds, 0},
    };
    CaptionVariable variable = find_variable_by_name(variables, COUNT_OF(variables), name);
    variable.value = known ? variable.value : NAN;
    return variable;
}

// `point` is the 1-based index of a sweep value.
static CaptionVariable find_sweep_variable(const AppState *app, const Method *method, int point,
                                           const char *name)
{
    Sweep *sweep = app->run_manager.sweep;
    const int index = task_is_finished((Task *)sweep)
                          ? method_list_find_index(&sweep->experiment.methods, method)
                          : NONE;
    const bool known = index != NONE && point >= 1 && point <= sweep->experiment.values.count;
    const SweepRow row = known ? sweep_get_row(sweep, point - 1) : (SweepRow){0};
    const double nmse = known ? row.methods[index].nmse : NAN;
    const CaptionVariable variables[] = {{"mean", " dB", convert_to_db(nmse), 3},
                                         {"mean-gap", " dB", convert_to_db(nmse / row.bound), 2}};
    return find_variable_by_name(variables, COUNT_OF(variables), name);
}

static CaptionVariable find_variable(const AppState *app, const char *query)
{
    ShortString copy = short_string_format("%s", query);
    char *rest = copy.text;
    const char *name = string_split_token(&rest, " ");
    const Method *method = app_get_focused_method(app);
    double iteration = app->playback.iteration;
    const double end = 1e9;
    while (rest) {
        const char *token = string_split_token(&rest, " ");
        if (experiment_find_method(&app->settings.experiment, token))
            method = experiment_find_method(&app->settings.experiment, token);
        else if (string_equals(token, "end"))
            iteration = end;
        else if (!number_parse(token, &iteration) || iteration < 0 || iteration > end)
            return (CaptionVariable){0};
    }
    CaptionVariable variable =
        find_run_variable(app, app_get_run(app, method), (int)iteration, name);
    if (!variable.name)
        variable = find_sweep_variable(app, method, (int)iteration, name);
    return variable.name ? variable : find_scene_variable(app, name);
}

bool caption_get_variable(const AppState *app, const char *query, double *value)
{
    const CaptionVariable variable = find_variable(app, query);
    *value = variable.value;
    return variable.name != nullptr;
}

static ShortString format_variable(const AppState *app, CaptionVariable variable)
{
    if (isnan(variable.value))
        return app->settings.display.hide_truth ? (ShortString){"?"} : (ShortString){"…"};
    if (variable.digits == 0)
        return format_duration(variable.value);
    const bool is_level =
        string_equals(variable.unit, " dB") && !string_equals(variable.name, "snr");
    const ShortString digits = is_level
                                   ? short_string_format("%.1f", fabs(variable.value))
                                   : number_format_rounded(fabs(variable.value), variable.digits);
    return short_string_format("%s%s%s", variable.value < 0 ? "−" : "", digits.text, variable.unit);
}

void caption_expand_variables(const AppState *app, const char *text, char *expanded, size_t size)
{
    expanded[0] = '\0';
    while (*text) {
        const size_t length = 1 + strcspn(text + 1, "{}");
        const bool braced = text[0] == '{' && text[length] == '}' && length < sizeof(ShortString);
        const CaptionVariable variable =
            braced ? find_variable(app, short_string_format("%.*s", (int)length - 1, text + 1).text)
                   : (CaptionVariable){0};
        if (variable.name)
            label_append(expanded, size, "%s", format_variable(app, variable).text);
        else
            label_append(expanded, size, "%.*s", (int)length, text);
        text += length + (variable.name != nullptr);
    }
}

bool caption_check_variable_names(const AppState *app, const char *text, Error *error)
{
    for (const char *brace = strchr(text, '{'); brace; brace = strchr(brace + 1, '{')) {
        const char *query = brace + 1;
        const int length = (int)strcspn(query, "{},=");
        // Set notation, such as {x} or {1, 2}, is literal text.
        const bool is_variable_syntax = query[length] == '}' && isalpha((unsigned char)query[0]) &&
                                        isalpha((unsigned char)query[1]);
        if (is_variable_syntax &&
            !find_variable(app, short_string_format("%.*s", length, query).text).name)
            return FAIL(error, "{%.*s} is not a caption variable; dlista(5) lists the variables",
                        length, query);
    }
    return true;
}
