// Measures the peak multiply-add rate, using independent dependency chains.
#include "bench.h"

#include "dlista/numeric/kernels.h"
#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

constexpr int CHAIN_COUNT = 12;
constexpr int ROUND_COUNT = 1000000;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define DEFINE_RATE_BENCHMARK(name, lanes, attributes)                                             \
    attributes static double name(void)                                                            \
    {                                                                                              \
        typedef double Lanes __attribute__((vector_size(8 * lanes)));                              \
        volatile double seed = 0.5;                                                                \
        const Lanes factor = (Lanes){0} + seed;                                                    \
        Lanes chains[CHAIN_COUNT];                                                                 \
        for (int i = 0; i < CHAIN_COUNT; i++)                                                      \
            chains[i] = factor * (double)i;                                                        \
        const double start = clock_get_seconds();                                                  \
        for (int round = 0; round < ROUND_COUNT; round++)                                          \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAIN_COUNT; i++) chains[i] =             \
                chains[i] * factor + factor;                                                       \
        for (int i = 0; i < CHAIN_COUNT; i++)                                                      \
            for (int lane = 0; lane < lanes; lane++)                                               \
                seed += chains[i][lane];                                                           \
        return (double)lanes * CHAIN_COUNT * ROUND_COUNT / (clock_get_seconds() - start);          \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_RATE_BENCHMARK(measure_vector128_rate, 2, )
#if defined(__x86_64__)
DEFINE_RATE_BENCHMARK(measure_avx2_rate, 4, __attribute__((target("avx2,fma"))))
DEFINE_RATE_BENCHMARK(measure_avx512_rate, 8, __attribute__((target("avx512f,fma"))))
#endif

double measure_multiply_add_rate(void)
{
    double (*trial)(void) = measure_vector128_rate;
#if defined(__x86_64__)
    const char *name = kernels_select_best()->name;
    trial = string_equals(name, "avx2")     ? measure_avx2_rate
            : string_equals(name, "avx512") ? measure_avx512_rate
                                            : trial;
#endif
    double rates[9];
    for (int i = 0; i < COUNT_OF(rates); i++)
        rates[i] = trial();
    return compute_median(rates, COUNT_OF(rates));
}
