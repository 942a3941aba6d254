// Tests of CP-SBL and its covariance solvers.
#include "../test_support.h"

#include "dlista/methods/common/covariance.h"
#include "dlista/numeric/linalg.h"

#include <lapacke.h>

// Compares the iterative and the direct solution in the matrix's norm, as the solver's tolerance
// does.
static void check_solution(Covariance *covariance, CovarianceWork *work, const SplitMatrix *b,
                           Arena *arena)
{
    const SplitMatrix iterative = split_matrix_create(arena, b->row_count, 1);
    const SplitMatrix direct = split_matrix_create(arena, b->row_count, 1);
    const SplitMatrix image = split_matrix_create(arena, b->row_count, 1);
    Covariance factored = *covariance;
    factored.iterative = false;
    split_matrix_copy(&iterative, b);
    split_matrix_copy(&direct, b);
    assert_true(covariance_prepare_solver(covariance, work, 2) &&
                covariance_solve_system(covariance, work, &iterative));
    assert_false(work->factored);
    assert_true(covariance_prepare_solver(&factored, work, 2) &&
                covariance_solve_system(&factored, work, &direct));
    assert_true(work->factored);
    double complex product = 0;
    kernels_get_by_index(0)->add_scaled_vector(b->padded_length, -1,
                                               split_matrix_get_column(&direct, 0),
                                               split_matrix_get_column(&iterative, 0));
    grid_apply_covariance(covariance->grid, &work->grid, covariance->weights, covariance->spectra,
                          &iterative, &image);
    kernels_get_by_index(0)->correlate_columns(split_matrix_get_column(&iterative, 0), &image,
                                               &product);
    assert_true(creal(product) + 2 * split_matrix_compute_energy(&iterative) < 1e-4 * b->row_count);
}

TEST(test_covariance_conjugate_gradients_match_cholesky_as_weights_change)
{
    static const char *const scenes[] = {"antennas 128", "antennas 100; spacing 0.4",
                                         "antennas 128; measurements 70", "array 17x16"};
    for (int scene = 0; scene < COUNT_OF(scenes); scene++) {
        Arena arena = {0};
        AppState *app =
            create_app_with_commands(short_string_format("methods ls;%s", scenes[scene]).text);
        const Grid *grid = geometry_get_grid(app_get_scene(app)->data.geometry);
        const SplitMatrix b = make_random_columns(&arena, grid->combiner->measurement_count, 1);
        double *weights = ARENA_NEW(&arena, double, grid->atom_count);
        Covariance covariance = covariance_create(&arena, grid, 1, weights, 1);
        CovarianceWork work = covariance_create_work(&arena, grid);
        for (int round = 0; round < 6; round++) {
            for (int j = 0; j < grid->atom_count; j++)
                weights[j] = j % 150 == 0 || j % 101 == round ? 1e3 + 50 * j : 0.01 * (j % 9);
            covariance.is_up_to_date = false;
            check_solution(&covariance, &work, &b, &arena);
        }
        destroy_app(app);
        arena_free(arena);
    }
}

TEST(test_covariance_solve_fails_for_an_indefinite_matrix)
{
    Arena arena = {0};
    AppState *app = create_app_with_commands("methods ls; antennas 131");
    const Grid *grid = geometry_get_grid(app_get_scene(app)->data.geometry);
    const SplitMatrix b = make_random_columns(&arena, grid->combiner->measurement_count, 1);
    double *weights = ARENA_NEW(&arena, double, grid->atom_count);
    Covariance covariance = covariance_create(&arena, grid, 1, weights, 1);
    CovarianceWork work = covariance_create_work(&arena, grid);
    for (int j = 0; j < grid->atom_count; j++)
        weights[j] = j % 150 == 0 ? 1e3 : -7;
    assert_true(covariance_prepare_solver(&covariance, &work, 2));
    assert_false(covariance_solve_system(&covariance, &work, &b));
    destroy_app(app);
    arena_free(arena);
}

TEST(test_cp_sbl_iterative_result_is_independent_of_views_and_threads)
{
    AppState *app = create_app_with_commands("antennas 128; users 3; methods cp-sbl");
    RunPlan plan = run_plan_create(&app->run_manager.source, &app->settings.experiment,
                                   find_built_in_method("cp-sbl"));
    plan.thread_count = 3;
    Run *batch_run = run_plan_to_completion(&plan);
    assert_near(run_get_last_record(batch_run)->nmse,
                run_get_last_record(get_finished_run(app, "cp-sbl"))->nmse, 0);
    assert_true(get_caption_variable(app, "nmse end") < get_caption_variable(app, "ls") - 4);
    run_unref(batch_run);
    run_commands(app, "snr 70");
    assert_true(get_caption_variable(app, "nmse end") < -60);
    destroy_app(app);
}

TEST(test_cp_sbl_cholesky_fallback_result_is_independent_of_views)
{
    AppState *app = create_app_with_commands("array 17x16; users 1; snr 40; methods cp-sbl");
    const RunPlan plan = run_plan_create(&app->run_manager.source, &app->settings.experiment,
                                         find_built_in_method("cp-sbl"));
    Run *batch_run = run_plan_to_completion(&plan);
    assert_near(run_get_last_record(batch_run)->nmse,
                run_get_last_record(get_finished_run(app, "cp-sbl"))->nmse, 0);
    assert_true(get_caption_variable(app, "nmse end") < get_caption_variable(app, "ls"));
    run_unref(batch_run);
    destroy_app(app);
}

