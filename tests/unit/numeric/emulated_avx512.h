// The unmodified src/numeric/kernels_avx512.c, with its intrinsics emulated by SIMDe.
#ifndef DLISTA_TESTS_UNIT_NUMERIC_EMULATED_AVX512_H
#define DLISTA_TESTS_UNIT_NUMERIC_EMULATED_AVX512_H

#include "../../../src/numeric/kernel_sets.h"

#if HAVE_X86_KERNELS && __has_include(<simde/x86/avx512.h>)
#define HAVE_EMULATED_AVX512 1
#else
#define HAVE_EMULATED_AVX512 0
#endif

extern const Kernels kernels_emulated_avx512;

#endif
