// Tests of exact summation.
#include "../test_support.h"

TEST(test_exact_sum_is_independent_of_term_order)
{
    ExactSum ascending = {0};
    ExactSum descending = {0};
    for (int i = 0; i < 600; i++) {
        exact_sum_add_term(&ascending, pow(1.1, i - 300));
        exact_sum_add_term(&descending, pow(1.1, 299 - i));
    }
    assert_near(exact_sum_get_value(&ascending), exact_sum_get_value(&descending), 0);
    assert_near(exact_sum_get_value(&ascending) / (10 * pow(1.1, 300)), 1, 1e-12);
}
