// Tests of the Cramér-Rao bounds against independent computations.
#include "../test_support.h"

#include "dlista/model/crb.h"

#include <lapacke.h>
#include <stdlib.h>

TEST(test_crb_deviations_match_an_efficient_estimator)
{
    constexpr int DRAW_COUNT = 300;
    AppState *app = create_app_with_commands(
        "antennas 64; users 1; paths 1; snr 20; methods dl-ista-auto; path 1 1 0.3 20 1");
    CoordinateVector variance = {0};
    for (int seed = 1; seed <= DRAW_COUNT; seed++) {
        run_commands(app, short_string_format("seed %d", seed).text);
        const Run *run = get_finished_run(app, "dl-ista-auto");
        const Location found = run->iterates[run->record_count - 1].locations[0];
        variance.cos += square(found.cos - 0.3) / DRAW_COUNT;
        variance.depth += square(found.u - 1 / 20.0) / DRAW_COUNT;
    }
    CoordinateVector deviation;
    assert_true(crb_compute_path_deviations(app_get_scene(app), &deviation));
    assert_near(deviation.cos / sqrt(variance.cos), 1, 0.12);
    assert_near(deviation.depth / sqrt(variance.depth), 1, 0.12);
    destroy_app(app);
}

// For one far-field path at broadside, var(cos θ) = 6v/(|g|²·π²·(M² − 1)).
TEST(test_crb_single_path_matches_the_closed_form)
{
    AppState *app =
        create_app_with_commands("antennas 64; users 1; paths 1; methods ls; path 1 1 0 40 1");
    const Scene *scene = app_get_scene(app);
    CoordinateVector deviation;
    assert_true(crb_compute_path_deviations(scene, &deviation));
    assert_near(square(deviation.cos) * square(scene->paths[0].magnitude) * square(PI) *
                    (64 * 64 - 1) / (6 * scene->data.ls_noise[0]),
                1, 1e-3);
    destroy_app(app);
}

// The expected values are from the NumPy implementation, which inverts the full Fisher matrix.
TEST(test_crb_with_subcarriers_matches_the_full_fisher_matrix)
{
    static const struct {
        const char *name;
        double bound, deviation; // NMSE bound; deviation of the first path's cos θ
    } scenes[] = {{"wide-rectangle", 0.017718574280549643, 0.01717618483746526},
                  {"wide-lone", 0.006750585595090278, 0.00963219184206632}};
    const char *source = getenv("SOURCE");
    for (int i = 0; i < COUNT_OF(scenes); i++) {
        char commands[PATH_SIZE];
        CoordinateVector deviations[4];
        assert_true(STRING_FORMAT(commands, "methods ls; input %s/tests/data/arrays/%s.mat",
                                  source ? source : ".", scenes[i].name));
        AppState *app = create_app_with_commands(commands);
        assert_true(crb_compute_path_deviations(app_get_scene(app), deviations));
        assert_near(app_get_scene(app)->nmse_bound / scenes[i].bound, 1, 1e-6);
        assert_near(deviations[0].cos / scenes[i].deviation, 1, 1e-6);
        destroy_app(app);
    }
    AppState *app = create_app_with_commands("antennas 32; paths 3; subcarriers 4; methods ls");
    assert_near(crb_compute_channel_error(app_get_scene(app)) / (32 * 5 * 4),
                (3 + 3 * 4) / (10.0 * 20 * 32 * 4), 1e-15);
    destroy_app(app);
}

constexpr int ANTENNA_COUNT = 13;
constexpr int MEASUREMENT_COUNT = 9;
constexpr int USER_COUNT = 3;
constexpr int PILOT_COUNT = 5;
constexpr int PATH_COUNT = 2;
constexpr int UNKNOWN_COUNT = 4 * PATH_COUNT; // Re g, Im g, cos θ and 1/r of each path

// Returns h_m = Σ g·exp(−2πj·(r_m − r)/λ)/√M for antenna `m` of a half-wavelength uniform linear
// array.
static double complex compute_channel_entry(const double *unknowns, double wavelength, int m)
{
    const double x = (m - (ANTENNA_COUNT - 1) / 2.0) * wavelength / 2;
    double complex sum = 0;
    for (const double *path = unknowns; path < unknowns + UNKNOWN_COUNT; path += 4) {
        const double r = 1 / path[3];
        const double distance = sqrt(r * r + x * x - 2 * r * x * path[2]);
        sum += (path[0] + I * path[1]) * cexp(-2 * PI * I * (distance - r) / wavelength);
    }
    return sum / sqrt(ANTENNA_COUNT);
}

