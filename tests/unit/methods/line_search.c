// Tests of the backtracking line search.
#include "../test_support.h"

#include "dlista/methods/common/line_search.h"

TEST(test_line_search_doubles_halves_and_terminates_at_zero)
{
    assert_near(line_search_create(1, 0.125, true).step, 0.25, 0);
    assert_near(line_search_create(1, 0.75, true).step, 1, 0);
    assert_near(line_search_create(1, 0.125, false).step, 1, 0);
    LineSearch search = line_search_create(1, 0, true);
    assert_false(line_search_reduce_step(&search, true));
    assert_true(line_search_reduce_step(&search, false) && search.step == 0.5);
    while (line_search_reduce_step(&search, false))
        ;
    assert_near(search.step, 0, 0);
    assert_true(
        is_move_accepted(&(StepDiagnostics){.predicted_move_change = -10, .move_change = -1.01}));
    assert_false(
        is_move_accepted(&(StepDiagnostics){.predicted_move_change = -10, .move_change = -0.99}));
    assert_true(is_gain_step_accepted(&(StepDiagnostics){.overshoot = 0.99, .gain_change = -1}));
    assert_false(is_gain_step_accepted(&(StepDiagnostics){.overshoot = 1.01, .gain_change = -1}));
}
