// Exact sums over trials, and the confidence interval of their NMSE.
#include "dlista/experiment/nmse_accumulator.h"

#include "dlista/util/common.h"

void nmse_accumulator_add_trial(NmseAccumulator *accumulator, double error, double energy,
                                double seconds, bool diverged)
{
    const double terms[] = {error, energy, error * error, error * energy, energy * energy};
    accumulator->trial_count++;
    accumulator->diverged_count += diverged;
    for (int i = 0; !diverged && i < COUNT_OF(terms); i++)
        exact_sum_add_term(&accumulator->sums[i], terms[i]);
    exact_sum_add_term(&accumulator->sums[SUM_SECONDS], seconds);
}

static void merge_sum(ExactSum *sum, const ExactSum *other)
{
    for (int limb = 0; limb < EXACT_SUM_LIMB_COUNT; limb++)
        exact_sum_add_term(sum, exact_sum_get_limb_value(other, limb));
}

void nmse_accumulator_merge_sums(NmseAccumulator *accumulator, const NmseAccumulator *other)
{
    accumulator->trial_count += other->trial_count;
    accumulator->diverged_count += other->diverged_count;
    merge_sum(&accumulator->found_count, &other->found_count);
    merge_sum(&accumulator->arrived_count, &other->arrived_count);
    merge_sum(&accumulator->path_count, &other->path_count);
    for (int i = 0; i < SUM_COUNT; i++)
        merge_sum(&accumulator->sums[i], &other->sums[i]);
}

// The 97.5% quantile of Student's t, by the Cornish-Fisher series for 3 or more degrees of freedom.
static double compute_t_quantile(int degrees_of_freedom)
{
    const double n = degrees_of_freedom;
    return degrees_of_freedom == 1 ? 12.706
           : degrees_of_freedom == 2
               ? 4.303
               : 1.959964 + (2.372272 + (2.822499 + (2.555850 + 1.589534 / n) / n) / n) / n;
}

// The delta method on ln(Σe/Σh), which keeps the interval positive.
NmseSummary nmse_accumulator_get_summary(const NmseAccumulator *accumulator)
{
    const int n = accumulator->trial_count - accumulator->diverged_count;
    double sum[SUM_COUNT];
    for (int i = 0; i < SUM_COUNT; i++)
        sum[i] = exact_sum_get_value(&accumulator->sums[i]);
    const double ratio = n > 0 ? sum[SUM_E] / sum[SUM_H] : nan("");
    const double squared_deviation_sum =
        fmax(0, sum[SUM_EE] - 2 * ratio * sum[SUM_EH] + square(ratio) * sum[SUM_HH]);
    const double interval_factor = n > 1
                                       ? exp(compute_t_quantile(n - 1) *
                                             sqrt(squared_deviation_sum * n / (n - 1)) / sum[SUM_E])
                                       : nan("");
    return (NmseSummary){.trial_count = accumulator->trial_count,
                         .diverged_count = accumulator->diverged_count,
                         .nmse = ratio,
                         .low = ratio / interval_factor,
                         .high = ratio * interval_factor,
                         .seconds = sum[SUM_SECONDS] / accumulator->trial_count,
                         .found = exact_sum_get_value(&accumulator->found_count) /
                                  exact_sum_get_value(&accumulator->path_count),
                         .arrived = exact_sum_get_value(&accumulator->arrived_count) /
                                    exact_sum_get_value(&accumulator->path_count)};
}
