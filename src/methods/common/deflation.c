// Selection, factorisation and application of the deflation preconditioner.
#include "dlista/methods/common/deflation.h"

#include "dlista/numeric/axpy_accumulator.h"
#include "dlista/numeric/linalg.h"

constexpr int MAX_ATOMS = 128;
// Minimum weight of a member, in noise variances; a weaker member adds more preconditioner
// operations than it removes from the solve. A dense grid has the lower limit because its
// iterations are more expensive.
static const double min_polar_weight = 10, min_dense_weight = 2;

int deflation_get_capacity(const Grid *grid)
{
    return min_int(MAX_ATOMS, grid->combiner->measurement_count);
}

Deflation deflation_create(Arena *arena, const Grid *grid)
{
    const int capacity = deflation_get_capacity(grid);
    return (Deflation){
        .grid = grid,
        .capacity = capacity,
        .members = ARENA_NEW(arena, int, capacity),
        .is_member = ARENA_NEW(arena, bool, grid->atom_count),
        .atoms = split_matrix_create(arena, grid->combiner->measurement_count, capacity),
        .gram = ARENA_NEW(arena, double complex, get_matrix_offset(0, capacity, capacity))};
}

DeflationWork deflation_create_work(Arena *arena, const Grid *grid)
{
    const int capacity = deflation_get_capacity(grid);
    return (DeflationWork){
        .factor = ARENA_NEW(arena, double complex, get_matrix_offset(0, capacity, capacity)),
        .products = ARENA_NEW(arena, double complex, capacity),
        .atom = split_matrix_create(arena, grid->combiner->antenna_count, 1)};
}

// Sets row `i` of the Gram matrix to the conjugate of column `i`.
static void mirror_column(const Deflation *deflation, int i)
{
    for (int j = 0; j < deflation->count; j++)
        deflation->gram[get_matrix_offset(i, j, deflation->capacity)] =
            conj(deflation->gram[get_matrix_offset(j, i, deflation->capacity)]);
}

static void add_member(Deflation *deflation, const DeflationWork *work, int atom)
{
    const Combiner *combiner = deflation->grid->combiner;
    const int i = deflation->count++;
    const SplitMatrix column = split_matrix_slice(&deflation->atoms, i, 1);
    const SplitMatrix members = split_matrix_slice(&deflation->atoms, 0, deflation->count);
    deflation->members[i] = atom;
    deflation->is_member[atom] = true;
    grid_get_atom(deflation->grid, atom,
                  split_matrix_get_column(combiner->present ? &work->atom : &column, 0));
    combiner_apply_forward(combiner, &work->atom, &column);
    combiner->kernels->correlate_columns(split_matrix_get_column(&column, 0), &members,
                                         deflation->gram +
                                             get_matrix_offset(0, i, deflation->capacity));
    mirror_column(deflation, i);
}

// Removes member `i`, and moves the last member to index `i`.
static void remove_member(Deflation *deflation, int i)
{
    const int last = --deflation->count;
    const SplitMatrix column = split_matrix_slice(&deflation->atoms, i, 1);
    const SplitMatrix other = split_matrix_slice(&deflation->atoms, last, 1);
    deflation->is_member[deflation->members[i]] = false;
    deflation->members[i] = deflation->members[last];
    split_matrix_copy(&column, &other);
    for (int j = 0; j < last; j++)
        deflation->gram[get_matrix_offset(j, i, deflation->capacity)] =
            deflation->gram[get_matrix_offset(j == i ? last : j, last, deflation->capacity)];
    mirror_column(deflation, i);
}

static int count_weights_above(const double *weights, int count, double threshold)
{
    int above_count = 0;
    for (int j = 0; j < count; j++)
        above_count += weights[j] > threshold;
    return above_count;
}

void deflation_select_atoms(Deflation *deflation, const DeflationWork *work, const double *weights,
                            double noise)
{
    const Grid *grid = deflation->grid;
    double threshold = (grid->polar ? min_polar_weight : min_dense_weight) * noise /
                       grid->combiner->mean_antenna_weight;
    while (count_weights_above(weights, grid->atom_count, threshold) > deflation->capacity)
        threshold *= 1.5;
    for (int i = deflation->count - 1; i >= 0; i--)
        if (!(weights[deflation->members[i]] > threshold))
            remove_member(deflation, i);
    double remaining_power = 0;
    for (int j = 0; j < grid->atom_count; j++)
        if (!(weights[j] > threshold))
            remaining_power += weights[j] * grid_get_atom_energy(grid, j);
        else if (!deflation->is_member[j])
            add_member(deflation, work, j);
    deflation->remaining_power = remaining_power / grid->combiner->measurement_count;
}

// Woodbury: P⁻¹ = (I − U·(level·diag(w)⁻¹ + UᴴU)⁻¹·Uᴴ)/level
bool deflation_factorise_preconditioner(const Deflation *deflation, DeflationWork *work,
                                        const double *weights, double ridge)
{
    const int count = deflation->count;
    work->level = ridge + deflation->remaining_power;
    for (int j = 0; j < count; j++) {
        for (int i = j; i < count; i++)
            work->factor[get_matrix_offset(i, j, count)] =
                deflation->gram[get_matrix_offset(i, j, deflation->capacity)];
        work->factor[get_matrix_offset(j, j, count)] +=
            work->level / weights[deflation->members[j]];
    }
    return count == 0 || cholesky_factor_complex(count, work->factor);
}

// The system is conjugated, because the correlation kernel computes rᴴ·U.
void deflation_apply_preconditioner(const Deflation *deflation, const DeflationWork *work,
                                    const SplitMatrix *r, const SplitMatrix *x)
{
    const Kernels *kernels = deflation->grid->combiner->kernels;
    const SplitMatrix atoms = split_matrix_slice(&deflation->atoms, 0, deflation->count);
    AxpyAccumulator sum = axpy_create_accumulator(kernels, x, 0);
    kernels->correlate_columns(split_matrix_get_column(r, 0), &atoms, work->products);
    if (atoms.column_count > 0)
        cholesky_solve_complex(atoms.column_count, work->factor, work->products);
    split_matrix_clear(x);
    axpy_add_term(&sum, 1 / work->level, split_matrix_get_column(r, 0));
    for (int i = atoms.column_count - 1; i >= 0; i--)
        axpy_add_term(&sum, -conj(work->products[i]) / work->level,
                      split_matrix_get_column(&atoms, i));
    axpy_flush_terms(&sum);
}
