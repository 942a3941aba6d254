// Transforms for the polar dictionary. With p and q the antenna and angle indices relative to the
// centre, atom (q, ring s) is
//     b_p = chirp_s(p)·exp(jω·p·q),   ω = 4π·spacing/angle_count.
// A sum over either index is an FFT between two diagonal factors if ω = 2π/angle_count and
// angle_count is a power of two. Otherwise p·q = (p² + q² − (q − p)²)/2 makes it a convolution.
#include "dlista/model/polar.h"

#include "dlista/numeric/fft.h"
#include <string.h>

constexpr int OVERSAMPLING = 4;

// Z = r_F/(4β²); ring s lies at u = s/(Z·(1 − φ²)).
static double compute_ring_scale(const AntennaArray *array, double beta)
{
    return array_get_fraunhofer_distance(array) / (4 * beta * beta);
}

static double compute_centred_index(int index, int count) { return index - (count - 1) / 2.0; }

static double count_rings(const AntennaArray *array, double beta)
{
    return floor(compute_ring_scale(array, beta) / array->r_min) + 1;
}
static int count_angles(const AntennaArray *array, GridConfig config)
{
    return config.angle_count ? config.angle_count : OVERSAMPLING * array->antenna_count;
}

double polar_get_max_atom_count(const AntennaArray *array, GridConfig config)
{
    return count_rings(array, config.beta) * count_angles(array, config);
}

static void generate_rings(Arena *arena, PolarDictionary *polar, const AntennaArray *array,
                           double beta)
{
    const double scale = compute_ring_scale(array, beta);
    const int max_ring_count = (int)count_rings(array, beta);
    Ring *rings = ARENA_NEW(arena, Ring, max_ring_count);
    Location *locations =
        ARENA_NEW(arena, Location, get_matrix_offset(0, max_ring_count, polar->angle_count));
    polar->rings = rings;
    polar->locations = locations;
    for (int s = 0; s < max_ring_count && !arena->failed; s++) {
        Ring ring = {.offset = polar->atom_count};
        for (int i = 0; i < polar->angle_count; i++) {
            const double cos =
                2 * compute_centred_index(i, polar->angle_count) / polar->angle_count;
            const double angle_scale = scale * (1 - cos * cos);
            if (s <= angle_scale / array->r_min)
                locations[ring.offset + ring.count++] =
                    (Location){.cos = cos, .u = s > 0 ? s / angle_scale : 0};
        }
        ring.first = (polar->angle_count - ring.count) / 2;
        polar->atom_count += ring.count;
        if (ring.count > 0)
            rings[polar->ring_count++] = ring;
    }
}

// The filter is exp(jω·(q − p)²/2) at every lag from an antenna to an angle.
static void plan_convolution(Arena *arena, PolarDictionary *polar)
{
    const Fft *fft = &polar->angle_fft;
    const SplitMatrix taps = split_matrix_create(arena, fft->length, 1);
    polar->filter = split_matrix_create(arena, fft->length, 1);
    if (!taps.data || !polar->filter.data || fft->length == 0 || arena->failed)
        return;
    for (int lag = 1 - polar->antenna_count; lag < polar->angle_count; lag++) {
        const double gap = lag - (polar->angle_count - polar->antenna_count) / 2.0;
        split_vector_set_element(split_matrix_get_column(&taps, 0), wrap_int(lag, fft->length),
                                 cexp(I * polar->omega * gap * gap / 2) / fft->length);
    }
    polar->kernels->compute_fft(fft, split_matrix_get_column(&taps, 0), fft->length,
                                split_matrix_get_column(&polar->filter, 0));
}

