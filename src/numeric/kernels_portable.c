// The portable kernel set: scalar standard C.
#include "kernel_sets.h"

typedef double SimdVector;
#define KERNEL_SET kernels_portable
#define KERNEL_NAME "portable"
#define KERNEL static inline

KERNEL SimdVector compute_sqrt(SimdVector x) { return sqrt(x); }
KERNEL SimdVector reverse_lanes(SimdVector x) { return x; }
KERNEL double sum_lanes(SimdVector x) { return x; }
KERNEL SimdVector keep_in_register(SimdVector x) { return x; }

KERNEL void transpose_block(const SimdVector rows[static 1]) { (void)rows; }

#include "kernel_body.h"
