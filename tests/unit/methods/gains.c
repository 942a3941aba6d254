// Tests of the soft threshold.
#include "../test_support.h"

#include "dlista/methods/common/gains.h"

TEST(test_gains_soft_threshold_shrinks_magnitude_and_preserves_phase)
{
    assert_near(cabs((3 + 4 * I) * compute_soft_threshold_factor(25, 1) - (2.4 + 3.2 * I)), 0,
                1e-15);
    assert_near(compute_soft_threshold_factor(25, 5), 0, 0);
    assert_near(compute_soft_threshold_factor(0, 0), 0, 0);
    assert_near(compute_soft_threshold_factor(4, 0), 1, 0);
}

TEST(test_gains_threshold_applies_jointly_to_subcarriers)
{
    Arena arena = {0};
    Gains gains = gains_create(&arena, 1, &(Observation){.user_count = 2, .subcarrier_count = 2});
    gains_set_values(&gains, (double complex[]){3, 4 * I, 2, -2});
    gains_begin_iteration(&gains, 0);
    gains_apply_prox(&gains, 1, 4);
    assert_near(cabs(gains.current[0] - 0.6) + cabs(gains.current[1] - 0.8 * I), 0, 1e-15);
    assert_near(cabs(gains.current[2]) + cabs(gains.current[3]), 0, 0);
    assert_near(gains.sum, 1, 1e-15);
    assert_near(gains.unthresholded_energies[1], 8, 0);
    arena_free(arena);
}