static void plan_transform(Arena *arena, PolarDictionary *polar, bool is_direct_fft)
{
    const int angle_count = polar->angle_count;
    const double omega = polar->omega;
    double complex *angle_factor = ARENA_NEW(arena, double complex, angle_count);
    double complex *lag_factor = ARENA_NEW(arena, double complex, angle_count);
    int *slots = ARENA_NEW(arena, int, angle_count);
    polar->antenna_factor = split_matrix_create(arena, polar->antenna_count, 1);
    polar->angle_fft = fft_create_plan(
        arena, is_direct_fft
                   ? angle_count
                   : polar->antenna_count + max_int(angle_count, polar->antenna_count + 1) - 1);
    polar->lag_fft = fft_create_plan(arena, 2 * polar->antenna_count);
    if (!is_direct_fft)
        plan_convolution(arena, polar);
    if (arena->failed || !polar->antenna_factor.data)
        return;
    for (int m = 0; m < polar->antenna_count; m++)
        split_vector_set_element(
            split_matrix_get_column(&polar->antenna_factor, 0), m,
            cexp(I * omega *
                 (is_direct_fft ? m * compute_centred_index(0, angle_count)
                                : square(compute_centred_index(m, polar->antenna_count)) / 2)));
    for (int i = 0; i < angle_count; i++) {
        const double q = compute_centred_index(i, angle_count);
        const double first = compute_centred_index(0, polar->antenna_count);
        angle_factor[i] = cexp(I * omega * q * (is_direct_fft ? first : q / 2));
        lag_factor[i] = is_direct_fft ? 1 : cexp(I * omega * q * (q / 2 - first));
        slots[i] = is_direct_fft ? fft_get_frequency_index(&polar->angle_fft, i) : i;
    }
    polar->angle_factor = angle_factor;
    polar->lag_factor = lag_factor;
    polar->slots = slots;
}

const PolarDictionary *polar_create(Arena *arena, const AntennaArray *array, GridConfig config,
                                    const Kernels *kernels)
{
    PolarDictionary *polar = ARENA_NEW(arena, PolarDictionary, 1);
    if (!polar)
        return nullptr;
    const int antenna_count = array->antenna_count;
    *polar = (PolarDictionary){.kernels = kernels,
                               .antenna_count = antenna_count,
                               .angle_count = count_angles(array, config)};
    polar->omega = 4 * PI * array->spacing / polar->angle_count;
    generate_rings(arena, polar, array, config.beta);
    plan_transform(arena, polar,
                   array->spacing == 0.5 && polar->angle_count >= max_int(64, 2 * antenna_count) &&
                       (polar->angle_count & (polar->angle_count - 1)) == 0);
    // The extra rows let polar_compute_covariance() load full SIMD vectors at any antenna offset.
    polar->chirps = split_matrix_create(arena, antenna_count + COLUMN_PADDING, polar->ring_count);
    polar->factors = split_matrix_create(arena, antenna_count, polar->ring_count);
    if (arena->failed || !polar->chirps.data || !polar->factors.data)
        return nullptr;
    const double curvature =
        isinf(config.beta) ? 0 : PI / (array->wavelength * compute_ring_scale(array, config.beta));
    for (int s = 0; s < polar->ring_count; s++) {
        for (int m = 0; m < antenna_count; m++)
            split_vector_set_element(split_matrix_get_column(&polar->chirps, s), m,
                                     cexp(-I * curvature * s * square(array_get_offset(array, m))) /
                                         sqrt(antenna_count));
        kernels->multiply_elementwise(polar->factors.padded_length,
                                      split_matrix_get_column(&polar->chirps, s), OP_NONE,
                                      split_matrix_get_column(&polar->antenna_factor, 0),
                                      split_matrix_get_column(&polar->factors, s));
    }
    return polar;
}

PolarWork polar_create_work(Arena *arena, const PolarDictionary *polar)
{
    return (PolarWork){
        .samples = split_matrix_create(arena, polar->angle_fft.length, 1),
        .spectrum = split_matrix_create(arena, polar->angle_fft.length, 1),
        .lags = split_matrix_create(arena, polar->antenna_count, polar->ring_count),
        .sum = split_matrix_create(arena, polar->antenna_count, 1),
    };
}

