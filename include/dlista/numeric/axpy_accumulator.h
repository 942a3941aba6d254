// Adds terms g·a to a vector in batches, which avoids most loads and stores of the sum.
#ifndef DLISTA_NUMERIC_AXPY_ACCUMULATOR_H
#define DLISTA_NUMERIC_AXPY_ACCUMULATOR_H

#include "dlista/numeric/kernels.h"

typedef struct {
    const Kernels *kernels;
    SplitVector total;
    int length, pending_count;
    ScaledVector terms[AXPY_BATCH_SIZE];
} AxpyAccumulator;

// Returns an accumulator that adds to column `index` of `totals`.
static inline AxpyAccumulator axpy_create_accumulator(const Kernels *kernels,
                                                      const SplitMatrix *totals, int index)
{
    return (AxpyAccumulator){.kernels = kernels,
                             .total = split_matrix_get_column(totals, index),
                             .length = totals->padded_length};
}

// Queues gain·column. The data of `column` must not change until axpy_flush_terms().
static inline void axpy_add_term(AxpyAccumulator *sum, double complex gain, SplitVector column)
{
    sum->terms[sum->pending_count++] = (ScaledVector){gain, column};
    if (sum->pending_count == AXPY_BATCH_SIZE) {
        sum->kernels->add_terms(sum->length, sum->terms, sum->total);
        sum->pending_count = 0;
    }
}

// Adds the queued terms to the total.
static inline void axpy_flush_terms(AxpyAccumulator *sum)
{
    for (int i = 0; i < sum->pending_count; i++)
        sum->kernels->add_scaled_vector(sum->length, sum->terms[i].gain, sum->terms[i].column,
                                        sum->total);
    sum->pending_count = 0;
}

// Returns Σ g·a as one scaled vector, stored in column 0 of `scratch`. A single term, the common
// case, is returned without computation.
static inline ScaledVector axpy_sum_terms(const Kernels *kernels, const ScaledVector *terms,
                                          int count, const SplitMatrix *scratch)
{
    if (count == 1)
        return terms[0];
    AxpyAccumulator sum = axpy_create_accumulator(kernels, scratch, 0);
    kernels->combine_vectors(sum.length, 1, terms[0].column, terms[1].gain / terms[0].gain,
                             terms[1].column, sum.total);
    for (int i = 2; i < count; i++)
        axpy_add_term(&sum, terms[i].gain / terms[0].gain, terms[i].column);
    axpy_flush_terms(&sum);
    return (ScaledVector){terms[0].gain, sum.total};
}

// Returns V·gᴴ as one scaled vector, where the row g has one element per column of V. The result
// may be stored in column 0 of `scratch`.
static inline ScaledVector split_matrix_combine_columns(const Kernels *kernels,
                                                        const SplitMatrix *v,
                                                        const double complex *g,
                                                        const SplitMatrix *scratch)
{
    ScaledVector sum = {conj(g[0]), split_matrix_get_column(v, 0)};
    for (int i = 1; i < v->column_count; i++) {
        kernels->combine_vectors(v->padded_length, sum.gain, sum.column, conj(g[i]),
                                 split_matrix_get_column(v, i),
                                 split_matrix_get_column(scratch, 0));
        sum = (ScaledVector){1, split_matrix_get_column(scratch, 0)};
    }
    return sum;
}

#endif
