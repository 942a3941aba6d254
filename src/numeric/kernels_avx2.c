// The AVX2 kernel set: four doubles per vector.
#include "kernel_sets.h"

#if HAVE_X86_KERNELS
#include <immintrin.h>

typedef __m256d SimdVector;
#define KERNEL_SET kernels_avx2
#define KERNEL_NAME "avx2"
#define KERNEL static inline __attribute__((always_inline, target("avx2,fma")))

KERNEL SimdVector compute_sqrt(SimdVector x) { return _mm256_sqrt_pd(x); }
KERNEL SimdVector reverse_lanes(SimdVector x) { return _mm256_permute4x64_pd(x, 0x1B); }
KERNEL double sum_lanes(SimdVector x)
{
    const __m128d halves = _mm256_castpd256_pd128(x) + _mm256_extractf128_pd(x, 1);
    return halves[0] + halves[1];
}

// Forces x into a register; the compiler would otherwise reload it for each use.
KERNEL SimdVector keep_in_register(SimdVector x)
{
    __asm__("" : "+v"(x));
    return x;
}

KERNEL void transpose_block(SimdVector rows[static 4])
{
    const SimdVector a = _mm256_unpacklo_pd(rows[0], rows[1]);
    const SimdVector b = _mm256_unpackhi_pd(rows[0], rows[1]);
    const SimdVector c = _mm256_unpacklo_pd(rows[2], rows[3]);
    const SimdVector d = _mm256_unpackhi_pd(rows[2], rows[3]);
    rows[0] = _mm256_insertf128_pd(a, _mm256_castpd256_pd128(c), 1);
    rows[1] = _mm256_insertf128_pd(b, _mm256_castpd256_pd128(d), 1);
    rows[2] = _mm256_permute2f128_pd(a, c, 0x31);
    rows[3] = _mm256_permute2f128_pd(b, d, 0x31);
}

#include "kernel_body.h"
#endif
