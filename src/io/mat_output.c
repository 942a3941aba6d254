// Converts a scene and its runs to the MAT variables of --output.
#include "dlista/io/mat_output.h"

#include "dlista/experiment/path_rows.h"
#include "dlista/io/formats/mat.h"
#include "dlista/io/iteration_trace.h"
#include <stddef.h>
#include <string.h>

constexpr int MAX_VARIABLES = 28 + 2 * MAX_METHODS;
constexpr int MAX_FIELDS = 36 + MAX_CUSTOM_TRACES;
constexpr int STATUS_WIDTH = 11;

static void add_paths(MatVariableList *list, const Scene *scene)
{
    const int user_count = scene->data.user_count;
    double *cos =
        mat_add_matrix(list, "path_cos", user_count, scene->paths_per_user, 1, nullptr, 1);
    double *r = mat_add_matrix(list, "path_r", user_count, scene->paths_per_user, 1, nullptr, 1);
    double *up =
        scene->data.geometry->array.planar
            ? mat_add_matrix(list, "path_up", user_count, scene->paths_per_user, 1, nullptr, 1)
            : nullptr;
    for (int i = 0; cos && r && i < user_count * scene->paths_per_user; i++) {
        const Location location =
            i / user_count < scene_count_user_paths(scene, i % user_count)
                ? scene->paths[scene->first_path[i % user_count] + i / user_count].location
                : (Location){.cos = NAN, .u = NAN, .up = NAN};
        cos[i] = location.cos;
        r[i] = 1 / location.u;
        if (up)
            up[i] = location.up;
    }
}

void mat_output_add_geometry(MatVariableList *list, const Scene *scene)
{
    const AntennaArray *array = &scene->data.geometry->array;
    mat_add_scalar(list, "L", scene->paths_per_user);
    mat_add_scalar(list, "wavelength", array->wavelength);
    if (scene->bandwidth > 0)
        mat_add_scalar(list, "bandwidth", scene->bandwidth);
    if (array->positions)
        mat_add_positions(list, array);
    else
        mat_add_scalar(list, "spacing", array->spacing);
    mat_add_scalar(list, "r_min", array->r_min);
    mat_add_scalar(list, "r_max", array->r_max);
    if (!scene->path_count_known)
        mat_add_scalar(list, "L_assumed", 1);
    if (array->range_assumed)
        mat_add_scalar(list, "range_assumed", 1);
    if (scene->path_count > 0)
        add_paths(list, scene);
}

// Reshapes the last variable, which has the observation's columns, to rows × users × subcarriers.
static void reshape_by_subcarrier(MatVariableList *list, const Observation *data)
{
    mat_reshape_last_variable(list, data->user_count, data->subcarrier_count, true);
}

static void add_received_signal(MatVariableList *list, const Observation *data,
                                const double complex *y)
{
    mat_add_complex(list, "Y", data->measurement_count, data->pilot_count * data->subcarrier_count,
                    y, 1);
    mat_reshape_last_variable(list, data->pilot_count, data->subcarrier_count, false);
}

static void add_scene(MatVariableList *list, const SceneSource *source)
{
    const Scene *scene = source->scene;
    const Observation *data = &scene->data;
    const InputData *input_data = source->input ? &source->input->data : nullptr;

    mat_add_scalar(list, "dlista_format", MAT_FORMAT_VERSION);
    if (scene->received || (input_data && input_data->rho > 0 && input_data->noise == 0 &&
                            source->settings.noise == 0)) {
        add_received_signal(list, data, scene->received ? scene->received : input_data->received);
        mat_add_scalar(list, "rho", scene->rho / square(scene->scale));
    } else {
        add_received_signal(list, data, data->y);
        mat_add_scalar(list, "noise", data->noise_variance);
    }
    if (data->geometry->combiner.present) // The default α depends on channel_power.
        mat_add_scalar(list, "channel_power", data->channel_power);
    mat_add_complex(list, "P", data->user_count, data->pilot_count, data->p, 1);
    if (!input_data)
        mat_add_split_matrix(list, "H", &scene->channel, 1);
    else if (input_data->channel)
        mat_add_complex(list, "H", data->antenna_count, observation_count_columns(data),
                        input_data->channel, 1);
    if (scene->has_channel)
        reshape_by_subcarrier(list, data);
    if (data->geometry->combiner.present)
        mat_add_split_matrix(list, "W", &data->geometry->combiner.w, 1);
    mat_output_add_geometry(list, scene);
}

