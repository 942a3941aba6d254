// The 128-bit kernel set: two doubles per vector, NEON on ARM and SSE2 on x86.
#include "kernel_sets.h"

#if HAVE_VECTOR_KERNELS
typedef double SimdVector __attribute__((vector_size(16)));
#define KERNEL_SET kernels_vector128
#define KERNEL_NAME "vector128"
#define KERNEL static inline __attribute__((always_inline))

KERNEL SimdVector compute_sqrt(SimdVector x) { return (SimdVector){sqrt(x[0]), sqrt(x[1])}; }
KERNEL SimdVector reverse_lanes(SimdVector x) { return (SimdVector){x[1], x[0]}; }
KERNEL double sum_lanes(SimdVector x) { return x[0] + x[1]; }
KERNEL SimdVector keep_in_register(SimdVector x) { return x; }

KERNEL void transpose_block(SimdVector rows[static 2])
{
    const SimdVector first = {rows[0][0], rows[1][0]};
    rows[1] = (SimdVector){rows[0][1], rows[1][1]};
    rows[0] = first;
}

#include "kernel_body.h"
#endif