void polar_get_atom(const PolarDictionary *polar, int index, SplitVector b)
{
    constexpr int RECURRENCE_LENGTH = 16; // antennas between exact phase evaluations
    int s = polar->ring_count - 1;
    while (polar->rings[s].offset > index)
        s--;
    const double phase_step =
        polar->omega * compute_centred_index(polar->rings[s].first + index - polar->rings[s].offset,
                                             polar->angle_count);
    const double complex step = cexp(I * phase_step);
    double complex phase = 1;
    for (int m = 0; m < polar->antenna_count; m++) {
        phase = m % RECURRENCE_LENGTH
                    ? phase * step
                    : cexp(I * phase_step * compute_centred_index(m, polar->antenna_count));
        split_vector_set_element(
            b, m, split_vector_get_element(split_matrix_get_column(&polar->chirps, s), m) * phase);
    }
}

static void clear_range(SplitVector column, int from, int to)
{
    memset(column.re + from, 0, (size_t)max_int(to - from, 0) * sizeof *column.re);
    memset(column.im + from, 0, (size_t)max_int(to - from, 0) * sizeof *column.im);
}

// Returns the FFT of the first `count` elements of work->samples, zero-padded.
static SplitVector transform_samples(const PolarDictionary *polar, const PolarWork *work,
                                     const Fft *fft, int count)
{
    clear_range(split_matrix_get_column(&work->samples, 0), count,
                fft_get_sample_count(fft, count));
    polar->kernels->compute_fft(fft, split_matrix_get_column(&work->samples, 0), count,
                                split_matrix_get_column(&work->spectrum, 0));
    return split_matrix_get_column(&work->spectrum, 0);
}

static SplitVector invert_spectrum(const PolarDictionary *polar, const PolarWork *work,
                                   const Fft *fft, int count)
{
    polar->kernels->compute_adjoint_fft(fft, split_matrix_get_column(&work->spectrum, 0), count,
                                        split_matrix_get_column(&work->samples, 0));
    return split_matrix_get_column(&work->samples, 0);
}

// Transforms work->samples from antennas to angles; angle i is at index slots[i] of the result.
static SplitVector sum_over_antennas(const PolarDictionary *polar, const PolarWork *work)
{
    const Fft *fft = &polar->angle_fft;
    const SplitVector spectrum = transform_samples(polar, work, fft, polar->antenna_count);
    if (!polar->filter.data)
        return spectrum;
    polar->kernels->multiply_elementwise(fft->length, split_matrix_get_column(&polar->filter, 0),
                                         OP_NONE, spectrum, spectrum);
    return invert_spectrum(polar, work, fft, polar->angle_count);
}

// The adjoint of sum_over_antennas() for one ring, applied to complex `gains` or real `weights`.
static SplitVector sum_over_angles(const PolarDictionary *polar, const PolarWork *work, Ring ring,
                                   const double complex *gains, const double *weights)
{
    const Fft *fft = &polar->angle_fft;
    const SplitVector slots =
        split_matrix_get_column(polar->filter.data ? &work->samples : &work->spectrum, 0);
    clear_range(slots, 0, polar->angle_count);
    for (int i = ring.first, atom = ring.offset; i < ring.first + ring.count; i++, atom++)
        split_vector_set_element(slots, polar->slots[i],
                                 gains     ? polar->angle_factor[i] * gains[atom]
                                 : weights ? polar->lag_factor[i] * weights[atom]
                                           : 0);
    if (polar->filter.data) {
        const SplitVector spectrum = transform_samples(polar, work, fft, polar->angle_count);
        polar->kernels->multiply_elementwise(fft->length,
                                             split_matrix_get_column(&polar->filter, 0), OP_ADJOINT,
                                             spectrum, spectrum);
    }
    return invert_spectrum(polar, work, fft, polar->antenna_count);
}

void polar_correlate_atoms(const PolarDictionary *polar, const PolarWork *work, SplitVector x,
                           double complex *products)
{
    for (int s = 0; s < polar->ring_count; s++) {
        const Ring ring = polar->rings[s];
        polar->kernels->multiply_elementwise(
            polar->factors.padded_length, split_matrix_get_column(&polar->factors, s), OP_ADJOINT,
            x, split_matrix_get_column(&work->samples, 0));
        const SplitVector sums = sum_over_antennas(polar, work);
        for (int i = ring.first, atom = ring.offset; i < ring.first + ring.count; i++, atom++)
            products[atom] =
                conj(polar->angle_factor[i]) * split_vector_get_element(sums, polar->slots[i]);
    }
}

