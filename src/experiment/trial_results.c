// A sorted list of trial results, and its quantiles.
#include "dlista/experiment/trial_results.h"

#include "dlista/util/order_statistic.h"

#include <stdlib.h>

bool trial_results_insert_result(TrialResults *results, TrialResult result)
{
    if (results->count == results->capacity) {
        const int capacity = 2 * results->capacity + 16;
        TrialResult *items = realloc(results->items, (size_t)capacity * sizeof *items);
        if (!items)
            return false;
        *results = (TrialResults){items, results->count, capacity};
    }
    int index = results->count++;
    for (; index > 0 && results->items[index - 1].trial > result.trial; index--)
        results->items[index] = results->items[index - 1];
    results->items[index] = result;
    return true;
}

void trial_results_destroy(TrialResults *results)
{
    free(results->items);
    *results = (TrialResults){0};
}

static double compute_quantile(double *scores, int count, double probability)
{
    const double rank = probability * (count - 1);
    const double below = select_nth_largest(scores, count, count - 1 - (int)floor(rank));
    const double above = select_nth_largest(scores, count, count - 1 - (int)ceil(rank));
    return below == above ? below : interpolate_linear(below, above, rank - floor(rank));
}

Quantiles trial_results_compute_quantiles(const TrialResults *results)
{
    const int count = results->count;
    double *scores = count > 0 ? malloc((size_t)count * sizeof *scores) : nullptr;
    if (!scores)
        return (Quantiles){NAN, NAN, NAN};
    for (int i = 0; i < count; i++)
        scores[i] = trial_result_get_score(&results->items[i]);
    const Quantiles quantiles = {compute_quantile(scores, count, 0.5),
                                 compute_quantile(scores, count, 0.1),
                                 compute_quantile(scores, count, 0.9)};
    free(scores);
    return quantiles;
}
