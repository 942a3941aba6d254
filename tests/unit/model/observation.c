// Tests of the noise variance estimate.
#include "../test_support.h"

TEST(test_observation_noise_estimate_is_unbiased_with_few_pilots)
{
    Arena arena = {0};
    Error error;
    AppState *app = create_app_with_commands("antennas 2048; users 4; pilots 6; snr 3; methods ls");
    Observation unknown_noise = app_get_scene(app)->data;
    unknown_noise.noise_variance = 0;
    assert_true(observation_derive_fields(&unknown_noise, &arena, &error));
    assert_near(unknown_noise.noise_variance / pow(10, -0.3), 1, 0.05);
    arena_free(arena);
    destroy_app(app);
}

// The pilots are orthogonal with ‖p‖² = N, and each row of y has N − K dimensions outside them.
TEST(test_observation_noise_estimate_is_the_mean_out_of_span_power)
{
    Arena arena = {0};
    Error error;
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "snr 7; methods ls");
    Observation unknown_noise = app_get_scene(app)->data;
    double out_of_span_energy = 0;
    for (int s = 0; s < 2; s++)
        for (int r = 0; r < 29; r++) {
            double complex matched[3] = {0};
            for (int n = 0; n < 7; n++) {
                const double complex y = unknown_noise.y[get_matrix_offset(r, 7 * s + n, 29)];
                out_of_span_energy += compute_abs_squared(y);
                for (int k = 0; k < 3; k++)
                    matched[k] += y * conj(unknown_noise.p[get_matrix_offset(k, n, 3)]);
            }
            out_of_span_energy -=
                (compute_abs_squared(matched[0]) + compute_abs_squared(matched[1]) +
                 compute_abs_squared(matched[2])) /
                7;
        }
    unknown_noise.noise_variance = 0;
    assert_true(observation_derive_fields(&unknown_noise, &arena, &error));
    assert_near(unknown_noise.noise_variance, out_of_span_energy / (29 * 2 * (7 - 3)), 1e-10);
    assert_near(unknown_noise.noise_variance / pow(10, -0.7), 1, 0.2);
    arena_free(arena);
    destroy_app(app);
}