void polar_add_synthesis(const PolarDictionary *polar, const PolarWork *work,
                         const double complex *gains, SplitVector sum)
{
    for (int s = 0; s < polar->ring_count; s++)
        polar->kernels->add_product(
            polar->factors.padded_length, 1, split_matrix_get_column(&polar->factors, s),
            sum_over_angles(polar, work, polar->rings[s], gains, nullptr), sum);
}

// C_mn = Σ_s chirp_s(m)·conj(chirp_s(n))·t_s(m − n),   t_s(lag) = Σ_q w_qs·exp(jω·lag·q)
static void compute_lags(const PolarDictionary *polar, const PolarWork *work, const double *weights,
                         int s, SplitVector lags)
{
    polar->kernels->multiply_elementwise(
        polar->factors.padded_length, split_matrix_get_column(&polar->antenna_factor, 0), OP_NONE,
        sum_over_angles(polar, work, polar->rings[s], nullptr, weights), lags);
}

void polar_compute_covariance(const PolarDictionary *polar, const PolarWork *work,
                              const double *weights, double complex *covariance)
{
    const int antenna_count = polar->antenna_count;
    const SplitVector sum = split_matrix_get_column(&work->sum, 0);
    for (int s = 0; s < polar->ring_count; s++)
        compute_lags(polar, work, weights, s, split_matrix_get_column(&work->lags, s));
    for (int n = 0; n < antenna_count; n++) {
        split_matrix_clear(&work->sum);
        for (int s = 0; s < polar->ring_count; s++) {
            const SplitVector chirp = split_matrix_get_column(&polar->chirps, s);
            polar->kernels->add_product(get_padded_length(antenna_count - n),
                                        conj(split_vector_get_element(chirp, n)),
                                        (SplitVector){chirp.re + n, chirp.im + n},
                                        split_matrix_get_column(&work->lags, s), sum);
        }
        double complex *below = covariance + get_matrix_offset(n, n, antenna_count);
        below[0] = sum.re[0];
        for (int lag = 1; lag < antenna_count - n; lag++)
            below[lag] = split_vector_get_element(sum, lag);
    }
}

// Each Toeplitz matrix is embedded in a circulant matrix with conjugate-symmetric lags.
void polar_compute_spectra(const PolarDictionary *polar, const PolarWork *work,
                           const double *weights, double *spectra)
{
    const int length = polar->lag_fft.length;
    const double scale = 2.0 / length;
    const SplitVector lags = split_matrix_get_column(&work->samples, 0);
    for (int s = 0; s < polar->ring_count; s++) {
        compute_lags(polar, work, weights, s, lags);
        lags.re[0] /= 2;
        const SplitVector spectrum =
            transform_samples(polar, work, &polar->lag_fft, polar->antenna_count);
        for (int i = 0; i < length; i++)
            spectra[get_matrix_offset(i, s, length)] = scale * spectrum.re[i];
    }
}

void polar_add_covariance(const PolarDictionary *polar, const PolarWork *work,
                          const double *spectra, SplitVector x, SplitVector sum)
{
    const Kernels *kernels = polar->kernels;
    const Fft *fft = &polar->lag_fft;
    for (int s = 0; s < polar->ring_count; s++) {
        const SplitVector chirp = split_matrix_get_column(&polar->chirps, s);
        kernels->multiply_elementwise(polar->factors.padded_length, chirp, OP_ADJOINT, x,
                                      split_matrix_get_column(&work->samples, 0));
        kernels->apply_real_weights(fft->length, spectra + get_matrix_offset(0, s, fft->length),
                                    transform_samples(polar, work, fft, polar->antenna_count));
        kernels->add_product(polar->factors.padded_length, 1, chirp,
                             invert_spectrum(polar, work, fft, polar->antenna_count), sum);
    }
}