static void add_curves(MatVariableList *list, const Run *run)
{
    // An external estimator's run also has these curves, with NaN for unknown values.
    constexpr int TERMS = REPORTS_TERMS | REPORTS_DESCENT;
    constexpr int HALF_STEPS = REPORTS_HALF_STEPS | REPORTS_DESCENT;
    static const struct {
        const char *name;
        size_t offset;
        unsigned
            required_reports; // Written if the method reports any of these; always written if 0.
    } curves[] = {
        {"objective", offsetof(IterationRecord, objective), 0},
        {"nmse", offsetof(IterationRecord, nmse), 0},
        {"residual", offsetof(IterationRecord, residual), 0},
        {"seconds", offsetof(IterationRecord, seconds), 0},
        {"alpha", offsetof(IterationRecord, diagnostics.alpha), REPORTS_TERMS},
        {"misfit", offsetof(IterationRecord, diagnostics.data_term), TERMS},
        {"penalty", offsetof(IterationRecord, diagnostics.penalty), TERMS},
        {"mu", offsetof(IterationRecord, diagnostics.mu), TERMS},
        {"gain_change", offsetof(IterationRecord, diagnostics.gain_change), TERMS},
        {"delta", offsetof(IterationRecord, diagnostics.delta), HALF_STEPS},
        {"move_change", offsetof(IterationRecord, diagnostics.move_change), HALF_STEPS},
        {"stability", offsetof(IterationRecord, diagnostics.stability), HALF_STEPS},
        {"overshoot", offsetof(IterationRecord, diagnostics.overshoot), HALF_STEPS},
        {"lag", offsetof(IterationRecord, diagnostics.remaining_gain_fraction), REPORTS_HALF_STEPS},
        {"move_cos", offsetof(IterationRecord, diagnostics.move_cos), HALF_STEPS},
        {"move_depth", offsetof(IterationRecord, diagnostics.move_depth), HALF_STEPS},
    };
    const int row_count = run->record_count;
    for (int c = 0; c < COUNT_OF(curves); c++) {
        const bool is_reported = !curves[c].required_reports ||
                                 run->plan.method->output_flags & curves[c].required_reports;
        double *curve = is_reported
                            ? mat_add_matrix(list, curves[c].name, row_count, 1, 1, nullptr, 1)
                            : nullptr;
        for (int t = 0; curve && t < row_count; t++)
            memcpy(&curve[t], (const char *)&run->records[t] + curves[c].offset, sizeof *curve);
    }
    double *iteration = mat_add_matrix(list, "iteration", row_count, 1, 1, nullptr, 1);
    double *active = mat_add_matrix(list, "active", row_count, 1, 1, nullptr, 1);
    char *status = ARENA_NEW(list->arena, char, get_matrix_offset(0, STATUS_WIDTH, row_count));
    if (list->arena->failed)
        return;
    for (int t = 0; t < row_count; t++) {
        const ShortString padded =
            short_string_format("%-*s", STATUS_WIDTH, run_status_get_name(run->records[t].status));
        iteration[t] = t;
        active[t] = run->records[t].active_count;
        for (int i = 0; i < STATUS_WIDTH; i++)
            status[get_matrix_offset(t, i, row_count)] = padded.text[i];
    }
    list->items[list->count++] = (DataNode){.name = "status",
                                            .rank = 2,
                                            .shape = {(size_t)row_count, STATUS_WIDTH},
                                            .storage.re = status};
}

static void add_custom_traces(MatVariableList *list, const Run *run)
{
    ShortString *names = ARENA_NEW(list->arena, ShortString, MAX_CUSTOM_TRACES);
    for (int i = 0; names && i < run->custom_traces.count; i++) {
        names[i] = short_string_format(CUSTOM_TRACE_PREFIX "%s", run->custom_traces.names[i]);
        double *curve = mat_add_matrix(list, names[i].text, run->record_count, 1, 1, nullptr, 1);
        for (int t = 0; curve && t < run->record_count; t++)
            curve[t] = run->records[t].diagnostics.custom_traces[i];
    }
}

