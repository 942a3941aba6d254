// Tests of quickselect.
#include "../test_support.h"

#include "dlista/util/order_statistic.h"

TEST(test_order_statistic_selects_every_rank_with_ties)
{
    for (int n = 0; n < 90; n++) {
        double values[90];
        for (int i = 0; i < COUNT_OF(values); i++)
            values[i] = 7 * i % 30; // each of 0 … 29 three times
        const int expected = 29 - n / 3;
        assert_near(select_nth_largest(values, COUNT_OF(values), n), expected, 0);
    }
}
