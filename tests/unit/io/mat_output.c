// Tests of --output.
#include "../test_support.h"

#include "dlista/io/mat_output.h"
#include "dlista/io/selector.h"

#include <matio.h>
#include <stdlib.h>
#include <unistd.h>

static Matrix read_variable(DataFile *data_file, const char *name)
{
    Error error;
    Matrix matrix;
    if (!select_signal(data_file, name, ANY_PAGES, true, &matrix, &error))
        fail_msg("%s", error.text);
    return matrix;
}

TEST(test_mat_output_round_trips_run_and_true_paths)
{
    char path[] = "output-XXXXXX";
    Error error;
    close(mkstemp(path));
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "iterations 9; methods dl-ista; path 1 2 0.25 17");
    Run *run = run_manager_get_finished_run(&app->run_manager, find_built_in_method("dl-ista"));
    assert_true(mat_output_write(path, &app->run_manager.source, &run, 1, &error));

    DataFile *data_file = open_mat_file(path, &error);
    const Iterate *last = &run->iterates[9];
    const EstimatedPath *first = &run_get_last_record(run)->estimates.items[0];
    const Matrix rows = read_variable(data_file, "dl_ista.paths");
    assert_near(creal(read_variable(data_file, "path_r").entries[get_matrix_offset(0, 1, 3)]), 17,
                1e-12);
    assert_near(creal(read_variable(data_file, "dl_ista.r").entries[5]) * last->locations[5].u, 1,
                1e-12);
    assert_near(creal(read_variable(data_file, "dl_ista.cos").entries[5]), last->locations[5].cos,
                0);
    const Matrix gains = read_variable(data_file, "dl_ista.gains");
    for (int k = 0; k < 3; k++)
        for (int s = 0; s < 2; s++) // the file has a page for each subcarrier
            assert_memory_equal(gains.entries + get_matrix_offset(0, 3 * s + k, 37),
                                last->gains + get_matrix_offset(0, 2 * k + s, 37),
                                37 * sizeof *last->gains);
    assert_near(creal(read_variable(data_file, "dl_ista.nmse").entries[9]),
                run_get_last_record(run)->nmse, 0);
    assert_near(creal(read_variable(data_file, "dl_ista.found").entries[9]),
                run_get_last_record(run)->score.found, 0);
    assert_true(rows.row_count == run_get_last_record(run)->estimates.count &&
                rows.column_count == 8);
    assert_near(creal(rows.entries[get_matrix_offset(0, 3, rows.row_count)]) * first->location.u, 1,
                1e-12);
    data_file_close(data_file);

    AppState *reloaded_app =
        create_app_with_commands(short_string_format("input %s; methods ls", path).text);
    for (int i = 0; i < 3 * 4; i++) {
        const Path *loaded = &app_get_scene(reloaded_app)->paths[i];
        assert_near(loaded->location.cos, app_get_scene(app)->paths[i].location.cos, 0);
        assert_near(loaded->location.u, app_get_scene(app)->paths[i].location.u, 1e-15);
        for (int s = 0; s < 2; s++)
            assert_near(cabs(loaded->gains[s] - app_get_scene(app)->paths[i].gains[s]), 0, 1e-6);
    }
    unlink(path);
    destroy_app(reloaded_app);
    destroy_app(app);
}

// Writes the scene, and returns the real part of the first entry of variable `name`, or NaN.
static double get_written_value(const AppState *app, const char *name)
{
    char path[] = "written-XXXXXX";
    Error error;
    close(mkstemp(path));
    assert_true(mat_output_write(path, &app->run_manager.source, nullptr, 0, &error));
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    matvar_t *loaded = Mat_VarRead(file, name);
    Mat_Close(file);
    unlink(path);
    double first = NAN;
    if (loaded)
        first = *(double *)(loaded->isComplex ? ((mat_complex_split_t *)loaded->data)->Re
                                              : loaded->data);
    Mat_VarFree(loaded);
    return first;
}

TEST(test_mat_output_writes_received_signal_and_noise_variance)
{
    const TestMatVariable file[] = {
        {"Y", 4, 2, (double[]){3, 1, 4, 1, 5, 9, 2, 6}, (double[]){2, 7, 1, 8, 2, 8, 1, 8}},
        {"P", 1, 2, (double[]){1, -1}, nullptr},
        {"noise", 1, 1, (double[]){0.04}, nullptr},
    };
    AppState *app = create_app_from_variables(file, COUNT_OF(file), "");
    assert_near(get_written_value(app, "Y"), 3, 0);
    assert_near(get_written_value(app, "noise"), 0.04, 0);
    assert_true(isnan(get_written_value(app, "rho")) && isnan(get_written_value(app, "H")));
    destroy_app(app);
}

// Every entry of H has magnitude 5, so an SNR of 60 dB gives ρ = 10⁶/25.
TEST(test_mat_output_scales_rho_to_input_channel)
{
    const TestMatVariable file[] = {{"H", 4, 1, (double[]){3, -4, 0, 5}, (double[]){4, 3, -5, 0}}};
    AppState *app = create_app_from_variables(file, COUNT_OF(file), "snr 60");
    assert_near(get_written_value(app, "H"), 3, 0);
    assert_near(get_written_value(app, "rho"), 40000, 1e-6);
    // The first pilot and the noise variance are both 1.
    assert_near(get_written_value(app, "Y"), 200 * 3, 4);
    destroy_app(app);
}
