// Computes the residual, the data term and its gradient.
#include "dlista/methods/common/residual.h"

Residual residual_create(Arena *arena, const Observation *data)
{
    Residual residual = {
        .estimate =
            split_matrix_create(arena, data->antenna_count, observation_count_columns(data)),
        .error =
            split_matrix_create(arena, data->measurement_count, observation_count_columns(data)),
        .gradient =
            split_matrix_create(arena, data->antenna_count, observation_count_columns(data)),
    };
    residual.combined = combiner_alloc_output(arena, &data->geometry->combiner, &residual.estimate);
    residual.combined_gradient =
        combiner_alloc_output(arena, &data->geometry->combiner, &residual.gradient);
    if (!arena->failed)
        residual_update_from_estimate(&residual, data);
    return residual;
}

void residual_update_from_estimate(Residual *residual, const Observation *data)
{
    const Kernels *kernels = data->geometry->kernels;
    const int padded = residual->error.padded_length;
    combiner_apply_forward(&data->geometry->combiner, &residual->estimate, &residual->combined);
    for (int i = 0; i < residual->error.column_count; i++)
        kernels->combine_vectors(padded, 1, split_matrix_get_column(&residual->combined, i), -1,
                                 split_matrix_get_column(&data->z, i),
                                 split_matrix_get_column(&residual->error, i));

    split_matrix_clear(&residual->combined_gradient);
    double row_space_energy = 0;
    for (int i = 0; i < residual->error.column_count; i++) {
        const int k = i / data->subcarrier_count;
        const SplitMatrix gradient_column = split_matrix_slice(&residual->combined_gradient, i, 1);
        for (int j = 0; j < data->user_count; j++) {
            const double complex overlap = data->gram[get_matrix_offset(j, k, data->user_count)];
            if (overlap != 0)
                kernels->add_scaled_vector(
                    padded, overlap,
                    split_matrix_get_column(&residual->error, i + (j - k) * data->subcarrier_count),
                    split_matrix_get_column(&gradient_column, 0));
        }
        double complex product = 0;
        kernels->correlate_columns(split_matrix_get_column(&residual->error, i), &gradient_column,
                                   &product);
        row_space_energy += creal(product);
    }
    combiner_apply_adjoint(&data->geometry->combiner, &residual->combined_gradient,
                           &residual->gradient);
    residual->data_term = (row_space_energy + data->out_of_span_energy) / 2;
}

void residual_swap_pair(ResidualPair *residuals)
{
    *residuals = (ResidualPair){.before = residuals->after, .after = residuals->before};
}

// Computes Re⟨Ĥ_a − Ĥ_b, gradient_a − gradient_b⟩, with independent accumulators to hide addition
// latency.
double residual_compute_distance(const Residual *a, const Residual *b)
{
    double sums[COLUMN_PADDING] = {0};
    for (size_t i = 0;
         i < get_matrix_offset(0, 2 * a->estimate.column_count, a->estimate.padded_length);
         i += COLUMN_PADDING)
#pragma GCC unroll 8
        for (size_t j = 0; j < COLUMN_PADDING; j++)
            sums[j] += (a->estimate.data[i + j] - b->estimate.data[i + j]) *
                       (a->gradient.data[i + j] - b->gradient.data[i + j]);
    double sum = 0;
    for (int j = 0; j < COLUMN_PADDING; j++)
        sum += sums[j];
    return sum;
}
