// Exact summation in a fixed-point accumulator of 32-bit limbs.
#include "dlista/util/exact_sum.h"

#include <math.h>

constexpr int LIMB_BITS = 32;
constexpr int MIN_EXPONENT = -1074;

static int get_limb_exponent(int limb) { return MIN_EXPONENT + limb * LIMB_BITS; }

void exact_sum_add_term(ExactSum *sum, double term)
{
    if (!(term > 0) || isinf(term))
        return;
    int limb = (ilogb(term) - MIN_EXPONENT) / LIMB_BITS;
    for (; term > 0; limb--) {
        const double digit = floor(ldexp(term, -get_limb_exponent(limb)));
        sum->limbs[limb] += (uint64_t)digit;
        term -= ldexp(digit, get_limb_exponent(limb));
    }
    for (limb++; limb + 1 < EXACT_SUM_LIMB_COUNT; limb++) {
        sum->limbs[limb + 1] += sum->limbs[limb] >> LIMB_BITS;
        sum->limbs[limb] &= UINT32_MAX;
    }
}

double exact_sum_get_limb_value(const ExactSum *sum, int limb)
{
    return ldexp((double)sum->limbs[limb], get_limb_exponent(limb));
}

double exact_sum_get_value(const ExactSum *sum)
{
    double value = 0;
    for (int limb = 0; limb < EXACT_SUM_LIMB_COUNT; limb++)
        value += exact_sum_get_limb_value(sum, limb);
    return value;
}
