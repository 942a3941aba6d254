// Tests of stored iterates.
#include "../test_support.h"

TEST(test_iterate_strongest_user_has_the_largest_gain)
{
    const float magnitudes[] = {1, 7, 0, 9, 2, 0, 4, 3, 1, 2, 5, 6}; // one column per user
    const Iterate iterate = {.atom_count = 3, .user_count = 4, .magnitudes = magnitudes};
    assert_int_equal(iterate_find_strongest_user(&iterate, 0), 1);
    assert_int_equal(iterate_find_strongest_user(&iterate, 1), 0);
    assert_int_equal(iterate_find_strongest_user(&iterate, 2), 3);
}
