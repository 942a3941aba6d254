// Part of kernel_body.h: products and sums of columns.

constexpr int BLOCK_COLUMN_COUNT = 5; // columns whose accumulators fit in 16 registers

KERNEL void correlate_block(SplitVector a, const SplitMatrix *b, int first, int count,
                            double complex *products)
{
    SimdComplex sums[BLOCK_COLUMN_COUNT] = {0};
    for (int m = 0; m < b->padded_length; m += WIDTH) {
        const SimdComplex x = load_complex(a, m);
#pragma GCC unroll 5
        for (int k = 0; k < count; k++) {
            const SplitVector column = split_matrix_get_column(b, first + k);
            const SimdComplex y = {keep_in_register(load_vector(column.re + m)),
                                   keep_in_register(load_vector(column.im + m))};
            sums[k].re = sums[k].re + x.re * y.re + x.im * y.im;
            sums[k].im = sums[k].im + x.re * y.im - x.im * y.re;
        }
    }
#pragma GCC unroll 5
    for (int k = 0; k < count; k++)
        products[first + k] = sum_lanes(sums[k].re) + I * sum_lanes(sums[k].im);
}

KERNEL void correlate_columns(SplitVector a, const SplitMatrix *b, double complex *products)
{
    int k = 0;
    for (; k + BLOCK_COLUMN_COUNT <= b->column_count; k += BLOCK_COLUMN_COUNT)
        correlate_block(a, b, k, BLOCK_COLUMN_COUNT, products);
    if (b->column_count - k == 4)
        correlate_block(a, b, k, 4, products);
    else if (b->column_count - k == 3)
        correlate_block(a, b, k, 3, products);
    else if (b->column_count - k == 2)
        correlate_block(a, b, k, 2, products);
    else if (b->column_count - k == 1)
        correlate_block(a, b, k, 1, products);
}

KERNEL void add_scaled_vector(int length, double complex g, SplitVector a, SplitVector sum)
{
    for (int m = 0; m < length; m += WIDTH)
        store_complex(sum, m, add_scaled_complex(load_complex(sum, m), g, load_complex(a, m)));
}

KERNEL void combine_vectors(int length, double complex g, SplitVector a, double complex h,
                            SplitVector b, SplitVector sum)
{
    for (int m = 0; g == 1 && m < length; m += WIDTH)
        store_complex(sum, m, add_scaled_complex(load_complex(a, m), h, load_complex(b, m)));
    for (int m = 0; g != 1 && m < length; m += WIDTH)
        store_complex(
            sum, m,
            add_scaled_complex(scale_complex(g, load_complex(a, m)), h, load_complex(b, m)));
}

KERNEL void add_product(int length, double complex g, SplitVector a, SplitVector b, SplitVector sum)
{
    for (int m = 0; m < length; m += WIDTH) {
        const SimdComplex product = multiply_complex(load_complex(a, m), load_complex(b, m));
        store_complex(sum, m, add_scaled_complex(load_complex(sum, m), g, product));
    }
}

KERNEL void add_terms(int length, const ScaledVector input_terms[static AXPY_BATCH_SIZE],
                      SplitVector sum)
{
    ScaledVector terms[AXPY_BATCH_SIZE];
    memcpy(terms, input_terms, sizeof terms);
    for (int m = 0; m < length; m += WIDTH) {
        SimdComplex z = load_complex(sum, m);
#pragma GCC unroll 4
        for (int i = 0; i < AXPY_BATCH_SIZE; i++)
            z = add_scaled_complex(
                z, terms[i].gain,
                (SimdComplex){keep_in_register(load_vector(terms[i].column.re + m)),
                              keep_in_register(load_vector(terms[i].column.im + m))});
        store_complex(sum, m, z);
    }
}

KERNEL void multiply_elementwise(int length, SplitVector a, TransposeOp operation, SplitVector b,
                                 SplitVector product)
{
    for (int m = 0; operation == OP_NONE && m < length; m += WIDTH)
        store_complex(product, m, multiply_complex(load_complex(a, m), load_complex(b, m)));
    for (int m = 0; operation == OP_ADJOINT && m < length; m += WIDTH)
        store_complex(product, m,
                      multiply_complex(conjugate_complex(load_complex(a, m)), load_complex(b, m)));
}

KERNEL void apply_real_weights(int length, const double *weights, SplitVector a)
{
    for (int m = 0; m < length; m += WIDTH)
        store_complex(a, m,
                      (SimdComplex){load_vector(weights + m) * load_vector(a.re + m),
                                    load_vector(weights + m) * load_vector(a.im + m)});
}
