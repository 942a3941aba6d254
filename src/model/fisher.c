// Fisher information of path locations, with the gains eliminated.
#include "dlista/model/fisher.h"

#include "dlista/numeric/gram.h"
#include "dlista/numeric/linalg.h"

#include <string.h>

FisherInformation fisher_create(Arena *arena, const Observation *data, int capacity)
{
    const int coordinate_count = (int)array_count_coordinates(&data->geometry->array);
    const int order = coordinate_count * capacity;
    const int width = capacity + order;
    FisherInformation fisher = {
        .data = data,
        .coordinate_count = coordinate_count,
        .columns = split_matrix_create(arena, data->antenna_count, width),
        .gram = ARENA_NEW(arena, double complex, get_matrix_offset(0, width, width)),
        .factor = ARENA_NEW(arena, double complex, get_matrix_offset(0, width, width)),
        .gain_gram = ARENA_NEW(arena, double complex, get_matrix_offset(0, capacity, capacity)),
        .matrix = ARENA_NEW(arena, double, get_matrix_offset(0, order, order))};
    fisher.combined = combiner_alloc_output(arena, &data->geometry->combiner, &fisher.columns);
    return fisher;
}

// Writes ∂a/∂ξ = j·w∘a to the columns of `d`, one for each coordinate.
static void differentiate_atom(const Geometry *geometry, Location location, SplitVector a,
                               const SplitMatrix *d)
{
    double *w[MAX_COORDINATES] = {0};
    for (int c = 0; c < d->column_count; c++)
        w[c] = split_matrix_get_column(d, c).re;
    geometry->kernels->compute_phase_gradients(&geometry->kernel_array, location, w);
    for (int c = 0; c < d->column_count; c++) {
        const SplitVector column = split_matrix_get_column(d, c);
        for (int m = 0; m < d->padded_length; m++) {
            column.im[m] = column.re[m] * a.re[m];
            column.re[m] *= -a.im[m];
        }
    }
}

void fisher_linearise_paths(FisherInformation *fisher, int path_count, const Location *locations,
                            const double complex *gains)
{
    const Geometry *geometry = fisher->data->geometry;
    const int subcarrier_count = fisher->data->subcarrier_count;
    fisher->path_count = path_count;
    fisher->order = path_count * fisher->coordinate_count;
    fisher->columns.column_count = fisher->combined.column_count = path_count + fisher->order;
    for (int l = 0; l < path_count; l++) {
        const SplitMatrix d = split_matrix_slice(
            &fisher->columns, path_count + l * fisher->coordinate_count, fisher->coordinate_count);
        geometry_compute_steering(geometry, locations[l],
                                  split_matrix_get_column(&fisher->columns, l));
        differentiate_atom(geometry, locations[l], split_matrix_get_column(&fisher->columns, l),
                           &d);
        for (int i = 0; i < path_count; i++) {
            double complex overlap = 0;
            for (int s = 0; s < subcarrier_count; s++)
                overlap += conj(gains[get_matrix_offset(s, i, subcarrier_count)]) *
                           gains[get_matrix_offset(s, l, subcarrier_count)];
            fisher->gain_gram[get_matrix_offset(i, l, path_count)] = overlap;
        }
    }
    combiner_apply_forward(&geometry->combiner, &fisher->columns, &fisher->combined);
    split_matrix_compute_gram(geometry->kernels, &fisher->combined, fisher->gram);
}

// Returns entry (i, j) of Re(X ∘ conj(G·Gᴴ)), where X is the block of `gram` that belongs to D.
static double compute_weighted_entry(const FisherInformation *fisher, const double complex *gram,
                                     int i, int j)
{
    const int path_count = fisher->path_count;
    return creal(
        gram[get_matrix_offset(path_count + i, path_count + j, fisher->columns.column_count)] *
        fisher->gain_gram[get_matrix_offset(i / fisher->coordinate_count,
                                            j / fisher->coordinate_count, path_count)]);
}

// Adding 1e-200 to the diagonal keeps N positive definite when an unknown has zero derivative.
bool fisher_eliminate_gains(const FisherInformation *fisher, double damping)
{
    const int width = fisher->columns.column_count;
    memcpy(fisher->factor, fisher->gram, get_matrix_offset(0, width, width) * sizeof *fisher->gram);
    for (int i = 0; i < width; i++)
        fisher->factor[get_matrix_offset(i, i, width)] *= 1 + damping;
    if (!cholesky_factor_partial(width, fisher->path_count, fisher->factor))
        return false;
    for (int j = 0; j < fisher->order; j++) {
        for (int i = j; i < fisher->order; i++)
            fisher->matrix[get_matrix_offset(i, j, fisher->order)] =
                compute_weighted_entry(fisher, fisher->factor, i, j);
        fisher->matrix[get_matrix_offset(j, j, fisher->order)] += 1e-200;
    }
    return true;
}

void fisher_compute_gradient(const FisherInformation *fisher, const double complex *gains,
                             const SplitMatrix *error, double *gradient)
{
    double complex products[MAX_SUBCARRIERS];
    for (int i = 0; i < fisher->order; i++) {
        const double complex *g =
            gains + get_matrix_offset(0, i / fisher->coordinate_count, error->column_count);
        fisher->data->geometry->kernels->correlate_columns(
            split_matrix_get_column(&fisher->combined, fisher->path_count + i), error, products);
        gradient[i] = 0;
        for (int s = 0; s < error->column_count; s++)
            gradient[i] += creal(conj(g[s]) * products[s]);
    }
}

// Applies to [A D] the column operations that make Φ·A orthonormal and Φ·D orthogonal to it. The
// error then has two independent terms: S·‖A‖² from the gains, and trace(N⁻¹·Re(DᴴD ∘
// conj(G·Gᴴ)))/2 from the locations.
double fisher_compute_channel_error(const FisherInformation *fisher)
{
    const Kernels *kernels = fisher->data->geometry->kernels;
    const SplitMatrix *x = &fisher->columns;
    for (int l = 0; l < fisher->path_count; l++) {
        const double complex *factor_column =
            fisher->factor + get_matrix_offset(0, l, x->column_count);
        const SplitVector a = split_matrix_get_column(x, l);
        kernels->combine_vectors(x->padded_length, 1 / creal(factor_column[l]), a, 0, a, a);
        for (int i = l + 1; i < x->column_count; i++)
            kernels->add_scaled_vector(x->padded_length, -conj(factor_column[i]), a,
                                       split_matrix_get_column(x, i));
    }
    split_matrix_compute_gram(kernels, x, fisher->gram);
    double error = 0;
    for (int l = 0; l < fisher->path_count; l++)
        error += fisher->data->subcarrier_count *
                 creal(fisher->gram[get_matrix_offset(l, l, x->column_count)]);
    for (int j = 0; j < fisher->order; j++)
        for (int i = j; i < fisher->order; i++)
            error += (i == j ? 0.5 : 1) * fisher->matrix[get_matrix_offset(i, j, fisher->order)] *
                     compute_weighted_entry(fisher, fisher->gram, i, j);
    return error;
}
