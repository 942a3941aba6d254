// Shared assertions, fixtures and reference computations of the unit tests.
#include "test_support.h"

#include "dlista/commands/keys.h"
#include "dlista/experiment/iterate_statistics.h"
#include "dlista/io/formats/detect.h"
#include "dlista/lesson/caption_variables.h"
#include "dlista/model/beamforming.h"

#include <lapacke.h>
#include <matio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void check_near(double value, double expected, double tolerance, const char *file, int line)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("%s:%d: %.15g is not within %g of %.15g", file, line, value, tolerance, expected);
}

void assert_contains(const char *text, const char *substring)
{
    if (!strstr(text, substring))
        fail_msg("expected substring '%s' in '%s'", substring, text);
}

SplitMatrix make_random_columns(Arena *arena, int row_count, int count)
{
    RandomState random = random_create_stream((Seed){5, 0}, STREAM_PROBE, row_count);
    const SplitMatrix columns = split_matrix_create(arena, row_count, count);
    for (int j = 0; j < count; j++)
        for (int i = 0; i < row_count; i++)
            split_vector_set_element(split_matrix_get_column(&columns, j), i,
                                     random_sample_gaussian(&random));
    return columns;
}

const Method *find_built_in_method(const char *name)
{
    const MethodList methods = method_registry_list_built_in();
    return method_list_find_by_name(&methods, name);
}

const Method *get_built_in_method(int index)
{
    return method_registry_list_built_in().items[index];
}

const Run *get_finished_run(const AppState *app, const char *method)
{
    const Run *run = run_manager_get_finished_run(
        &app->run_manager, experiment_find_method(&app->settings.experiment, method));
    assert_true(run_is_complete(run));
    return run;
}

double get_caption_variable(const AppState *app, const char *query)
{
    double value = NAN;
    assert_true(caption_get_variable(app, query, &value));
    assert_false(isnan(value));
    return value;
}

const KeyBinding *get_key_binding(int index)
{
    for (int i = -2; i < VIEW_COUNT; i++)
        for (const KeyBinding *binding = i == -2   ? default_keys
                                         : i == -1 ? lesson_keys
                                                   : view_get_table()[i]->keys;
             binding->key; binding++)
            if (index-- == 0)
                return binding;
    return nullptr;
}

void press_key(AppState *app, const char *key)
{
    session_handle_key(get_session(app), key);
    wait_for_results(app);
}

constexpr int SCREEN_SIZE = 12000;

bool is_number_on_screen(const AppState *app, double value, const char *unit)
{
    static const char digits[] = "0123456789";
    char screen[SCREEN_SIZE];
    render_screen(app, 160, 45, GLYPHS_ASCII, screen, sizeof screen);
    for (char *cursor = screen; *(cursor += strcspn(cursor, digits));) {
        const char *point = cursor + strspn(cursor, digits);
        const double resolution = pow(10, *point == '.' ? -(double)strspn(point + 1, digits) : 0);
        const double displayed = strtod(cursor, &cursor);
        if (displayed > 9.5 * resolution && fabs(displayed - fabs(value)) <= 0.501 * resolution &&
            string_starts_with(cursor, unit))
            return true;
    }
    return false;
}

void assert_on_screen(const AppState *app, Glyphs glyphs, const char *substring)
{
    char screen[SCREEN_SIZE];
    assert_contains(render_screen(app, 80, 24, glyphs, screen, sizeof screen), substring);
}

bool is_on_screen(const AppState *app, const char *substring)
{
    char screen[SCREEN_SIZE];
    return strstr(render_screen(app, 80, 24, GLYPHS_BRAILLE, screen, sizeof screen), substring);
}

DataFile *open_mat_file(const char *path, Error *error)
{
    ByteBuffer bytes;
    assert_true(file_read(path, 1e9, &bytes, error));
    Arena arena = {0};
    ByteBuffer arena_bytes = {memcpy(ARENA_NEW(&arena, char, bytes.size), bytes.data, bytes.size),
                              bytes.size};
    DataFile *data_file = data_file_detect(path, &arena_bytes, error);
    arena_adopt_blocks(&data_file->arena, arena);
    free(bytes.data);
    return data_file;
}

EstimatedPaths estimate_paths_from_atoms(Arena *arena, const Scene *scene,
                                         const Location *locations, const double complex *gains,
                                         int count)
{
    return estimate_paths(
        arena, &scene->data,
        &(SolverView){.atom_count = count, .locations = locations, .gains = gains}, nullptr);
}

