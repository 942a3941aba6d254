// Despreading, the least-squares estimate and noise estimation.
#include "dlista/model/observation.h"

#include "dlista/numeric/linalg.h"
#include <string.h>

static void compute_pilot_statistics(Observation *data, double complex *gram)
{
    const int user_count = data->user_count;
    matrix_multiply(user_count, user_count, data->pilot_count, data->p, data->p, OP_ADJOINT, gram);
    data->gram = gram;
    data->pilot_energy =
        compute_norm_squared(get_matrix_offset(0, data->pilot_count, user_count), data->p) /
        user_count;
    data->orthogonal = true;
    for (int j = 0; j < user_count; j++)
        for (int k = 0; k < user_count; k++) {
            const double scale = creal(gram[get_matrix_offset(j, j, user_count)]) *
                                 creal(gram[get_matrix_offset(k, k, user_count)]);
            if (j != k &&
                compute_abs_squared(gram[get_matrix_offset(j, k, user_count)]) <= 1e-26 * scale)
                gram[get_matrix_offset(j, k, user_count)] = 0; // removes rounding error
            else if (j != k)
                data->orthogonal = false;
        }
}

[[nodiscard]] static bool invert_gram(Observation *data, Arena *scratch, double complex *inverse,
                                      Error *error)
{
    const int user_count = data->user_count;
    const size_t size = get_matrix_offset(0, user_count, user_count);
    double complex *factor = ARENA_NEW(scratch, double complex, size);
    double *eigenvalues = ARENA_NEW(scratch, double, user_count);
    if (scratch->failed)
        return FAIL_MEMORY(error);
    memcpy(factor, data->gram, size * sizeof *factor);
    if (!compute_hermitian_eigenvalues(user_count, factor, eigenvalues))
        return FAIL(error, "P: the eigendecomposition of the %d×%d pilot Gram matrix failed",
                    user_count, user_count);
    data->pilot_norm = eigenvalues[user_count - 1];
    int rank = 0;
    for (int k = 0; k < user_count; k++)
        rank += eigenvalues[k] > 1e-12 * data->pilot_norm;
    memcpy(factor, data->gram, size * sizeof *factor);
    if (rank < user_count || !cholesky_factor_complex(user_count, factor))
        return FAIL(error, "P: the pilot matrix has rank %d, but %d users require full row rank",
                    rank, user_count);
    for (int k = 0; k < user_count; k++) {
        inverse[get_matrix_offset(k, k, user_count)] = 1;
        cholesky_solve_complex(user_count, factor, inverse + get_matrix_offset(0, k, user_count));
    }
    return true;
}

[[nodiscard]] static bool estimate_noise(Observation *data, Error *error)
{
    if (data->pilot_count == data->user_count)
        return FAIL(error,
                    "Y: the noise variance cannot be estimated with as many pilots as users (%d); "
                    "specify --noise",
                    data->user_count);
    if (data->out_of_span_energy <= 1e-24 * data->energy)
        return FAIL(error,
                    "Y: the noise variance cannot be estimated, because the energy outside the "
                    "pilots' row space is %g; specify --noise",
                    data->out_of_span_energy);
    data->noise_variance = data->out_of_span_energy / data->measurement_count /
                           data->subcarrier_count / (data->pilot_count - data->user_count);
    return true;
}

// Computes Z = y·Pᴴ(P·Pᴴ)⁻¹ on each subcarrier, and out_of_span_energy.
static bool despread_pilots(Observation *data, const double complex *inverse, Arena *scratch)
{
    const int measurement_count = data->measurement_count;
    const int user_count = data->user_count;
    double complex *matched =
        ARENA_NEW(scratch, double complex, get_matrix_offset(0, user_count, measurement_count));
    double complex *z =
        ARENA_NEW(scratch, double complex, get_matrix_offset(0, user_count, measurement_count));
    double complex *fitted = ARENA_NEW(scratch, double complex, measurement_count);
    data->out_of_span_energy = 0;
    for (int s = 0; s < data->subcarrier_count && !scratch->failed; s++) {
        const double complex *y =
            data->y + get_matrix_offset(0, s * data->pilot_count, measurement_count);
        matrix_multiply(measurement_count, user_count, data->pilot_count, y, data->p, OP_ADJOINT,
                        matched);
        matrix_multiply(measurement_count, user_count, user_count, matched, inverse, OP_NONE, z);
        for (int k = 0; k < user_count; k++) {
            const SplitMatrix column =
                split_matrix_slice(&data->z, k * data->subcarrier_count + s, 1);
            split_matrix_load(&column, z + get_matrix_offset(0, k, measurement_count));
        }
        for (int n = 0; n < data->pilot_count; n++) {
            matrix_multiply(measurement_count, 1, user_count, z,
                            data->p + get_matrix_offset(0, n, user_count), OP_NONE, fitted);
            for (int m = 0; m < measurement_count; m++)
                data->out_of_span_energy +=
                    compute_abs_squared(y[get_matrix_offset(m, n, measurement_count)] - fitted[m]);
        }
    }
    return !scratch->failed;
}

