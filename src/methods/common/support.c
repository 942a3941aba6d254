// Least-squares fitting of a support, and the search for its next grid atom.
#include "dlista/methods/common/support.h"

#include "dlista/numeric/axpy_accumulator.h"
#include "dlista/numeric/gram.h"
#include "dlista/numeric/linalg.h"
#include <string.h>

// Keeps AᴴA positive definite when two atoms coincide.
static const double ridge = 1e-10;

Support support_create(Arena *arena, const Geometry *geometry, SplitMatrix z, int capacity)
{
    Support support = {
        .geometry = geometry,
        .z = z,
        .locations = ARENA_NEW(arena, Location, capacity),
        .atoms = split_matrix_create(arena, geometry->array.antenna_count, capacity),
        .gains = ARENA_NEW(arena, double complex, get_matrix_offset(0, capacity, z.column_count)),
        .error = split_matrix_create(arena, z.row_count, z.column_count),
        .gram = ARENA_NEW(arena, double complex, get_matrix_offset(0, capacity, capacity)),
        .vector = ARENA_NEW(arena, double complex, capacity),
    };
    support.combined = combiner_alloc_output(arena, &geometry->combiner, &support.atoms);
    if (!arena->failed)
        support_fit_gains(&support);
    return support;
}

void support_copy_state(Support *to, const Support *from)
{
    const size_t count = (size_t)from->count;
    const SplitMatrix atoms = split_matrix_slice(&from->atoms, 0, from->count);
    to->z = from->z;
    to->count = from->count;
    to->residual_norm_squared = from->residual_norm_squared;
    memcpy(to->locations, from->locations, count * sizeof *to->locations);
    memcpy(to->gains, from->gains, count * (size_t)from->z.column_count * sizeof *to->gains);
    memcpy(to->gram, from->gram, count * count * sizeof *to->gram);
    split_matrix_copy(&to->atoms, &atoms);
    if (from->geometry->combiner.present) {
        const SplitMatrix combined = split_matrix_slice(&from->combined, 0, from->count);
        split_matrix_copy(&to->combined, &combined);
    }
    split_matrix_copy(&to->error, &from->error);
}

void support_swap_state(Support *a, Support *b)
{
    const Support old = *a;
    *a = *b;
    *b = old;
}

static void combine_atoms(const Support *support, int first)
{
    const SplitMatrix atoms = split_matrix_slice(&support->atoms, first, support->count - first);
    const SplitMatrix combined = split_matrix_slice(&support->combined, first, atoms.column_count);
    combiner_apply_forward(&support->geometry->combiner, &atoms, &combined);
}

void support_compute_steering(Support *support)
{
    for (int i = 0; i < support->count; i++)
        geometry_compute_steering(support->geometry, support->locations[i],
                                  split_matrix_get_column(&support->atoms, i));
    combine_atoms(support, 0);
}

static void synthesise_atoms(const Support *support, const SplitMatrix *atoms,
                             const SplitMatrix *total)
{
    split_matrix_clear(total);
    for (int s = 0; s < total->column_count; s++) {
        AxpyAccumulator sum = axpy_create_accumulator(support->geometry->kernels, total, s);
        for (int i = 0; i < support->count; i++)
            axpy_add_term(&sum, support_get_gains(support, i)[s],
                          split_matrix_get_column(atoms, i));
        axpy_flush_terms(&sum);
    }
}

// Factors the conjugate of AᴴA, because the correlation kernel computes its rows.
static bool factor_gram(Support *support)
{
    const Kernels *kernels = support->geometry->kernels;
    const int count = support->count;
    // Each tile of columns stays in the L1 cache while it is correlated with the preceding atoms.
    for (int first = 0; first < count; first += TILE_COLUMNS) {
        const int end = min_int(first + TILE_COLUMNS, count);
        for (int j = 0; j < end; j++) {
            const int row = max_int(first, j);
            const SplitMatrix tile = split_matrix_slice(&support->combined, row, end - row);
            kernels->correlate_columns(split_matrix_get_column(&support->combined, j), &tile,
                                       support->gram + get_matrix_offset(row, j, count));
        }
    }
    for (int j = 0; j < count; j++)
        support->gram[get_matrix_offset(j, j, count)] +=
            ridge * support->geometry->combiner.mean_antenna_weight;
    return cholesky_factor_complex(count, support->gram);
}

