// Tests of the combiner's products and noise gain.
#include "../test_support.h"

TEST(test_combiner_adjoint_and_pseudoinverse_are_consistent)
{
    Arena arena = {0};
    const Combiner combiner = combiner_create(
        &arena, &(CombinerConfig){.measurement_count = 11, .seed = 3}, 21, kernels_select_best());
    const SplitMatrix x = make_random_columns(&arena, 21, 1);
    const SplitMatrix y = make_random_columns(&arena, 11, 1);
    const SplitMatrix combined = split_matrix_create(&arena, 11, 1);
    const SplitMatrix adjoint_image = split_matrix_create(&arena, 21, 1);
    combiner_apply_forward(&combiner, &x, &combined);
    combiner_apply_adjoint(&combiner, &y, &adjoint_image);
    assert_true(cabs(compute_reference_inner_product(&y, &combined)) > 0.1);
    assert_near(cabs(compute_reference_inner_product(&y, &combined) -
                     compute_reference_inner_product(&adjoint_image, &x)),
                0, 1e-12);
    assert_near(combiner.mean_antenna_weight, 11.0 / 21, 1e-12);

    double complex scratch[11];
    split_matrix_clear(&adjoint_image);
    combiner_add_pseudoinverse(&combiner, 1, split_matrix_get_column(&y, 0),
                               split_matrix_get_column(&adjoint_image, 0), scratch);
    combiner_apply_forward(&combiner, &adjoint_image, &combined);
    assert_near(split_matrix_compute_distance_squared(&combined, &y), 0, 1e-20);
    arena_free(arena);
}

// ΦΦᴴ = [1 1; 1 5], whose inverse has the trace 6/4.
TEST(test_combiner_noise_gain_is_the_trace_of_the_inverse_gram_matrix)
{
    Arena arena = {0};
    const double complex w[] = {1, 0, 0, 1, 2 * I, 0};
    assert_near(
        combiner_create(&arena, &(CombinerConfig){2, w, 0}, 3, kernels_select_best()).noise_gain,
        1.5, 1e-12);
    arena_free(arena);
}
