// Tests of the results that the presets are documented to give.
#include "../test_support.h"

typedef struct {
    double dl_ista, p_sigw, cp_sbl; // mean NMSE; cp_sbl is NaN unless it was requested
} PaperPoint;

// Runs the first trials of the paper preset with `commands`, and asserts that DL-ISTA is below
// P-SIGW, P-OMP and ISTA. The methods share their scenes, so few trials suffice for their ratios.
static PaperPoint run_paper_point(const char *commands, bool includes_cp_sbl)
{
    Error error;
    AppState *app = create_app_with_commands("preset paper; methods ls; trials 8");
    run_commands(app, commands);
    Experiment experiment = app->settings.experiment;
    static const char *const names[] = {"dl-ista", "p-sigw", "p-omp", "ista", "cp-sbl"};
    experiment.methods.count = includes_cp_sbl ? 5 : 4;
    for (int i = 0; i < experiment.methods.count; i++)
        experiment.methods.items[i] = find_built_in_method(names[i]);
    Sweep *sweep = sweep_create(&experiment, (IntPair){0}, 2, &error);
    assert_non_null(sweep);
    task_run(&sweep->batch.task);
    const SweepRow row = sweep_get_row(sweep, 0);
    task_unref(&sweep->batch.task);
    destroy_app(app);
    for (int i = 1; i < 4; i++)
        assert_true(row.methods[0].nmse < row.methods[i].nmse);
    return (PaperPoint){row.methods[0].nmse, row.methods[1].nmse,
                        includes_cp_sbl ? row.methods[4].nmse : NAN};
}

TEST(test_preset_paper_reproduces_six_statements_of_the_paper)
{
    const PaperPoint defaults = run_paper_point("vary snr; values 10", false);
    const PaperPoint low_snr = run_paper_point("vary snr; values -10", true);
    const PaperPoint high_snr = run_paper_point("vary snr; values 20", true);
    const PaperPoint few_antennas = run_paper_point("vary antennas; values 64", false);
    const PaperPoint few_pilots = run_paper_point("vary pilots; values 5", true);
    const PaperPoint many_pilots = run_paper_point("vary pilots; values 95", true);
    const PaperPoint one_path = run_paper_point("vary paths; values 1", false);
    const PaperPoint many_paths = run_paper_point("vary paths; values 10", false);

    // At 20 dB, DL-ISTA is about 40% below P-SIGW.
    assert_near(1 - high_snr.dl_ista / high_snr.p_sigw, 0.4, 0.15);
    // The absolute gap to P-SIGW narrows as M grows.
    const double default_gap = defaults.p_sigw - defaults.dl_ista;
    assert_true(few_antennas.p_sigw - few_antennas.dl_ista > 1.5 * default_gap);
    // The gap is small at L = 1, and grows with L.
    assert_true(one_path.p_sigw - one_path.dl_ista < 0.2 * default_gap);
    assert_true(many_paths.p_sigw - many_paths.dl_ista > 1.2 * default_gap);
    // DL-ISTA is close to CP-SBL at small N, and below it at large N.
    assert_near(convert_to_db(few_pilots.dl_ista / few_pilots.cp_sbl), 0, 1);
    assert_true(many_pilots.dl_ista < many_pilots.cp_sbl);
    // CP-SBL saturates: it is ahead at −10 dB, and behind at 20 dB.
    assert_true(low_snr.cp_sbl < low_snr.dl_ista && high_snr.cp_sbl > high_snr.dl_ista);
}

TEST(test_preset_classroom_paths_arrive_one_at_a_time_and_remain)
{
    AppState *app = create_app_with_commands("preset classroom; methods dl-ista; last");
    int previous_count = 0;
    for (int t = 0; t <= 60; t++) {
        const int count = (int)get_caption_variable(app, short_string_format("arrived %d", t).text);
        assert_true(count == previous_count || (t > 0 && count == previous_count + 1));
        previous_count = count;
    }
    assert_int_equal(previous_count, 3);
    destroy_app(app);
}