// Returns one user's bound trace(F⁻¹·Re(JᴴJ)), where J is the Jacobian of h by central differences
// and F = 2·Re((Φ·J)ᴴ·Φ·J)/variance is the full Fisher matrix. `w` is Φᴴ, column-major.
static double compute_reference_bound(double *unknowns, double wavelength, const double complex *w,
                                      double variance)
{
    const double step = 1e-5;
    double complex jacobian[UNKNOWN_COUNT][ANTENNA_COUNT];
    double complex combined[UNKNOWN_COUNT][MEASUREMENT_COUNT] = {};
    for (int i = 0; i < UNKNOWN_COUNT; i++)
        for (int m = 0; m < ANTENNA_COUNT; m++) {
            const double value = unknowns[i];
            unknowns[i] = value + step;
            const double complex upper = compute_channel_entry(unknowns, wavelength, m);
            unknowns[i] = value - step;
            jacobian[i][m] = (upper - compute_channel_entry(unknowns, wavelength, m)) / (2 * step);
            unknowns[i] = value;
            for (int r = 0; r < MEASUREMENT_COUNT; r++)
                combined[i][r] += conj(w[r * ANTENNA_COUNT + m]) * jacobian[i][m];
        }
    double information[UNKNOWN_COUNT * UNKNOWN_COUNT] = {};
    double gram[UNKNOWN_COUNT * UNKNOWN_COUNT] = {};
    for (int i = 0; i < UNKNOWN_COUNT; i++)
        for (int j = 0; j < UNKNOWN_COUNT; j++) {
            for (int r = 0; r < MEASUREMENT_COUNT; r++)
                information[i * UNKNOWN_COUNT + j] +=
                    2 * creal(conj(combined[i][r]) * combined[j][r]) / variance;
            for (int m = 0; m < ANTENNA_COUNT; m++)
                gram[i * UNKNOWN_COUNT + j] += creal(conj(jacobian[i][m]) * jacobian[j][m]);
        }
    assert_int_equal(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', UNKNOWN_COUNT, UNKNOWN_COUNT, information,
                                   UNKNOWN_COUNT, gram, UNKNOWN_COUNT),
                     0);
    double trace = 0;
    for (int i = 0; i < UNKNOWN_COUNT; i++)
        trace += gram[i * UNKNOWN_COUNT + i];
    return trace;
}

// Orthogonal pilots with amplitudes c_k give user k the noise variance σ²/(N·c_k²).
TEST(test_crb_with_hybrid_combining_uses_the_noise_variance_of_each_user)
{
    const double amplitudes[USER_COUNT] = {0.7, 1.9, 0.3};
    const double snr_db = 7;
    const AntennaArray array = array_apply_defaults(
        (AntennaArray){.antenna_count = ANTENNA_COUNT, .spacing = 0.5, .r_min = 10, .r_max = 40});
    double unknowns[USER_COUNT][UNKNOWN_COUNT] = {{1.1, -0.4, -0.62, 0.031, 0.3, 0.8, 0.17, 0.083},
                                                  {-0.6, 0.9, 0.44, 0.052, 1.7, 0.2, -0.21, 0.027},
                                                  {0.5, 1.3, 0.73, 0.094, -1.2, -0.7, 0.06, 0.045}};
    double complex w[MEASUREMENT_COUNT * ANTENNA_COUNT];
    double complex pilots[PILOT_COUNT * USER_COUNT];
    double complex channel[USER_COUNT * ANTENNA_COUNT];
    Location locations[USER_COUNT * PATH_COUNT];
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PROBE, 0);
    for (int i = 0; i < COUNT_OF(w); i++)
        w[i] = random_sample_gaussian(&random);
    double expected = 0;
    for (int k = 0; k < USER_COUNT; k++) {
        for (int n = 0; n < PILOT_COUNT; n++)
            pilots[n * USER_COUNT + k] = amplitudes[k] * cexp(2 * PI * I * k * n / PILOT_COUNT);
        for (int m = 0; m < ANTENNA_COUNT; m++)
            channel[k * ANTENNA_COUNT + m] =
                compute_channel_entry(unknowns[k], array.wavelength, m);
        for (int l = 0; l < PATH_COUNT; l++)
            locations[k * PATH_COUNT + l] =
                (Location){.cos = unknowns[k][4 * l + 2], .u = unknowns[k][4 * l + 3]};
        const double variance = pow(10, -snr_db / 10) / (PILOT_COUNT * square(amplitudes[k]));
        expected += compute_reference_bound(unknowns[k], array.wavelength, w, variance);
    }

    // The import normalises H, but the bound on ‖Ĥ − H‖² is independent of the gains' scale.
    const InputData input = {.antenna_count = ANTENNA_COUNT,
                             .path_count = PATH_COUNT,
                             .channel = channel,
                             .p = pilots,
                             .locations = locations};
    const SceneConfig config = {.user_count = USER_COUNT,
                                .path_count = PATH_COUNT,
                                .pilot_count = PILOT_COUNT,
                                .subcarrier_count = 1,
                                .snr = snr_db,
                                .input_data = &input};
    Geometry *geometry =
        geometry_create(&array, &(CombinerConfig){MEASUREMENT_COUNT, w, 0},
                        &(InitialDictionaryConfig){.atom_count = ANTENNA_COUNT},
                        (GridConfig){.beta = DEFAULT_GRID_BETA}, kernels_select_best());
    Error error;
    Scene *scene = scene_create(geometry, &config, &error);
    assert_non_null(scene);
    assert_near(crb_compute_channel_error(scene) / expected, 1, 1e-6);
    scene_unref(scene);
    geometry_unref(geometry);
}
