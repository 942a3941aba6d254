// Tests of simulated scenes.
#include "../test_support.h"

#include "dlista/model/crb.h"

TEST(test_scene_snr_rescales_the_noise_and_preserves_the_channel)
{
    AppState *high_snr =
        create_app_with_commands(DISTINCT_SIZES_SCENE "measurements auto; methods ls; snr 20");
    AppState *low_snr =
        create_app_with_commands(DISTINCT_SIZES_SCENE "measurements auto; methods ls; snr 0");
    assert_near(split_matrix_compute_distance_squared(&app_get_scene(high_snr)->channel,
                                                      &app_get_scene(low_snr)->channel),
                0, 0);
    assert_near(get_caption_variable(low_snr, "ls") - get_caption_variable(high_snr, "ls"), 20,
                1e-9);
    destroy_app(high_snr);
    destroy_app(low_snr);
}

TEST(test_scene_first_subcarrier_equals_the_narrowband_scene)
{
    AppState *narrow =
        create_app_with_commands("antennas 24; measurements 16; users 2; methods ls");
    AppState *wide = create_app_with_commands(
        "antennas 24; measurements 16; users 2; methods ls; subcarriers 3");
    const Scene *narrowband = app_get_scene(narrow);
    const Scene *wideband = app_get_scene(wide);
    assert_memory_equal(narrowband->data.y, wideband->data.y,
                        observation_count_samples(&narrowband->data) * sizeof *narrowband->data.y);
    for (int i = 0; i < narrowband->path_count; i++) {
        const double complex *g = wideband->paths[i].gains;
        assert_near(wideband->paths[i].location.u, narrowband->paths[i].location.u, 0);
        assert_near(wideband->paths[i].magnitude, narrowband->paths[i].magnitude, 1e-12);
        assert_near(cabs(g[2] / g[1] - g[1] / g[0]), 0, 1e-12);
        assert_true(cabs(g[1] - g[0]) > 1e-3);
    }
    destroy_app(narrow);
    destroy_app(wide);
}

TEST(test_scene_subcarrier_noise_is_independent_with_the_configured_variance)
{
    AppState *app =
        create_app_with_commands("antennas 64; users 2; subcarriers 16; snr -60; methods ls");
    const Observation *data = &app_get_scene(app)->data;
    const SplitMatrix first = split_matrix_slice(&data->z, 0, 1);
    const SplitMatrix second = split_matrix_slice(&data->z, 1, 1);
    assert_near(data->out_of_span_energy / (64 * 16 * 18) / data->noise_variance, 1, 0.03);
    assert_near(split_matrix_compute_inner_product(&first, &second) /
                    split_matrix_compute_energy(&first),
                0, 0.3);
    assert_near(split_matrix_compute_distance_squared(&data->ls, &app_get_scene(app)->channel) /
                    crb_compute_ls_error(data),
                1, 0.07);
    destroy_app(app);
}