Geometry *create_test_geometry(AntennaArray array, const Kernels *kernels)
{
    array = array_apply_defaults(array);
    Geometry *geometry =
        geometry_create(&array, &(CombinerConfig){0},
                        &(InitialDictionaryConfig){INITIALIZATION_SOBOL, array.antenna_count, 0},
                        (GridConfig){0, DEFAULT_GRID_BETA}, kernels);
    assert_non_null(geometry);
    return geometry;
}

AppState *create_app_from_variables(const TestMatVariable *variables, int count,
                                    const char *commands)
{
    char path[] = "recording-XXXXXX";
    close(mkstemp(path));
    mat_t *file = Mat_CreateVer(path, nullptr, MAT_FT_MAT5);
    for (const TestMatVariable *v = variables; v < variables + count; v++) {
        mat_complex_split_t parts = {v->re, v->im};
        matvar_t *variable = Mat_VarCreate(
            v->name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, (size_t[]){v->row_count, v->column_count},
            v->im ? (void *)&parts : v->re, v->im ? MAT_F_COMPLEX : 0);
        Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE);
        Mat_VarFree(variable);
    }
    Mat_Close(file);
    char line[256];
    assert_true(STRING_FORMAT(line, "input %s; methods ls; %s", path, commands));
    AppState *app = create_app_with_commands(line);
    unlink(path);
    return app;
}

bool is_diagnosed_worse_than_ls(const Run *run)
{
    Scene scene_without_channel = *run->plan.scene;
    scene_without_channel.has_channel = false;
    const double shrinkage = run_get_last_record(run)->hyperparameters.alpha /
                             observation_get_atom_energy(&scene_without_channel.data);
    return diagnose_run(
               run->records, run->record_count - 1, &scene_without_channel, run->plan.method,
               iterate_count_fitted_samples(&run->iterates[run->record_count - 1], shrinkage))
        .worse_than;
}

Location sample_random_location(RandomState *random, const AntennaArray *array)
{
    return (Location){.cos = 2 * random_sample_uniform(random) - 1,
                      .u = random_sample_uniform(random) / array->r_min};
}

double complex compute_reference_inner_product(const SplitMatrix *a, const SplitMatrix *b)
{
    double complex sum = 0;
    for (int i = 0; i < a->row_count; i++)
        sum += conj(split_vector_get_element(split_matrix_get_column(a, 0), i)) *
               split_vector_get_element(split_matrix_get_column(b, 0), i);
    return sum;
}

double compute_far_field_gain(const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    Arena arena = {0};
    const SplitMatrix w = beam_compute_far_field_weights(
        &arena, scene->data.geometry, &scene->channel, &scene->paths[0].location, 1);
    const double gain = beam_compute_gain(scene->data.geometry, &w, &scene->channel);
    arena_free(arena);
    return gain;
}

double complex compute_combiner_output(const Observation *data, int measurement, SplitVector x)
{
    const SplitVector w = split_matrix_get_column(&data->geometry->combiner.w, measurement);
    double complex sum = 0;
    for (int m = 0; m < data->antenna_count; m++)
        sum += conj(split_vector_get_element(w, m)) * split_vector_get_element(x, m);
    return sum;
}

double compute_active_norm_squared(const Run *run, int t, int user)
{
    const Observation *data = &run->plan.scene->data;
    const Iterate *iterate = &run->iterates[t];
    const int row_count = data->measurement_count;
    Arena arena = {0};
    const SplitMatrix a = split_matrix_create(&arena, data->antenna_count, 1);
    double complex *matrix =
        ARENA_NEW(&arena, double complex, get_matrix_offset(0, iterate->atom_count, row_count));
    double *values = ARENA_NEW(&arena, double, 2 * row_count);
    int count = 0;
    for (int q = 0; q < iterate->atom_count; q++)
        if (iterate_get_magnitude(iterate, q, user) > 0) {
            geometry_compute_steering(data->geometry,
                                      iterate->interleaved_by_user ? iterate->origins[q]
                                                                   : iterate[-1].locations[q],
                                      split_matrix_get_column(&a, 0));
            for (int r = 0; r < row_count; r++)
                matrix[get_matrix_offset(r, count, row_count)] =
                    data->geometry->combiner.present
                        ? compute_combiner_output(data, r, split_matrix_get_column(&a, 0))
                        : split_vector_get_element(split_matrix_get_column(&a, 0), r);
            count++;
        }
    LAPACKE_zgesvd(LAPACK_COL_MAJOR, 'N', 'N', row_count, count, matrix, row_count, values, nullptr,
                   1, nullptr, 1, values + row_count);
    const double norm = square(values[0]);
    arena_free(arena);
    return norm;
}
