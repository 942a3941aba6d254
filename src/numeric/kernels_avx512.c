// The AVX-512 kernel set: eight doubles per vector.
#include "kernel_sets.h"

#if HAVE_X86_KERNELS
#include <immintrin.h>

typedef __m512d SimdVector;
#define KERNEL_SET kernels_avx512
#define KERNEL_NAME "avx512"
#define KERNEL static inline __attribute__((always_inline, target("avx512f,fma")))

KERNEL SimdVector compute_sqrt(SimdVector x) { return _mm512_sqrt_pd(x); }
KERNEL SimdVector reverse_lanes(SimdVector x)
{
    return _mm512_permutexvar_pd(_mm512_set_epi64(0, 1, 2, 3, 4, 5, 6, 7), x);
}
KERNEL double sum_lanes(SimdVector x) { return _mm512_reduce_add_pd(x); }

// Forces x into a register; the compiler would otherwise reload it for each use.
KERNEL SimdVector keep_in_register(SimdVector x)
{
    __asm__("" : "+v"(x));
    return x;
}

// Transposes in three rounds, each of which deinterleaves pairs of rows into even and odd elements.
KERNEL void transpose_block(SimdVector rows[static 8])
{
    const __m512i even = _mm512_set_epi64(14, 12, 10, 8, 6, 4, 2, 0);
    const __m512i odd = _mm512_set_epi64(15, 13, 11, 9, 7, 5, 3, 1);
#pragma GCC unroll 3
    for (int round = 0; round < 3; round++) {
        SimdVector deinterleaved[8];
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++)
            deinterleaved[i] =
                _mm512_permutex2var_pd(rows[i % 4 * 2], i < 4 ? even : odd, rows[i % 4 * 2 + 1]);
#pragma GCC unroll 8
        for (int i = 0; i < 8; i++)
            rows[i] = deinterleaved[i];
    }
}

#include "kernel_body.h"
#endif