[[nodiscard]] static bool derive_fields(Observation *data, Arena *arena, Arena *scratch,
                                        Error *error)
{
    const int user_count = data->user_count;
    const int column_count = observation_count_columns(data);
    double complex *gram =
        ARENA_NEW(arena, double complex, get_matrix_offset(0, user_count, user_count));
    double *ls_noise = ARENA_NEW(arena, double, user_count);
    const Combiner *combiner = &data->geometry->combiner;
    data->z = split_matrix_create(arena, data->measurement_count, column_count);
    data->ls =
        combiner->present ? split_matrix_create(arena, data->antenna_count, column_count) : data->z;
    double complex *inverse =
        ARENA_NEW(scratch, double complex, get_matrix_offset(0, user_count, user_count));
    double complex *vector = ARENA_NEW(scratch, double complex, data->measurement_count);
    if (arena->failed || scratch->failed)
        return FAIL_MEMORY(error);

    compute_pilot_statistics(data, gram);
    if (!invert_gram(data, scratch, inverse, error))
        return false;
    if (!despread_pilots(data, inverse, scratch))
        return FAIL_MEMORY(error);
    for (int i = 0; combiner->present && i < column_count; i++)
        combiner_add_pseudoinverse(combiner, 1, split_matrix_get_column(&data->z, i),
                                   split_matrix_get_column(&data->ls, i), vector);
    data->energy = compute_norm_squared(observation_count_samples(data), data->y);
    if (data->noise_variance == 0 && !estimate_noise(data, error))
        return false;
    for (int k = 0; k < user_count; k++)
        ls_noise[k] = data->noise_variance * creal(inverse[get_matrix_offset(k, k, user_count)]);
    data->ls_noise = ls_noise;
    return true;
}

// ‖Φ·Ĥ·P − y‖² = ‖(Φ·Ĥ − Z)·P‖² + ‖y − Z·P‖²
double observation_compute_residual(const Observation *data, const SplitMatrix *estimate)
{
    const Kernels *kernels = data->geometry->kernels;
    Arena arena = {0};
    const SplitMatrix combined = combiner_alloc_output(&arena, &data->geometry->combiner, estimate);
    const SplitMatrix error =
        split_matrix_create(&arena, data->measurement_count, estimate->column_count);
    double sum = arena.failed ? nan("") : data->out_of_span_energy;
    if (!arena.failed)
        combiner_apply_forward(&data->geometry->combiner, estimate, &combined);
    for (int i = 0; i < error.column_count && !arena.failed; i++) {
        const int k = i / data->subcarrier_count;
        const SplitMatrix column = split_matrix_slice(&error, i, 1);
        kernels->combine_vectors(error.padded_length, 1, split_matrix_get_column(&combined, i), -1,
                                 split_matrix_get_column(&data->z, i),
                                 split_matrix_get_column(&error, i));
        for (int j = 0; j <= k; j++) {
            const double complex overlap = data->gram[get_matrix_offset(k, j, data->user_count)];
            double complex product = 0;
            if (overlap != 0)
                kernels->correlate_columns(
                    split_matrix_get_column(&error, i + (j - k) * data->subcarrier_count), &column,
                    &product);
            sum += (j == k ? 1 : 2) * creal(overlap * product);
        }
    }
    arena_free(arena);
    return sum / data->energy;
}

// From E‖y‖² = p·trace(ΦᴴΦ)·‖P‖²·S + σ²·R·N·S, with the Frobenius norm.
static double estimate_channel_power(const Observation *data)
{
    const double signal_energy =
        data->energy - data->noise_variance * (double)observation_count_samples(data);
    return fmax(signal_energy, 0) / (observation_get_atom_energy(data) * data->antenna_count *
                                     observation_count_columns(data));
}

bool observation_derive_fields(Observation *data, Arena *arena, Error *error)
{
    Arena scratch = {0};
    const bool succeeded = derive_fields(data, arena, &scratch, error);
    arena_free(scratch);
    if (succeeded && data->channel_power == 0)
        data->channel_power = estimate_channel_power(data);
    return succeeded;
}
