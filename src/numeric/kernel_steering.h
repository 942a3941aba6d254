// Part of kernel_body.h: steering vectors and their derivatives.

// Returns p + j·q with angle π·cycles modulo π, accurate to about 1e-15. The ratio q/p interpolates
// the tangent at Chebyshev nodes.
KERNEL SimdComplex compute_half_angle_phasor(SimdVector cycles)
{
    const double rounding_constant = 0x1.8p52; // adding this constant rounds a double to an integer
    const SimdVector t = cycles - ((cycles + rounding_constant) - rounding_constant);
    const SimdVector tt = t * t;
    SimdVector p = (tt - 62.096633095285) * tt + 513.9634194753547;
    SimdVector q = tt * -11.262381391621924 + 216.08659217654727;
    p = (p * tt - 944.6940094459588) * tt + 205.01714228639398;
    q = ((q * tt - 848.904347319606) * tt + 644.0803480669051) * t;
    return (SimdComplex){p, q};
}

// Returns amplitude·z²/|z|². One division is faster than separate sine and cosine polynomials.
KERNEL SimdComplex square_phasor(SimdComplex z, SimdVector amplitude)
{
    const SimdVector qq = z.im * z.im;
    const SimdVector scale = (amplitude + amplitude) / (z.re * z.re + qq);
    return (SimdComplex){amplitude - scale * qq, scale * (z.re * z.im)};
}

#include "kernel_series.h"

// The geometry between one SIMD vector of antennas at x and a location in direction d. `planar` is
// always a compile-time constant, so each caller is specialised for linear arrays, which load no z,
// and for planar arrays.
typedef struct {
    SimdVector x, z;
    SimdVector projection,
        perpendicular_squared; // x·d, and |x|² − (x·d)² as a sum of squares, hence non-negative
    SimdVector s;              // r_m/r = √((1 − u·x·d)² + u²·perpendicular_squared)
} AntennaPathGeometry;

KERNEL AntennaPathGeometry compute_path_geometry(const KernelArrayData *array, int m,
                                                 Location location, bool planar)
{
    const double u = location.u * array->wavelength;
    const double normal_component_squared =
        1 - square(location.cos) - (planar ? square(location.up) : 0);
    const double sin2 = normal_component_squared > 0 ? normal_component_squared : 0;
    AntennaPathGeometry geometry = {.x = load_vector(array->offset + m)};
    geometry.projection = geometry.x * location.cos;
    geometry.perpendicular_squared = geometry.x * geometry.x * sin2;
    if (planar) {
        geometry.z = load_vector(array->height + m);
        const SimdVector skew = geometry.x * location.up - geometry.z * location.cos;
        geometry.projection += geometry.z * location.up;
        geometry.perpendicular_squared += geometry.z * geometry.z * sin2 + skew * skew;
    }
    const SimdVector axial_distance = 1.0 - geometry.projection * u;
    geometry.s =
        compute_sqrt(axial_distance * axial_distance + geometry.perpendicular_squared * (u * u));
    return geometry;
}

// a_m = exp(−jκ·(|x|²u − 2·x·d)/(1 + s))/√M
KERNEL void compute_exact_phases(const KernelArrayData *array, Location location, SplitVector a,
                                 bool planar)
{
    const double u = location.u * array->wavelength;
    for (int m = 0; m < array->padded_length; m += WIDTH) {
        const AntennaPathGeometry geometry = compute_path_geometry(array, m, location, planar);
        const SimdVector square =
            planar ? geometry.x * geometry.x + geometry.z * geometry.z : geometry.x * geometry.x;
        store_vector(a.re + m, (2.0 * geometry.projection - square * u) / (1.0 + geometry.s));
    }
}

// Three short loops have more instruction-level parallelism than one long loop.
KERNEL void compute_steering_vector(const KernelArrayData *array_data, Location location,
                                    SplitVector a)
{
    const KernelArrayData array = *array_data;
    if (is_series_accurate(&array, location))
        compute_series_phases(&array, location, a.re);
    else if (array.height)
        compute_exact_phases(&array, location, a, true);
    else
        compute_exact_phases(&array, location, a, false);
#pragma GCC unroll 2
    for (int m = 0; m < array.padded_length; m += WIDTH)
        store_complex(a, m, compute_half_angle_phasor(load_vector(a.re + m)));
#pragma GCC unroll 2
    for (int m = 0; m < array.padded_length; m += WIDTH)
        store_complex(a, m, square_phasor(load_complex(a, m), load_vector(array.amplitude + m)));
}

