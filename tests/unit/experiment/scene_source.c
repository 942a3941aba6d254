// Tests of scenes built from settings and files.
#include "../test_support.h"

// One far-field path at broadside has a = (1, 1, 1, 1)/2, so that Wᴴa = (1, (1 − j)/2). With the
// gain 2 + 4j, the measurements are (2 + 4j, 3 + j) times each pilot.
TEST(test_scene_source_fits_true_gains_through_the_combiner)
{
    const TestMatVariable file[] = {
        {"Y", 2, 3, (double[]){2, 3, -2, -3, 2, 3}, (double[]){4, 1, -4, -1, 4, 1}},
        {"P", 1, 3, (double[]){1, -1, 1}, nullptr},
        {"W", 4, 2, (double[]){1, 1, 0, 0, 0, 0, 1, 0}, (double[]){0, 0, 0, 0, 0, 0, 0, 1}},
        {"noise", 1, 1, (double[]){0.01}, nullptr},
        {"path_cos", 1, 1, (double[]){0}, nullptr},
        {"path_r", 1, 1, (double[]){1e12}, nullptr},
    };
    AppState *app = create_app_from_variables(file, COUNT_OF(file), "");
    assert_int_equal(app_get_scene(app)->path_count, 1);
    assert_near(creal(app_get_scene(app)->paths[0].gains[0]), 2, 1e-6);
    assert_near(cimag(app_get_scene(app)->paths[0].gains[0]), 4, 1e-6);
    destroy_app(app);
}

TEST(test_scene_source_accepts_unequal_path_counts)
{
    constexpr int M = 37;
    constexpr int K = 3;
    constexpr int L = 3;
    double cos[K * L] = {-0.6, 0.3, 0.7, NAN, -0.2, 0.1, NAN, 0.8, NAN};
    double r[K * L] = {14, 19, 23, NAN, 31, 12, NAN, 17, NAN};
    double re[M * K] = {0};
    double im[M * K] = {0};
    AppState *geometry_app = create_app_with_commands("antennas 37; methods ls");
    Arena arena = {0};
    const SplitMatrix a = split_matrix_create(&arena, M, 1);
    for (int i = 0; i < K * L; i++) {
        if (isnan(cos[i]))
            continue;
        geometry_compute_steering(app_get_scene(geometry_app)->data.geometry,
                                  (Location){.cos = cos[i], .u = 1 / r[i]},
                                  split_matrix_get_column(&a, 0));
        for (int m = 0; m < M; m++) {
            re[i % K * M + m] += (1 + 0.1 * i) * split_matrix_get_column(&a, 0).re[m];
            im[i % K * M + m] += (1 + 0.1 * i) * split_matrix_get_column(&a, 0).im[m];
        }
    }
    const TestMatVariable file[] = {
        {"H", M, K, re, im}, {"path_cos", K, L, cos, nullptr}, {"path_r", K, L, r, nullptr}};
    AppState *app = create_app_from_variables(
        file, COUNT_OF(file), "snr 40; pilots 7; methods dl-ista-auto; last; user 3");
    const Scene *scene = app_get_scene(app);
    assert_int_equal(scene->path_count, 6);
    assert_int_equal(scene->paths[4].user, 2);
    assert_near(scene->paths[5].location.cos, 0.1, 0);
    assert_near(scene->paths[5].magnitude / scene->paths[0].magnitude, 1.5, 1e-6);
    assert_true(scene->unexplained_fraction < 1e-12);
    assert_near(scene->nmse_bound, 6 * 2 / (1e4 * 7 * M * K), 1e-12); // four real unknowns per path
    assert_int_equal(run_get_last_record(get_finished_run(app, "dl-ista-auto"))->score.arrived, 6);
    assert_true(is_on_screen(app, " 2/2"));
    run_commands(app, "measurements 29; user 1");
    assert_true(app_get_scene(app)->nmse_bound > 6 * 2 / (1e4 * 7 * M * K));
    assert_true(is_on_screen(app, " 1/1"));
    arena_free(arena);
    destroy_app(geometry_app);
    destroy_app(app);
}

TEST(test_scene_source_creates_a_distinct_scene_per_trial)
{
    Error error;
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
    double energies[8];
    for (int trial = 0; trial < COUNT_OF(energies); trial++) {
        Scene *scene = source_create_trial_scene(&app->run_manager.source, trial,
                                                 &(DefaultHyperparameters){0}, &error);
        energies[trial] = scene->channel_energy;
        for (int earlier = 0; earlier < trial; earlier++)
            assert_true(energies[earlier] != energies[trial]);
        scene_unref(scene);
    }
    assert_near(energies[0], app_get_scene(app)->channel_energy, 0);
    destroy_app(app);
}
