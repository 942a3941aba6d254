// The instantiations of kernel_body.h that this compiler supports.
#ifndef DLISTA_NUMERIC_KERNEL_SETS_H
#define DLISTA_NUMERIC_KERNEL_SETS_H

#include "dlista/numeric/kernels.h"

#if defined(__GNUC__)
#define HAVE_VECTOR_KERNELS 1
#else
#define HAVE_VECTOR_KERNELS 0
#endif

#if defined(__GNUC__) && defined(__x86_64__)
#define HAVE_X86_KERNELS 1
#else
#define HAVE_X86_KERNELS 0
#endif

extern const Kernels kernels_portable, kernels_vector128, kernels_avx2, kernels_avx512;

#endif