constexpr int MEASUREMENT_COUNT = 29;
constexpr int SUBCARRIER_COUNT = 2;

// One user's data, in the notation of docs/mathematics.md.
typedef struct {
    int atom_count;
    double v;
    double complex (*b)[MEASUREMENT_COUNT]; // Φ·B
    double complex z[SUBCARRIER_COUNT][MEASUREMENT_COUNT], n[SUBCARRIER_COUNT][MEASUREMENT_COUNT];
} NoiseSplit;

// Returns Σ‖e‖²/(2v) over the subcarriers, with e = C(C + 2vI)⁻¹(z + n) − (z − n).
static double compute_prediction_loss(const NoiseSplit *split, const double *w)
{
    double complex c[MEASUREMENT_COUNT][MEASUREMENT_COUNT] = {0}; // covariance C, column-major
    double complex shifted[MEASUREMENT_COUNT][MEASUREMENT_COUNT];
    double complex x[SUBCARRIER_COUNT][MEASUREMENT_COUNT];
    for (int r = 0; r < MEASUREMENT_COUNT; r++) {
        for (int i = 0; i < MEASUREMENT_COUNT; i++) {
            for (int j = 0; j < split->atom_count; j++)
                c[i][r] += w[j] * split->b[j][r] * conj(split->b[j][i]);
            shifted[i][r] = c[i][r] + (i == r ? 2 * split->v : 0);
        }
        for (int s = 0; s < SUBCARRIER_COUNT; s++)
            x[s][r] = split->z[s][r] + split->n[s][r];
    }
    assert_int_equal(LAPACKE_zposv(LAPACK_COL_MAJOR, 'L', MEASUREMENT_COUNT, SUBCARRIER_COUNT,
                                   shifted[0], MEASUREMENT_COUNT, x[0], MEASUREMENT_COUNT),
                     0);
    double loss = 0;
    for (int s = 0; s < SUBCARRIER_COUNT; s++)
        for (int r = 0; r < MEASUREMENT_COUNT; r++) {
            double complex e = split->n[s][r] - split->z[s][r];
            for (int i = 0; i < MEASUREMENT_COUNT; i++)
                e += c[i][r] * x[s][i];
            loss += compute_abs_squared(e) / (2 * split->v);
        }
    return loss;
}

// The first draw of n is used for the initial loss, and the second for the first step.
static NoiseSplit create_first_split(Arena *arena, const Observation *data, int user)
{
    const Grid *grid = geometry_get_grid(data->geometry);
    const SplitMatrix atom = split_matrix_create(arena, data->antenna_count, 1);
    NoiseSplit split = {.atom_count = grid->atom_count,
                        .v = data->noise_variance / data->pilot_count};
    split.b = (void *)ARENA_NEW(arena, double complex,
                                get_matrix_offset(0, grid->atom_count, MEASUREMENT_COUNT));
    for (int j = 0; j < grid->atom_count; j++) {
        grid_get_atom(grid, j, split_matrix_get_column(&atom, 0));
        for (int r = 0; r < MEASUREMENT_COUNT; r++)
            split.b[j][r] = compute_combiner_output(data, r, split_matrix_get_column(&atom, 0));
    }
    RandomState random = random_create_stream(data->seed, STREAM_SPLIT, user);
    for (int draw = 0; draw < 2; draw++)
        for (int s = 0; s < SUBCARRIER_COUNT; s++)
            for (int r = 0; r < MEASUREMENT_COUNT; r++) {
                split.n[s][r] = sqrt(split.v) * random_sample_gaussian(&random);
                split.z[s][r] = split_vector_get_element(
                    split_matrix_get_column(&data->z, user * SUBCARRIER_COUNT + s), r);
            }
    return split;
}

TEST(test_cp_sbl_step_matches_the_scaled_loss_gradient)
{
    const int user = 1;
    const double h = 1e-3;
    Arena arena = {0};
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "snr 3; methods cp-sbl");
    const Iterate *iterates = get_finished_run(app, "cp-sbl")->iterates;
    const NoiseSplit split = create_first_split(&arena, &app_get_scene(app)->data, user);
    double *w = ARENA_NEW(&arena, double, split.atom_count);
    const double initial_weight =
        0.1 * split.v * MEASUREMENT_COUNT /
        compute_norm_squared(get_matrix_offset(0, split.atom_count, MEASUREMENT_COUNT), split.b[0]);
    for (int j = 0; j < split.atom_count; j++)
        w[j] = initial_weight;
    int informative_count = 0; // steps with a magnitude between 0.01 and the clip limit 1
    for (int j = 0; j < split.atom_count; j += 7) {
        w[j] = initial_weight * exp(h);
        const double above = compute_prediction_loss(&split, w);
        w[j] = initial_weight * exp(-h);
        const double step =
            (compute_prediction_loss(&split, w) - above) / (2 * h) / sqrt(SUBCARRIER_COUNT);
        w[j] = initial_weight;
        assert_near(log(square(iterate_get_magnitude(&iterates[1], j, user)) / initial_weight),
                    clamp_double(step, -1, 1), 1e-5);
        informative_count += fabs(step) > 0.01 && fabs(step) < 1;
    }
    assert_true(informative_count >= 5);
    arena_free(arena);
    destroy_app(app);
}
