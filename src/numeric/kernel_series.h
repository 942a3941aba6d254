// Part of kernel_steering.h. When the range is much larger than a linear array's length, phases and
// derivatives are short power series in x, with no square root or division. The antennas at ±x
// share the terms.

// Requires t = |x·u| ≤ 1/64, where the first omitted term is below 1e-16 of the phase.
KERNEL bool is_series_accurate(const KernelArrayData *array, Location location)
{
    return array->power_sums && location.u * array->wavelength * fabs(array->offset[0]) <= 1 / 64.0;
}

typedef struct {
    double coefficients[SERIES_DEGREE + 1]; // indexed by the power of x
} PowerSeries;

// s = √(1 − 2φt + t²) = Σ Cₙ·tⁿ, with n·Cₙ = (2n − 3)·φ·Cₙ₋₁ − (n − 3)·Cₙ₋₂. Returns −Cₙ·uⁿ⁻²
// for n ≥ 2.
KERNEL PowerSeries compute_distance_series(double cos, double u)
{
    PowerSeries series = {{0, 0, (square(cos) - 1) / 2}};
#pragma GCC unroll 8
    for (int n = 3; n <= SERIES_DEGREE; n++)
        series.coefficients[n] = (2 - 3.0 / n) * (cos * u) * series.coefficients[n - 1] -
                                 (1 - 3.0 / n) * (u * u) * series.coefficients[n - 2];
    return series;
}

// Computes the phases (1 − s)/u in cycles.
KERNEL void compute_series_phases(const KernelArrayData *array, Location location, double *cycles)
{
    const double u = location.u * array->wavelength;
    PowerSeries c = compute_distance_series(location.cos, u);
#pragma GCC unroll 8
    for (int n = 2; n <= SERIES_DEGREE; n++)
        c.coefficients[n] *= u;
    for (int m = 0, mirror_offset = array->padded_length - WIDTH; m < mirror_offset;
         m += WIDTH, mirror_offset -= WIDTH) {
        const SimdVector x = load_vector(array->offset + m);
        const SimdVector xx = x * x;
        const SimdVector even =
            (((c.coefficients[8] * xx + c.coefficients[6]) * xx + c.coefficients[4]) * xx +
             c.coefficients[2]) *
            xx;
        const SimdVector odd =
            (((c.coefficients[7] * xx + c.coefficients[5]) * xx + c.coefficients[3]) * xx +
             location.cos) *
            x;
        store_vector(cycles + m, even + odd);
        store_vector(cycles + mirror_offset, reverse_lanes(even - odd));
    }
}

// Returns Σ combiner_weight·w(x)², from the array's power sums.
KERNEL double compute_series_energy(const KernelArrayData *array, const PowerSeries *w,
                                    int min_degree)
{
    double energy = 0;
#pragma GCC unroll 8
    for (int i = min_degree; i <= SERIES_DEGREE; i++) {
        double row = 0;
#pragma GCC unroll 8
        for (int j = min_degree; j <= SERIES_DEGREE; j++)
            if (j > i && i + j < 2 * min_degree + SERIES_DEGREE)
                row += w->coefficients[j] * array->power_sums[i + j];
        if (2 * i < 2 * min_degree + SERIES_DEGREE)
            energy +=
                w->coefficients[i] * (w->coefficients[i] * array->power_sums[2 * i] + (row + row));
    }
    return energy;
}

// Returns Im(conj(a)·(1 + j·imaginary_ratio)·v) at offset m.
KERNEL SimdVector compute_cross_term(SplitVector a, double imaginary_ratio, SplitVector v, int m)
{
    const SimdComplex weighted_residual = {keep_in_register(load_vector(v.re + m)),
                                           keep_in_register(load_vector(v.im + m))};
    return load_vector(a.re + m) * (weighted_residual.im + imaginary_ratio * weighted_residual.re) -
           load_vector(a.im + m) * (weighted_residual.re - imaginary_ratio * weighted_residual.im);
}

// The coefficients of w_φ = κx/s are Legendre polynomials; the coefficients of w_u follow from the
// phase series.
KERNEL AtomDerivatives compute_series_derivatives(const KernelArrayData *array, Location location,
                                                  SplitVector a, double complex g, SplitVector v)
{
    // Writing g = scale·(1 + j·imaginary_ratio) halves the multiplications. A zero real part is
    // perturbed by less than the rounding error.
    const double scale = fabs(creal(g)) > 0x1p-60 * fabs(cimag(g)) ? creal(g) : 0x1p-60 * cimag(g);
    const double imaginary_ratio = scale != 0 ? cimag(g) / scale : 0;
    SimdVector moments[SERIES_DEGREE + 1] = {0}; // Σ xⁿ·Im(conj(a)·g·v)/scale
    for (int m = 0, mirror_offset = array->padded_length - WIDTH; m < mirror_offset;
         m += WIDTH, mirror_offset -= WIDTH) {
        const SimdVector x = load_vector(array->offset + m);
        const SimdVector term = compute_cross_term(a, imaginary_ratio, v, m);
        const SimdVector mirror_term =
            reverse_lanes(compute_cross_term(a, imaginary_ratio, v, mirror_offset));
        const SimdVector odd = (term - mirror_term) * x;
        const SimdVector even = term + mirror_term;
        moments[1] += odd;
#pragma GCC unroll 4
        for (int n = 2; n <= SERIES_DEGREE; n += 2) {
            const SimdVector power = keep_in_register(load_vector(
                array->even_powers + get_matrix_offset(m, n / 2 - 1, array->padded_length)));
            moments[n] += even * power;
            if (n < SERIES_DEGREE)
                moments[n + 1] += odd * power;
        }
    }
    const double u = location.u * array->wavelength;
    PowerSeries u_series = compute_distance_series(location.cos, u);
    PowerSeries cos_series = {{0, 2 * PI}};
    SimdVector gradient_cos = moments[1] * cos_series.coefficients[1];
    SimdVector gradient_u = {0};
#pragma GCC unroll 8
    for (int n = 2; n <= SERIES_DEGREE; n++) {
        cos_series.coefficients[n] =
            (2 - 1.0 / (n - 1)) * (location.cos * u) * cos_series.coefficients[n - 1] -
            (1 - 1.0 / (n - 1)) * (u * u) * cos_series.coefficients[n - 2];
        u_series.coefficients[n] *= 2 * PI * (n - 1) * array->wavelength;
        gradient_cos += moments[n] * cos_series.coefficients[n];
        gradient_u += moments[n] * u_series.coefficients[n];
    }
    return (AtomDerivatives){
        {.components = {scale * sum_lanes(gradient_cos), scale * sum_lanes(gradient_u)}},
        {.components = {compute_series_energy(array, &cos_series, 1),
                        compute_series_energy(array, &u_series, 2)}}};
}
