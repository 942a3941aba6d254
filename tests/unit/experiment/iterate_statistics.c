// Tests of iterate statistics against analytically derived values.
#include "../test_support.h"

#include "dlista/experiment/iterate_statistics.h"

TEST(test_iterate_statistics_count_atoms_and_fitted_samples)
{
    const float magnitudes[] = {1, 0, 3, 0, 0, 0, 0, 0, 7, 0};
    // K = 2 and S = 4: the norms are 2, 6 and 14, of which the threshold 2 leaves 1/2, 3/4 and 7/8.
    Iterate iterate = {.atom_count = 5,
                       .user_count = 2,
                       .magnitudes = magnitudes,
                       .estimate = {.row_count = 3, .column_count = 8}};
    const double expected = (3 + 7 * (0.5 + 0.75 + 0.875)) / 2 / 8;
    assert_near(iterate_count_atoms_per_user(&iterate), 1.5, 0);
    assert_near(iterate_count_fitted_samples(&iterate, 2), expected, 1e-12);
    iterate.on_grid = true;
    assert_near(iterate_count_fitted_samples(&iterate, 2), expected * 3 / 5, 1e-12);
    iterate.estimate.row_count = 11;
    assert_near(iterate_count_fitted_samples(&iterate, 2), expected, 1e-12);
    iterate.estimate.row_count = 3;
    iterate.interleaved_by_user = true;
    assert_near(iterate_count_atoms_per_user(&iterate), 1, 0);
    assert_near(iterate_count_fitted_samples(&iterate, 2), (4 + 7 * (0.5 + 0.75)) / 2 / 8, 1e-12);
    iterate.has_variances = true;
    assert_near(iterate_count_fitted_samples(&iterate, 2), 0, 0);
}

TEST(test_iterate_statistics_boundary_fractions_are_energy_weighted)
{
    const AntennaArray array = {.r_min = 4, .r_max = 32};
    const Location locations[] = {{.u = 1 / 4.0}, {.u = 1 / 9.0}, {.u = 1 / 32.0}};
    const Iterate iterate = {
        .atom_count = 3, .user_count = 1, .locations = locations, .magnitudes = (float[]){2, 3, 5}};
    assert_near(iterate_compute_boundary_fractions(&iterate, &array).near, 4 / 38.0, 1e-12);
    assert_near(iterate_compute_boundary_fractions(&iterate, &array).far, 25 / 38.0, 1e-12);
}

// With one path per user, an estimate c·h has the error |1 − c|²·‖h‖², of which
// max(0, 1 − Re c)²·‖h‖² is shrinkage.
TEST(test_iterate_statistics_shrinkage_is_the_error_along_the_true_gains)
{
    const double complex factors[] = {0.7 + 0.2 * I, 1.3, 0.4 - 0.5 * I};
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "paths 1; methods ls");
    const Scene *scene = app_get_scene(app);
    Arena arena = {0};
    const Iterate iterate = {.estimate = split_matrix_create(&arena, 37, 6)};
    double shrinkage_energy = 0;
    double error_energy = 0;
    for (int c = 0; c < 6; c++)
        for (int m = 0; m < 37; m++) {
            const double complex h =
                split_vector_get_element(split_matrix_get_column(&scene->channel, c), m);
            split_vector_set_element(split_matrix_get_column(&iterate.estimate, c), m,
                                     factors[c / 2] * h);
            shrinkage_energy += compute_abs_squared(fmax(0, 1 - creal(factors[c / 2])) * h);
            error_energy += compute_abs_squared((1 - factors[c / 2]) * h);
        }
    assert_near(iterate_compute_shrinkage_fraction(&iterate, scene),
                shrinkage_energy / error_energy, 1e-9);
    arena_free(arena);
    destroy_app(app);
}
