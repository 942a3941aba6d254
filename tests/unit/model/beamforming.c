// Tests of beamforming gains against closed forms.
#include "../test_support.h"

#include "dlista/model/beamforming.h"

// The squared Fresnel integral |∫₀¹ exp(jπt²·r_F/8r) dt|², at broadside.
static double compute_fresnel_gain(double r)
{
    constexpr int STEP_COUNT = 1000;
    double complex sum = 0;
    for (int i = 0; i < STEP_COUNT; i++)
        sum += cexp(I * PI * square((i + 0.5) / STEP_COUNT) * 81.92 / (8 * r)) / STEP_COUNT;
    return compute_abs_squared(sum);
}

TEST(test_beamforming_far_field_gain_matches_the_fresnel_integral)
{
    static const double ranges[] = {80, 10, 3};
    AppState *app = create_app_with_commands("users 1; paths 1; methods ls; r-min 2; r-max 90");
    for (int i = 0; i < COUNT_OF(ranges); i++) {
        run_commands(app, short_string_format("path 1 1 0 %g", ranges[i]).text);
        const Geometry *geometry = app_get_scene(app)->data.geometry;
        const Location location = app_get_scene(app)->paths[0].location;
        Arena arena = {0};
        const double *fractions = beam_compute_energy_fractions(&arena, geometry, location, 0, 127);
        double total = 0;
        for (int beam = 0; beam <= 2 * 127; beam++)
            total += fractions[beam];
        assert_near(total, 1, 1e-4); // the DFT is unitary
        assert_near(fractions[127], compute_fresnel_gain(ranges[i]), 2e-3);
        assert_near(compute_far_field_gain(app), compute_fresnel_gain(ranges[i]), 2e-3);
        assert_int_equal(beam_count_significant_beams(geometry, location, location.u), 1);
        arena_free(arena);
    }
    destroy_app(app);
}

// With white error of power ε the gain is about 1/(1 + ε).
TEST(test_beamforming_ls_gain_matches_its_nmse)
{
    AppState *app = create_app_with_commands("users 1; snr -10; methods ls; view beams; last");
    const Scene *scene = app_get_scene(app);
    const double gain = beam_compute_gain(scene->data.geometry, &scene->data.ls, &scene->channel);
    assert_near(gain, 1 / (1 + scene_compute_nmse(scene, &scene->data.ls)), 0.04);
    assert_true(gain < 0.9);
    assert_on_screen(app, GLYPHS_BRAILLE, short_string_format("LS %.0f%%", 100 * gain).text);
    destroy_app(app);
}
