// Builds and evaluates the coherence bound tables.
#include "dlista/model/coherence_bound.h"

// Minimum coherence of a lobe: COHERENCE_THRESHOLD minus a margin for the sampling error and the
// effect of range.
static const double lobe_height = 0.33;
static const double max_products = 4e8;

// Marks the distance bins in which the far-field pattern, sampled three times per beamwidth,
// exceeds lobe_height.
static void mark_lobe_bins(const AntennaArray *array, const KernelArrayData *kernel_array,
                           const Kernels *kernels, const SplitMatrix *vector_pair, bool *has_lobe)
{
    const SplitMatrix broadside = split_matrix_slice(vector_pair, 1, 1);
    const CoordinateVector step = {.cos = array_get_beamwidth(array, COORDINATE_COS) / 3,
                                   .up = array_get_beamwidth(array, COORDINATE_UP) / 3};
    const int row_count = array->planar ? (int)(2 / step.up) : 0;
    const double margin = array->planar ? hypot(step.cos, step.up) / 2 : step.cos;
    kernels->compute_steering_vector(kernel_array, (Location){0},
                                     split_matrix_get_column(vector_pair, 1));
    for (int row = -row_count; row <= row_count; row++)
        for (int column = 0; hypot(column * step.cos, row * step.up) <= 2 + margin; column++) {
            const double distance = hypot(column * step.cos, row * step.up);
            double complex product = 0;
            kernels->compute_steering_vector(
                kernel_array, (Location){.cos = column * step.cos, .up = row * step.up},
                split_matrix_get_column(vector_pair, 0));
            kernels->correlate_columns(split_matrix_get_column(vector_pair, 0), &broadside,
                                       &product);
            for (int bin = max_int(0, (int)((distance - margin) * LOBE_BINS / 2));
                 cabs(product) > lobe_height && bin < LOBE_BINS &&
                 bin <= (distance + margin) * LOBE_BINS / 2;
                 bin++)
                has_lobe[bin] = true;
        }
}

// Tabulates |mean of exp(j·(a·x + b·x²))| over −1 ≤ x ≤ 1, for the linear phase a and quadratic
// phase b at each bin's centre.
static void tabulate_fresnel_coherence(CoherenceBoundTable *table)
{
    constexpr int NODE_COUNT = 16;
    double waves[LINEAR_PHASE_BINS][NODE_COUNT];
    for (int i = 0; i < LINEAR_PHASE_BINS; i++)
        for (int n = 0; n < NODE_COUNT; n++)
            waves[i][n] =
                cos((i + 0.5) * MAX_TABULATED_RADIANS / LINEAR_PHASE_BINS * (n + 0.5) / NODE_COUNT);
    for (int j = 0; j < QUADRATIC_PHASE_BINS; j++) {
        double complex chirp[NODE_COUNT];
        for (int n = 0; n < NODE_COUNT; n++)
            chirp[n] = cexp(I * (j + 0.5) * MAX_TABULATED_RADIANS / QUADRATIC_PHASE_BINS *
                            square((n + 0.5) / NODE_COUNT));
        for (int i = 0; i < LINEAR_PHASE_BINS; i++) {
            double complex sum = 0;
            for (int n = 0; n < NODE_COUNT; n++)
                sum += waves[i][n] * chirp[n];
            table->fresnel[j][i] =
                (unsigned char)(255 * sqrt(compute_abs_squared(sum)) / NODE_COUNT);
        }
    }
}

double coherence_bound_get_radius(const CoherenceBoundTable *table, double u)
{
    const double aperture_ratio = table->half_aperture * u;
    return table->spacing > 0 && table->spacing <= 0.5 && aperture_ratio <= 0.3
               ? 1.4 * table->beamwidth / table->spacing + aperture_ratio +
                     3 * square(aperture_ratio)
               : INFINITY;
}

CoherenceClass coherence_bound_classify_pair(const CoherenceBoundTable *table, Location a,
                                             Location b, double threshold)
{
    static const double table_error = 0.05; // coherence error from binning and quadrature
    if (table->quadratic_phase_scale == 0)
        return COHERENCE_UNCERTAIN;
    const double cycles = fabs(a.cos - b.cos) * table->spacing;
    const double linear_phase = PI * fabs(cycles - (int)(cycles + 0.5)) / table->beamwidth;
    const double quadratic_phase =
        table->quadratic_phase_scale * fabs(a.u * (1 - square(a.cos)) - b.u * (1 - square(b.cos)));
    if (!(linear_phase < MAX_TABULATED_RADIANS && quadratic_phase < MAX_TABULATED_RADIANS))
        return COHERENCE_UNCERTAIN;
    // Each location's higher-order terms shift the phase by less than 0.6·half_aperture·u times its
    // quadratic phase at the edge, and by a quarter of that on average.
    const double margin = table_error + 0.15 * table->quadratic_phase_scale * table->half_aperture *
                                            (square(a.u) + square(b.u));
    const double coherence =
        table->fresnel[(int)(quadratic_phase * QUADRATIC_PHASE_BINS / MAX_TABULATED_RADIANS)]
                      [(int)(linear_phase * LINEAR_PHASE_BINS / MAX_TABULATED_RADIANS)] /
        255.0;
    return coherence > threshold + margin   ? COHERENCE_ABOVE
           : coherence < threshold - margin ? COHERENCE_BELOW
                                            : COHERENCE_UNCERTAIN;
}

CoherenceBoundTable coherence_bound_create_table(const AntennaArray *array,
                                                 const KernelArrayData *kernel_array,
                                                 const Kernels *kernels)
{
    CoherenceBoundTable table = {.half_aperture = array_get_aperture(array) / 2};
    if (!array->positions) {
        table.spacing = array->spacing;
        table.beamwidth = 1.0 / array->antenna_count;
        if (array->antenna_count >= 32) {
            table.quadratic_phase_scale = PI * square(table.half_aperture) / array->wavelength;
            tabulate_fresnel_coherence(&table);
        }
        return table;
    }
    Arena arena = {0};
    const SplitMatrix vector_pair = split_matrix_create(&arena, array->antenna_count, 2);
    const double sample_count = 6 * array->width.cos * (array->planar ? 10 * array->width.up : 1);
    const bool sampled = !arena.failed && sample_count * array->antenna_count < max_products;
    bool has_lobe[LOBE_BINS] = {0};
    if (sampled)
        mark_lobe_bins(array, kernel_array, kernels, &vector_pair, has_lobe);
    for (int bin = 0; bin < LOBE_BINS; bin++)
        table.cumulative_lobe_counts[bin + 1] =
            (short)(table.cumulative_lobe_counts[bin] + (has_lobe[bin] || !sampled));
    arena_free(arena);
    return table;
}
