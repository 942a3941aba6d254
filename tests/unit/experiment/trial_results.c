// Tests of the sorted list of trial results.
#include "../test_support.h"

#include "dlista/experiment/trial_results.h"

// TRIAL_COUNT is prime, so each stride gives a permutation. It also exceeds the initial capacity.
TEST(test_trial_results_are_sorted_for_any_insertion_order)
{
    constexpr int TRIAL_COUNT = 53;
    for (int stride = 1; stride < TRIAL_COUNT; stride++) {
        TrialResults results = {0};
        for (int i = 1; i <= TRIAL_COUNT; i++) {
            const int trial = i * stride % TRIAL_COUNT;
            assert_true(trial_results_insert_result(
                &results, (TrialResult){.trial = trial, .nmse = 0.5 + trial}));
        }
        assert_int_equal(results.count, TRIAL_COUNT);
        for (int i = 0; i < TRIAL_COUNT; i++) {
            assert_int_equal(results.items[i].trial, i);
            assert_near(results.items[i].nmse, 0.5 + i, 0);
        }
        trial_results_destroy(&results);
    }
}
