// Compiles the AVX-512 kernel set against SIMDe's emulated intrinsics.
#include "emulated_avx512.h"

#if HAVE_EMULATED_AVX512
#pragma GCC diagnostic ignored "-Wpsabi" // no vector is passed to another file
#define SIMDE_NO_NATIVE
#define SIMDE_FLOAT32_TYPE float // otherwise SIMDe pastes literal suffixes that clang-tidy flags
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <string.h>

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-suspicious-include)
#ifndef _mm512_reduce_add_pd // not defined in SIMDe 0.7
#define _mm512_reduce_add_pd(x)                                                                    \
    ((((x)[0] + (x)[4]) + ((x)[2] + (x)[6])) + (((x)[1] + (x)[5]) + ((x)[3] + (x)[7])))
#endif

// Disables GCC's and clang's <immintrin.h>, the AVX-512 target attribute and the register
// constraints.
#define _IMMINTRIN_H_INCLUDED
#define __IMMINTRIN_H
#define target(features)
#define __asm__(...)

#define kernels_avx512 kernels_emulated_avx512
#include "../../../src/numeric/kernels_avx512.c"
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-suspicious-include)
#endif