// Appends the last atom's row to the Cholesky factor of the preceding atoms.
static bool extend_factor(Support *support)
{
    const int count = support->count;
    const int last = count - 1;
    const SplitMatrix atoms = split_matrix_slice(&support->combined, 0, count);
    double complex *row = support->vector;
    // The leading dimension of the factor grows from `last` to `count`.
    for (int j = last - 1; j > 0; j--)
        memmove(support->gram + get_matrix_offset(j, j, count),
                support->gram + get_matrix_offset(j, j, last), (size_t)(last - j) * sizeof *row);
    support->geometry->kernels->correlate_columns(split_matrix_get_column(&atoms, last), &atoms,
                                                  row);
    double pivot = creal(row[last]) + ridge * support->geometry->combiner.mean_antenna_weight;
    for (int j = 0; j < last; j++) {
        double complex *column = support->gram + get_matrix_offset(0, j, count);
        const double complex solution = row[j] / creal(column[j]);
        for (int i = j + 1; i < last; i++)
            row[i] -= solution * column[i];
        column[last] = conj(solution);
        pivot -= compute_abs_squared(solution);
    }
    support->gram[get_matrix_offset(last, last, count)] = sqrt(pivot);
    return pivot > 0 && isfinite(pivot);
}

// Solves the conjugate of the normal equations with the factor in support->gram.
static void solve_gains(Support *support)
{
    const Kernels *kernels = support->geometry->kernels;
    const int count = support->count;
    const SplitMatrix atoms = split_matrix_slice(&support->combined, 0, count);
    for (int s = 0; s < support->z.column_count; s++) {
        kernels->correlate_columns(split_matrix_get_column(&support->z, s), &atoms,
                                   support->vector);
        cholesky_solve_complex(count, support->gram, support->vector);
        for (int j = 0; j < count; j++)
            support->gains[get_matrix_offset(s, j, support->z.column_count)] =
                conj(support->vector[j]);
    }
}

// Updates the gains and the residual from the factor. Returns false if the residual is not finite.
static bool update_fit(Support *support)
{
    if (support->count > 0)
        solve_gains(support);
    const Kernels *kernels = support->geometry->kernels;
    synthesise_atoms(support, &support->combined, &support->error);
    support->residual_norm_squared = 0;
    for (int s = 0; s < support->z.column_count; s++) {
        const SplitMatrix error = split_matrix_slice(&support->error, s, 1);
        double complex energy = 0;
        kernels->add_scaled_vector(error.padded_length, -1, split_matrix_get_column(&support->z, s),
                                   split_matrix_get_column(&error, 0));
        kernels->correlate_columns(split_matrix_get_column(&error, 0), &error, &energy);
        support->residual_norm_squared += creal(energy);
    }
    return isfinite(support->residual_norm_squared);
}

bool support_fit_gains(Support *support)
{
    return (support->count == 0 || factor_gram(support)) && update_fit(support);
}

bool support_add_grid_atom(Support *support, const Grid *grid, int index)
{
    support->locations[support->count] = grid->locations[index];
    grid_get_atom(grid, index, split_matrix_get_column(&support->atoms, support->count++));
    combine_atoms(support, support->count - 1);
    return extend_factor(support) && update_fit(support);
}

double support_get_gain_energy(const Support *support, int atom)
{
    return compute_norm_squared((size_t)support->z.column_count, support_get_gains(support, atom));
}

GridSearch grid_search_create(Arena *arena, const Grid *grid)
{
    return (GridSearch){grid_create_work(arena, grid),
                        ARENA_NEW(arena, double complex, grid->atom_count),
                        ARENA_NEW(arena, double, grid->atom_count)};
}

int support_find_best_grid_atom(const Support *support, const Grid *grid, const GridSearch *search,
                                double *correlation_energy)
{
    double *energies = search->energies;
    memset(energies, 0, (size_t)grid->atom_count * sizeof *energies);
    for (int s = 0; s < support->error.column_count; s++) {
        grid_correlate_atoms(grid, &search->work, split_matrix_get_column(&support->error, s),
                             search->products);
        for (int j = 0; j < grid->atom_count; j++)
            energies[j] += compute_abs_squared(search->products[j]);
    }
    int best = 0;
    *correlation_energy = 0;
    for (int j = 0; j < grid->atom_count; j++)
        if (energies[j] > *correlation_energy * grid_get_atom_energy(grid, j)) {
            *correlation_energy = energies[j] / grid_get_atom_energy(grid, j);
            best = j;
        }
    return best;
}

void support_export_atoms(const Support *support, int user, int user_count, int atom_count,
                          Location *locations, double complex *gains)
{
    for (int i = 0; i < support->count; i++) {
        locations[i * user_count + user] = support->locations[i];
        for (int s = 0; s < support->z.column_count; s++)
            gains[get_matrix_offset(i * user_count + user, s, atom_count)] =
                support_get_gains(support, i)[s];
    }
}

void support_compute_estimate(const Support *support, const SplitMatrix *estimate)
{
    synthesise_atoms(support, &support->atoms, estimate);
}
