// The inner loops, compiled once for each vector width and selected at run time. Lengths are
// multiples of COLUMN_PADDING.
#ifndef DLISTA_NUMERIC_KERNELS_H
#define DLISTA_NUMERIC_KERNELS_H

#include "dlista/numeric/location.h"
#include "dlista/numeric/split_matrix.h"

constexpr int SERIES_DEGREE = 8;

// Antenna coordinates and weights in the memory layout of the kernels.
typedef struct {
    int padded_length;
    double wavelength;
    const double *offset;           // x_m/λ
    const double *height;           // z_m/λ, or nullptr for a linear array
    const double *combiner_weights; // diag(ΦᴴΦ), or nullptr without a combiner
    const double *amplitude;        // 1/√M, and 0 in the padding
    // `even_powers` and `power_sums` are nullptr unless the array is linear, symmetric, and fills
    // an even number of SIMD vectors.
    const double *even_powers; // a column for each of x², x⁴, … up to SERIES_DEGREE
    const double *power_sums;  // Σ combiner_weight·xⁿ for n ≤ 2·SERIES_DEGREE
} KernelArrayData;

typedef struct {
    CoordinateVector gradient; // Re⟨∂a/∂ξ, g·v⟩
    CoordinateVector energy;   // M·‖∂a/∂ξ‖², weighted by `combiner_weights`
} AtomDerivatives;

typedef struct {
    double complex gain;
    SplitVector column;
} ScaledVector;

constexpr int AXPY_BATCH_SIZE = 4;
constexpr int FFT_LANES = COLUMN_PADDING;

// An FFT plan for row_count·FFT_LANES points, a power of two. See fft.h.
typedef struct {
    int row_count, length;
    const double complex *twiddles; // exp(−2πj·i/row_count)
    SplitVector lane_twiddles;      // exp(−2πj·n·l/length), at l·row_count + n
} Fft;

typedef struct {
    const char *name;
    // Computes the steering vector a = a(φ, u).
    void (*compute_steering_vector)(const KernelArrayData *array_data, Location location,
                                    SplitVector a);
    // Computes real weights w with ∂a/∂ξ = j·w∘a, for each coordinate ξ that the array resolves.
    void (*compute_phase_gradients)(const KernelArrayData *array_data, Location location,
                                    double *const w[MAX_COORDINATES]);
    // Returns the derivatives of the atom `a` at `location`, for gain g and residual v.
    AtomDerivatives (*compute_atom_derivatives)(const KernelArrayData *array_data,
                                                Location location, SplitVector a, double complex g,
                                                SplitVector v);
    // products[k] = aᴴ·b_k
    void (*correlate_columns)(SplitVector a, const SplitMatrix *b, double complex *products);
    // sum += g·a
    void (*add_scaled_vector)(int length, double complex g, SplitVector a, SplitVector sum);
    // sum += Σ g·a
    void (*add_terms)(int length, const ScaledVector terms[static AXPY_BATCH_SIZE],
                      SplitVector sum);
    // sum = g·a + h·b, where sum may be a
    void (*combine_vectors)(int length, double complex g, SplitVector a, double complex h,
                            SplitVector b, SplitVector sum);
    // sum += g·a∘b
    void (*add_product)(int length, double complex g, SplitVector a, SplitVector b,
                        SplitVector sum);
    // product = a∘b or conj(a)∘b, and a = weights∘a
    void (*multiply_elementwise)(int length, SplitVector a, TransposeOp operation, SplitVector b,
                                 SplitVector product);
    void (*apply_real_weights)(int length, const double *weights, SplitVector a);
    // The DFT of fft_get_sample_count() zero-padded samples, and its adjoint, which overwrites
    // `spectrum`.
    void (*compute_fft)(const Fft *fft, SplitVector samples, int count, SplitVector spectrum);
    void (*compute_adjoint_fft)(const Fft *fft, SplitVector spectrum, int count,
                                SplitVector samples);
} Kernels;

// Returns the kernel sets that this CPU supports, from portable (index 0) to fastest, then nullptr.
const Kernels *kernels_get_by_index(int index);
// Returns the set named in $DLISTA_KERNELS if it is supported, or else the fastest.
const Kernels *kernels_select_best(void);

#endif
