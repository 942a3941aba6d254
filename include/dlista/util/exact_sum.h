// An exact sum of non-negative doubles. The result does not depend on the order of the terms, and
// therefore not on the thread count or the shard count.
#ifndef DLISTA_UTIL_EXACT_SUM_H
#define DLISTA_UTIL_EXACT_SUM_H

#include <stdint.h>

constexpr int EXACT_SUM_LIMB_COUNT = 67; // 32 bits each, covering the exponent range of double

typedef struct {
    uint64_t limbs[EXACT_SUM_LIMB_COUNT];
} ExactSum;

// Adds `term`. A negative or non-finite term is ignored.
void exact_sum_add_term(ExactSum *sum, double term);
// Returns the value of one limb. The values of all limbs add up to the sum exactly.
double exact_sum_get_limb_value(const ExactSum *sum, int limb);
// Returns the sum rounded to a double.
double exact_sum_get_value(const ExactSum *sum);

#endif
