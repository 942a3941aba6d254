// Tests of the numeric helpers in common.h.
#include "../test_support.h"

// Callers cast the result to an index, or use it to clip a location.
TEST(test_clamp_bounds_nan_infinity_and_crossed_limits)
{
    assert_near(clamp_double(NAN, 1, 2), 2, 0);
    assert_near(clamp_double(INFINITY, 1, 2), 2, 0);
    assert_near(clamp_double(-INFINITY, 1, 2), 1, 0);
    assert_near(clamp_double(5, 2, 1), 2, 0);
}