typedef struct {
    SimdVector cos, u, up;
} PhaseGradients;

// w_φ = κx/s, w_ψ = κz/s and w_u = −κ·perpendicular_squared/(s·(s + 1 − u·x·d)), a form that gives
// 0 instead of 0/0 on the axis of a linear array.
KERNEL PhaseGradients evaluate_phase_gradients(const KernelArrayData *array, int m,
                                               Location location, bool planar)
{
    const double epsilon = 1e-15; // avoids 0/0 for an atom at, or collinear with, an antenna
    const AntennaPathGeometry geometry = compute_path_geometry(array, m, location, planar);
    const SimdVector denominator =
        geometry.s + (1.0 - geometry.projection * (location.u * array->wavelength)) + epsilon;
    const SimdVector common = 2 * PI / ((geometry.s + epsilon) * denominator);
    const SimdVector direction_factor = common * denominator;
    return (PhaseGradients){direction_factor * geometry.x,
                            common * geometry.perpendicular_squared * -array->wavelength,
                            direction_factor * geometry.z};
}

KERNEL void compute_phase_gradients(const KernelArrayData *array_data, Location location,
                                    double *const w[MAX_COORDINATES])
{
    const KernelArrayData array = *array_data;
    for (int m = 0; m < array.padded_length; m += WIDTH) {
        const PhaseGradients gradients = array.height
                                             ? evaluate_phase_gradients(&array, m, location, true)
                                             : evaluate_phase_gradients(&array, m, location, false);
        store_vector(w[COORDINATE_COS] + m, gradients.cos);
        store_vector(w[COORDINATE_U] + m, gradients.u);
        if (array.height)
            store_vector(w[COORDINATE_UP] + m, gradients.up);
    }
}

// Re⟨j·w∘a, g·v⟩ = Σ w·Im(conj(a)·g·v)
KERNEL AtomDerivatives compute_exact_derivatives(const KernelArrayData *array, Location location,
                                                 SplitVector a, double complex g, SplitVector v,
                                                 bool planar)
{
    PhaseGradients gradient = {0};
    PhaseGradients energy = {0};
    for (int m = 0; m < array->padded_length; m += WIDTH) {
        const PhaseGradients w = evaluate_phase_gradients(array, m, location, planar);
        const SimdComplex weighted_residual = scale_complex(g, load_complex(v, m));
        const SimdVector cross = load_vector(a.re + m) * weighted_residual.im -
                                 load_vector(a.im + m) * weighted_residual.re;
        PhaseGradients weighted = w;
        if (array->combiner_weights) {
            const SimdVector combiner_weight = load_vector(array->combiner_weights + m);
            weighted = (PhaseGradients){w.cos * combiner_weight, w.u * combiner_weight,
                                        w.up * combiner_weight};
        }
        gradient.cos += w.cos * cross;
        gradient.u += w.u * cross;
        energy.cos += w.cos * weighted.cos;
        energy.u += w.u * weighted.u;
        if (planar) {
            gradient.up += w.up * cross;
            energy.up += w.up * weighted.up;
        }
    }
    return (AtomDerivatives){
        {.components = {sum_lanes(gradient.cos), sum_lanes(gradient.u), sum_lanes(gradient.up)}},
        {.components = {sum_lanes(energy.cos), sum_lanes(energy.u), sum_lanes(energy.up)}}};
}

KERNEL AtomDerivatives compute_atom_derivatives(const KernelArrayData *array_data,
                                                Location location, SplitVector a, double complex g,
                                                SplitVector v)
{
    const KernelArrayData array = *array_data;
    if (is_series_accurate(&array, location))
        return compute_series_derivatives(&array, location, a, g, v);
    return array.height ? compute_exact_derivatives(&array, location, a, g, v, true)
                        : compute_exact_derivatives(&array, location, a, g, v, false);
}
