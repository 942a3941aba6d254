// Tests of the NMSE sums and their confidence interval.
#include "../test_support.h"

TEST(test_nmse_accumulator_ratio_excludes_diverged_trials)
{
    NmseAccumulator accumulator = {0};
    nmse_accumulator_add_trial(&accumulator, 1, 10, 0, false);
    nmse_accumulator_add_trial(&accumulator, 3, 90, 0, false);
    nmse_accumulator_add_trial(&accumulator, 1e9, 5, 0, true);
    const NmseSummary summary = nmse_accumulator_get_summary(&accumulator);
    assert_near(summary.nmse, 0.04, 1e-15);
    assert_true(summary.trial_count == 3 && summary.diverged_count == 1);
}

TEST(test_nmse_accumulator_interval_has_95_percent_coverage)
{
    RandomState random = random_create_stream((Seed){11, 0}, STREAM_PROBE, 0);
    int covered_count = 0;
    for (int experiment = 0; experiment < 1000; experiment++) {
        NmseAccumulator accumulator = {0};
        for (int trial = 0; trial < 100; trial++)
            nmse_accumulator_add_trial(&accumulator,
                                       0.1 * compute_abs_squared(random_sample_gaussian(&random)),
                                       0.5 + random_sample_uniform(&random), 0, false);
        const NmseSummary summary = nmse_accumulator_get_summary(&accumulator);
        covered_count += summary.low <= 0.1 && 0.1 <= summary.high;
    }
    assert_in_range(covered_count, 925, 975);
}

// With errors 1.01, 0.99 and otherwise 1, and unit energies, ln(high/nmse) is t times the standard
// error.
TEST(test_nmse_accumulator_interval_matches_students_t_table)
{
    const double published[] = {[2] = 12.706, [3] = 4.303, [4] = 3.182, [6] = 2.571, [11] = 2.228};
    for (int n = 2; n < COUNT_OF(published); n++) {
        NmseAccumulator accumulator = {0};
        for (int i = 0; i < n; i++)
            nmse_accumulator_add_trial(&accumulator,
                                       i == 0   ? 1.01
                                       : i == 1 ? 0.99
                                                : 1,
                                       1, 0, false);
        const double standard_error = sqrt(2e-4 / (n - 1) / n);
        if (published[n] > 0)
            assert_near(log(nmse_accumulator_get_summary(&accumulator).high) / standard_error,
                        published[n], 5e-3);
    }
}

TEST(test_nmse_accumulator_seconds_is_the_mean_over_all_merged_trials)
{
    NmseAccumulator accumulator = {0};
    NmseAccumulator other = {0};
    nmse_accumulator_add_trial(&accumulator, 1, 10, 0.5, false);
    nmse_accumulator_add_trial(&accumulator, 3, 90, 2, false);
    nmse_accumulator_add_trial(&other, 1e9, 5, 8, true);
    assert_near(nmse_accumulator_get_summary(&accumulator).seconds, 1.25, 1e-15);
    nmse_accumulator_merge_sums(&accumulator, &other);
    assert_near(nmse_accumulator_get_summary(&accumulator).seconds, 3.5, 1e-15);
}