static void add_estimates(MatVariableList *list, const Run *run)
{
    const EstimatedPaths *estimates = &run_get_last_record(run)->estimates;
    double *rows = mat_add_matrix(list, "paths", estimates->count, PATH_ROW_LENGTH, 1, nullptr, 1);
    double *arrived_flags =
        mat_add_matrix(list, "paths_arrived", estimates->count, 1, 1, nullptr, 1);
    double *found = mat_add_matrix(list, "found", run->record_count, 1, 1, nullptr, 1);
    double *arrived = mat_add_matrix(list, "arrived", run->record_count, 1, 1, nullptr, 1);
    double *median_miss = mat_add_matrix(list, "median_miss", run->record_count, 1, 1, nullptr, 1);
    if (list->arena->failed)
        return;
    for (int i = 0; i < estimates->count; i++) {
        const PathRow row = path_row_create(run->plan.scene, &estimates->items[i]);
        for (int j = 0; j < PATH_ROW_LENGTH; j++)
            rows[get_matrix_offset(i, j, estimates->count)] = row.fields[j];
        arrived_flags[i] = row.fields[PATH_ROW_LENGTH];
    }
    for (int t = 0; t < run->record_count; t++) {
        found[t] = convert_count_to_double(run->records[t].score.found);
        arrived[t] = convert_count_to_double(run->records[t].score.arrived);
        median_miss[t] = run->records[t].score.median_range_error;
    }
}

static void add_run(MatVariableList *list, const Run *run, double scale)
{
    const Iterate *iterate = &run->iterates[run->record_count - 1];
    ShortString *name = ARENA_NEW(list->arena, ShortString, 1);
    MatVariableList fields = mat_list_create(list->arena, MAX_FIELDS);
    double *cos = mat_add_matrix(&fields, "cos", iterate->atom_count, 1, 1, nullptr, 1);
    double *r = mat_add_matrix(&fields, "r", iterate->atom_count, 1, 1, nullptr, 1);
    double *up = run->plan.scene->data.geometry->array.planar
                     ? mat_add_matrix(&fields, "up", iterate->atom_count, 1, 1, nullptr, 1)
                     : nullptr;
    mat_add_complex(&fields, "gains", iterate->atom_count, iterate->estimate.column_count,
                    iterate->gains, scale);
    reshape_by_subcarrier(&fields, &run->plan.scene->data);
    add_curves(&fields, run);
    add_custom_traces(&fields, run);
    add_estimates(&fields, run);
    if (list->arena->failed)
        return;
    for (int q = 0; q < iterate->atom_count; q++) {
        cos[q] = iterate->locations[q].cos;
        r[q] = 1 / iterate->locations[q].u;
        if (up)
            up[q] = iterate->locations[q].up;
    }
    *name = short_string_format("H_%s", run->plan.method->name);
    for (char *separator; (separator = strpbrk(name->text, "- .+()"));)
        *separator = '_';
    mat_add_split_matrix(list, name->text, &iterate->estimate, scale);
    reshape_by_subcarrier(list, &run->plan.scene->data);
    list->items[list->count++] = (DataNode){.name = name->text + strlen("H_"),
                                            .kind = NODE_STRUCT_ARRAY,
                                            .rank = 2,
                                            .shape = {1, 1},
                                            .children = fields.items,
                                            .field_count = fields.count};
}

bool mat_output_check_path(const char *path, Error *error)
{
    const char *dot = strrchr(path, '.');
    return !dot || strchr(dot, '/') || string_has_suffix(path, ".mat") ||
           FAIL_USAGE(error, "the MAT output path must end in .mat, not %s", dot);
}

bool mat_output_write(const char *path, const SceneSource *source, Run *const *runs, int run_count,
                      Error *error)
{

    Arena arena = {0};
    MatVariableList list = mat_list_create(&arena, MAX_VARIABLES);
    add_scene(&list, source);
    for (int i = 0; i < run_count; i++)
        add_run(&list, runs[i], source->scene->scale);
    const bool written = mat_list_write(&list, path, error);
    arena_free(arena);
    return written;
}
