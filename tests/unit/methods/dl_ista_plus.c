// Tests of DL-ISTA+.
#include "../test_support.h"

TEST(test_dl_ista_plus_outperforms_momentum_with_hybrid_combining)
{
    AppState *app =
        create_app_with_commands("antennas 96; measurements 48; users 2; paths 3; methods "
                                 "dl-ista,dl-ista-plus; mu 1x; alpha 0.447x"); // the paper's α
    const double nmse_without_momentum = get_caption_variable(app, "nmse dl-ista end");
    run_commands(app, "momentum on");
    assert_true(get_caption_variable(app, "nmse dl-ista end") < nmse_without_momentum - 3);
    assert_true(get_caption_variable(app, "nmse dl-ista-plus end") <
                get_caption_variable(app, "nmse dl-ista end"));
    destroy_app(app);
}

TEST(test_dl_ista_plus_alpha_decays_to_the_noise_floor)
{
    AppState *app = create_app_with_commands("antennas 32; users 1; methods dl-ista-plus");
    const Run *run = get_finished_run(app, "dl-ista-plus");
    assert_near(run->records[3].diagnostics.alpha / run->records[2].diagnostics.alpha, 0.9, 1e-12);
    assert_near(run_get_last_record(run)->diagnostics.alpha, 3 * sqrt(0.1 * 20), 1e-12);
    destroy_app(app);
}

// Until a step is halved, every user has μ = 0.1·1.3^t/n, and orthogonal pilots make c = N.
TEST(test_dl_ista_plus_stability_matches_an_svd)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista-plus; view diagnostics");
    const Run *run = get_finished_run(app, "dl-ista-plus");
    for (int t = 1; t <= 2; t++) {
        const StepDiagnostics *step = &run->records[t].diagnostics;
        const double mu = 0.1 * pow(1.3, t) / (7 * 29 / 37.0);
        double maximum = 0;
        for (int k = 0; k < 3; k++)
            maximum = fmax(maximum, compute_active_norm_squared(run, t, k));
        assert_near(step->mu, mu, 1e-12);
        assert_near(step->stability / (mu * 7 * maximum), 1, 2e-3);
    }
    destroy_app(app);
}

// The curvature along the move tends to 0 as the atom converges, but δ is a ratio and does not.
TEST(test_dl_ista_plus_moves_atoms_until_convergence)
{
    AppState *app =
        create_app_with_commands("antennas 37; users 1; paths 1; snr 20; iterations 60; "
                                 "methods dl-ista-plus; path 1 1 0.31 14 1");
    const Run *run = get_finished_run(app, "dl-ista-plus");
    assert_int_equal(run->record_count, 61);
    for (int t = 1; t < run->record_count; t++)
        assert_true(run->records[t].diagnostics.delta > 0);
    destroy_app(app);
}
