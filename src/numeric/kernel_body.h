// The kernels, generic in the SIMD width. The including file defines the type SimdVector, the
// functions compute_sqrt(), sum_lanes(), reverse_lanes(), transpose_block() and keep_in_register(),
// and the macros KERNEL, KERNEL_SET and KERNEL_NAME.
#include <string.h>

// NOLINTNEXTLINE(bugprone-sizeof-expression): in the portable set the type is double
// NOLINTNEXTLINE(bugprone-sizeof-expression,cert-arr39-c): the portable SimdVector is a double
constexpr int WIDTH = sizeof(SimdVector) / sizeof(double);

typedef struct {
    SimdVector re, im;
} SimdComplex;

KERNEL SimdVector load_vector(const double *from)
{
    SimdVector lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

KERNEL void store_vector(double *to, SimdVector lanes) { memcpy(to, &lanes, sizeof lanes); }

KERNEL SimdComplex load_complex(SplitVector from, int i)
{
    return (SimdComplex){load_vector(from.re + i), load_vector(from.im + i)};
}

KERNEL void store_complex(SplitVector to, int i, SimdComplex z)
{
    store_vector(to.re + i, z.re);
    store_vector(to.im + i, z.im);
}

KERNEL SimdComplex add_complex(SimdComplex a, SimdComplex b)
{
    return (SimdComplex){a.re + b.re, a.im + b.im};
}
KERNEL SimdComplex subtract_complex(SimdComplex a, SimdComplex b)
{
    return (SimdComplex){a.re - b.re, a.im - b.im};
}

KERNEL SimdComplex multiply_complex(SimdComplex a, SimdComplex b)
{
    return (SimdComplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

KERNEL SimdComplex scale_complex(double complex g, SimdComplex a)
{
    return (SimdComplex){creal(g) * a.re - cimag(g) * a.im, creal(g) * a.im + cimag(g) * a.re};
}

KERNEL SimdComplex conjugate_complex(SimdComplex a) { return (SimdComplex){a.re, -a.im}; }

// Returns sum + g·a, ordered so that it compiles to four fused multiply-adds.
KERNEL SimdComplex add_scaled_complex(SimdComplex sum, double complex g, SimdComplex a)
{
    return (SimdComplex){sum.re + creal(g) * a.re - cimag(g) * a.im,
                         sum.im + creal(g) * a.im + cimag(g) * a.re};
}

#include "kernel_fft.h"
#include "kernel_products.h"
#include "kernel_steering.h"

const Kernels KERNEL_SET = {
    .name = KERNEL_NAME,
    .compute_steering_vector = compute_steering_vector,
    .compute_phase_gradients = compute_phase_gradients,
    .compute_atom_derivatives = compute_atom_derivatives,
    .correlate_columns = correlate_columns,
    .add_scaled_vector = add_scaled_vector,
    .add_terms = add_terms,
    .combine_vectors = combine_vectors,
    .multiply_elementwise = multiply_elementwise,
    .add_product = add_product,
    .apply_real_weights = apply_real_weights,
    .compute_fft = compute_fft,
    .compute_adjoint_fft = compute_adjoint_fft,
};
