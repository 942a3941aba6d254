// Construction of the combiner, and products with it.
#include "dlista/model/combiner.h"

#include "dlista/numeric/linalg.h"

#include <string.h>

constexpr int BLOCK_COLUMNS = 40;

static double complex generate_entry(const CombinerConfig *config, RandomState *random, int m,
                                     int r, int antenna_count)
{
    return config->w ? config->w[get_matrix_offset(m, r, antenna_count)]
                     : cexp(2 * PI * I * random_sample_uniform(random)) / sqrt(antenna_count);
}

static void factorise_gram(Arena *arena, Combiner *combiner)
{
    const int count = combiner->measurement_count;
    double complex *gram = ARENA_NEW(arena, double complex, get_matrix_offset(0, count, count));
    double complex *column = ARENA_NEW(arena, double complex, count);
    if (arena->failed)
        return;
    for (int r = 0; r < count; r++) {
        combiner->kernels->correlate_columns(split_matrix_get_column(&combiner->w, r), &combiner->w,
                                             column);
        for (int i = 0; i < count; i++)
            gram[get_matrix_offset(i, r, count)] = conj(column[i]);
    }
    // ΦᴴΦ and ΦΦᴴ have the same Frobenius norm.
    const double gram_norm_squared = compute_norm_squared(get_matrix_offset(0, count, count), gram);
    combiner->crosstalk =
        gram_norm_squared / (square(combiner->mean_antenna_weight) * combiner->antenna_count) - 1;
    const double scale = combiner->mean_antenna_weight * combiner->antenna_count / count;
    bool independent = cholesky_factor_complex(count, gram);
    combiner->noise_gain = 0;
    for (int r = 0; independent && r < count; r++) {
        independent = compute_abs_squared(gram[get_matrix_offset(r, r, count)]) > 1e-12 * scale;
        memset(column, 0, (size_t)count * sizeof *column);
        column[r] = 1;
        cholesky_solve_complex(count, gram, column);
        combiner->noise_gain += creal(column[r]);
    }
    combiner->factor = independent ? gram : nullptr;
}

Combiner combiner_create(Arena *arena, const CombinerConfig *config, int antenna_count,
                         const Kernels *kernels)
{
    const int measurement_count = config->measurement_count;
    if (measurement_count == 0)
        return (Combiner){kernels, antenna_count, antenna_count, .mean_antenna_weight = 1,
                          .noise_gain = antenna_count};
    double *antenna_weights = ARENA_NEW(arena, double, get_padded_length(antenna_count));
    Combiner combiner = {kernels,
                         antenna_count,
                         measurement_count,
                         true,
                         split_matrix_create(arena, antenna_count, measurement_count),
                         split_matrix_create(arena, measurement_count, antenna_count),
                         .antenna_weights = antenna_weights};
    for (int r = 0; r < measurement_count && !arena->failed; r++) {
        RandomState random = random_create_stream((Seed){.seed = config->seed}, STREAM_COMBINER, r);
        for (int m = 0; m < antenna_count; m++) {
            const double complex w = generate_entry(config, &random, m, r, antenna_count);
            split_vector_set_element(split_matrix_get_column(&combiner.w, r), m, w);
            split_vector_set_element(split_matrix_get_column(&combiner.phi, m), r, conj(w));
            antenna_weights[m] += compute_abs_squared(w);
            combiner.mean_antenna_weight += compute_abs_squared(w) / antenna_count;
        }
    }
    factorise_gram(arena, &combiner);
    return combiner;
}

bool combiner_matches_config(const Combiner *combiner, const CombinerConfig *config)
{
    bool matches =
        config->measurement_count == (combiner->present ? combiner->measurement_count : 0);
    for (int r = 0; matches && r < config->measurement_count; r++) {
        RandomState random = random_create_stream((Seed){.seed = config->seed}, STREAM_COMBINER, r);
        for (int m = 0; matches && m < combiner->antenna_count; m++)
            matches = split_vector_get_element(split_matrix_get_column(&combiner->w, r), m) ==
                      generate_entry(config, &random, m, r, combiner->antenna_count);
    }
    return matches;
}

SplitMatrix combiner_alloc_output(Arena *arena, const Combiner *combiner, const SplitMatrix *x)
{
    return combiner->present
               ? split_matrix_create(arena, combiner->measurement_count, x->column_count)
               : *x;
}

// Computes to = aᴴ·from; a no-op for the identity combiner.
static void multiply_by_adjoint(const Combiner *combiner, const SplitMatrix *a,
                                const SplitMatrix *from, const SplitMatrix *to)
{
    double complex products[BLOCK_COLUMNS];
    for (int first = 0; combiner->present && first < from->column_count; first += BLOCK_COLUMNS) {
        const SplitMatrix block =
            split_matrix_slice(from, first, min_int(BLOCK_COLUMNS, from->column_count - first));
        for (int i = 0; i < a->column_count; i++) {
            combiner->kernels->correlate_columns(split_matrix_get_column(a, i), &block, products);
            for (int k = 0; k < block.column_count; k++)
                split_vector_set_element(split_matrix_get_column(to, first + k), i, products[k]);
        }
    }
}

void combiner_apply_forward(const Combiner *combiner, const SplitMatrix *x,
                            const SplitMatrix *combined)
{
    multiply_by_adjoint(combiner, &combiner->w, x, combined);
}

void combiner_apply_adjoint(const Combiner *combiner, const SplitMatrix *combined,
                            const SplitMatrix *x)
{
    multiply_by_adjoint(combiner, &combiner->phi, combined, x);
}

// Φ⁺ = Φᴴ(ΦΦᴴ)⁻¹
void combiner_add_pseudoinverse(const Combiner *combiner, double scale, SplitVector combined,
                                SplitVector x, double complex *scratch)
{
    const int length = get_padded_length(combiner->antenna_count);
    if (!combiner->present) {
        combiner->kernels->add_scaled_vector(length, scale, combined, x);
        return;
    }
    for (int r = 0; r < combiner->measurement_count; r++)
        scratch[r] = scale * split_vector_get_element(combined, r);
    cholesky_solve_complex(combiner->measurement_count, combiner->factor, scratch);
    for (int r = 0; r < combiner->measurement_count; r++)
        combiner->kernels->add_scaled_vector(length, scratch[r],
                                             split_matrix_get_column(&combiner->w, r), x);
}
