// Part of kernel_body.h: the FFT. SIMD lane l computes the frequencies congruent to l modulo
// FFT_LANES, so the lanes are independent after the first radix-8 stage.

KERNEL SimdComplex multiply_by_j(SimdComplex a) { return (SimdComplex){-a.im, a.re}; }

KERNEL SimdComplex apply_twiddle(double complex twiddle, SimdComplex a, bool is_unit_twiddle)
{
    return is_unit_twiddle ? a : scale_complex(twiddle, a);
}

// Applies two radix-2 stages at once to rows `row`, row + quarter, ….
KERNEL void apply_butterfly(SplitVector z, int row, int quarter, const double complex w[static 3],
                            bool is_unit_twiddle)
{
    const int step = quarter * FFT_LANES;
#pragma GCC unroll 2
    for (int offset = row * FFT_LANES; offset < (row + 1) * FFT_LANES; offset += WIDTH) {
        const SimdComplex a = load_complex(z, offset);
        const SimdComplex b = load_complex(z, offset + step);
        const SimdComplex c = load_complex(z, offset + 2 * step);
        const SimdComplex d = load_complex(z, offset + 3 * step);
        store_complex(z, offset, add_complex(add_complex(a, c), add_complex(b, d)));
        store_complex(z, offset + step,
                      apply_twiddle(w[1], subtract_complex(add_complex(a, c), add_complex(b, d)),
                                    is_unit_twiddle));
        store_complex(z, offset + 2 * step,
                      apply_twiddle(w[0],
                                    add_complex(subtract_complex(a, c),
                                                multiply_by_j(subtract_complex(d, b))),
                                    is_unit_twiddle));
        store_complex(z, offset + 3 * step,
                      apply_twiddle(w[2],
                                    subtract_complex(subtract_complex(a, c),
                                                     multiply_by_j(subtract_complex(d, b))),
                                    is_unit_twiddle));
    }
}

KERNEL void apply_adjoint_butterfly(SplitVector z, int row, int quarter,
                                    const double complex w[static 3], bool is_unit_twiddle)
{
    const int step = quarter * FFT_LANES;
#pragma GCC unroll 2
    for (int offset = row * FFT_LANES; offset < (row + 1) * FFT_LANES; offset += WIDTH) {
        const SimdComplex a = load_complex(z, offset);
        const SimdComplex b =
            apply_twiddle(conj(w[1]), load_complex(z, offset + step), is_unit_twiddle);
        const SimdComplex c =
            apply_twiddle(conj(w[0]), load_complex(z, offset + 2 * step), is_unit_twiddle);
        const SimdComplex d =
            apply_twiddle(conj(w[2]), load_complex(z, offset + 3 * step), is_unit_twiddle);
        store_complex(z, offset, add_complex(add_complex(a, b), add_complex(c, d)));
        store_complex(z, offset + step,
                      add_complex(subtract_complex(a, b), multiply_by_j(subtract_complex(c, d))));
        store_complex(z, offset + 2 * step, subtract_complex(add_complex(a, b), add_complex(c, d)));
        store_complex(
            z, offset + 3 * step,
            subtract_complex(subtract_complex(a, b), multiply_by_j(subtract_complex(c, d))));
    }
}

KERNEL void apply_radix4_stage(const Fft *fft, SplitVector z, int quarter, TransposeOp operation)
{
    const int twiddle_stride = fft->row_count / (4 * quarter);
    for (int start = 0; start < fft->row_count; start += 4 * quarter)
        for (int i = 0; i < quarter; i++) {
            const double complex w[] = {fft->twiddles[i * twiddle_stride],
                                        fft->twiddles[2 * i * twiddle_stride],
                                        fft->twiddles[3 * i * twiddle_stride]};
            if (i == 0)
                operation == OP_NONE ? apply_butterfly(z, start, quarter, w, true)
                                     : apply_adjoint_butterfly(z, start, quarter, w, true);
            else
                operation == OP_NONE ? apply_butterfly(z, start + i, quarter, w, false)
                                     : apply_adjoint_butterfly(z, start + i, quarter, w, false);
        }
}

// The remaining stage when the row count is not a power of four. It is self-adjoint.
KERNEL void apply_radix2_stage(const Fft *fft, SplitVector z)
{
    for (int row = 0; row < fft->row_count; row += 2)
        for (int offset = row * FFT_LANES; offset < (row + 1) * FFT_LANES; offset += WIDTH) {
            const SimdComplex a = load_complex(z, offset);
            const SimdComplex b = load_complex(z, offset + FFT_LANES);
            store_complex(z, offset, add_complex(a, b));
            store_complex(z, offset + FFT_LANES, subtract_complex(a, b));
        }
}

KERNEL bool has_radix2_stage(const Fft *fft) { return fft->row_count & 0x2AAAAAAA; }

// Computes the 4-point DFT, or its adjoint, in place.
KERNEL void compute_dft4(SimdComplex z[static 4], TransposeOp operation)
{
    const SimdComplex sum = add_complex(z[0], z[2]);
    const SimdComplex difference = subtract_complex(z[0], z[2]);
    const SimdComplex odd_sum = add_complex(z[1], z[3]);
    const SimdComplex odd_difference = multiply_by_j(
        operation == OP_NONE ? subtract_complex(z[3], z[1]) : subtract_complex(z[1], z[3]));
    z[0] = add_complex(sum, odd_sum);
    z[1] = add_complex(difference, odd_difference);
    z[2] = subtract_complex(sum, odd_sum);
    z[3] = subtract_complex(difference, odd_difference);
}

// Replaces z[p] with z[p]·exp(∓jπ·p/4)
KERNEL void apply_radix8_twiddles(SimdComplex z[static 4], TransposeOp operation)
{
    const double h = 0.70710678118654752440;
    const SimdComplex j_one = multiply_by_j(z[1]);
    const SimdComplex j_three = multiply_by_j(z[3]);
    const SimdComplex one =
        operation == OP_NONE ? subtract_complex(z[1], j_one) : add_complex(z[1], j_one);
    const SimdComplex three =
        operation == OP_NONE ? add_complex(z[3], j_three) : subtract_complex(z[3], j_three);
    z[1] = (SimdComplex){h * one.re, h * one.im};
    z[2] = operation == OP_NONE ? (SimdComplex){z[2].im, -z[2].re} : multiply_by_j(z[2]);
    z[3] = (SimdComplex){-h * three.re, -h * three.im};
}

// The first stage is an 8-point DFT of the samples n + p·row_count, for WIDTH values of n at once.
// Output l is multiplied by exp(−2πj·n·l/length) and stored in lane l of row n.
KERNEL void apply_radix8_stage(const Fft *fft, SplitVector x, bool is_full_length, SplitVector z)
{
    for (int n = 0; n < fft->row_count; n += WIDTH) {
        SimdComplex halves[2][4]; // even l, odd l
        SimdVector re[FFT_LANES];
        SimdVector im[FFT_LANES];
#pragma GCC unroll 4
        for (int p = 0; p < 4; p++) {
            const SimdComplex low = load_complex(x, n + p * fft->row_count);
            halves[0][p] = is_full_length
                               ? add_complex(low, load_complex(x, n + (p + 4) * fft->row_count))
                               : low;
            halves[1][p] =
                is_full_length
                    ? subtract_complex(low, load_complex(x, n + (p + 4) * fft->row_count))
                    : low;
        }
        apply_radix8_twiddles(halves[1], OP_NONE);
        compute_dft4(halves[0], OP_NONE);
        compute_dft4(halves[1], OP_NONE);
#pragma GCC unroll 8
        for (int l = 0; l < FFT_LANES; l++) {
            const SimdComplex value = halves[l % 2][l / 2];
            const SimdComplex result =
                l ? multiply_complex(value,
                                     load_complex(fft->lane_twiddles, l * fft->row_count + n))
                  : value;
            re[l] = result.re;
            im[l] = result.im;
        }
#pragma GCC unroll 8
        for (int l = 0; l < FFT_LANES; l += WIDTH) {
            transpose_block(re + l);
            transpose_block(im + l);
#pragma GCC unroll 8
            for (int i = 0; i < WIDTH; i++)
                store_complex(z, (n + i) * FFT_LANES + l, (SimdComplex){re[l + i], im[l + i]});
        }
    }
}

KERNEL void apply_adjoint_radix8_stage(const Fft *fft, SplitVector z, bool is_full_length,
                                       SplitVector x)
{
    for (int n = 0; n < fft->row_count; n += WIDTH) {
        SimdComplex halves[2][4];
        SimdVector re[FFT_LANES];
        SimdVector im[FFT_LANES];
#pragma GCC unroll 8
        for (int l = 0; l < FFT_LANES; l += WIDTH) {
#pragma GCC unroll 8
            for (int i = 0; i < WIDTH; i++) {
                re[l + i] = load_vector(z.re + (n + i) * FFT_LANES + l);
                im[l + i] = load_vector(z.im + (n + i) * FFT_LANES + l);
            }
            transpose_block(re + l);
            transpose_block(im + l);
        }
#pragma GCC unroll 8
        for (int l = 0; l < FFT_LANES; l++) {
            const SimdComplex value = {re[l], im[l]};
            halves[l % 2][l / 2] =
                l ? multiply_complex(
                        conjugate_complex(load_complex(fft->lane_twiddles, l * fft->row_count + n)),
                        value)
                  : value;
        }
        compute_dft4(halves[0], OP_ADJOINT);
        compute_dft4(halves[1], OP_ADJOINT);
        apply_radix8_twiddles(halves[1], OP_ADJOINT);
#pragma GCC unroll 4
        for (int p = 0; p < 4; p++) {
            store_complex(x, n + p * fft->row_count, add_complex(halves[0][p], halves[1][p]));
            if (is_full_length)
                store_complex(x, n + (p + 4) * fft->row_count,
                              subtract_complex(halves[0][p], halves[1][p]));
        }
    }
}

KERNEL void compute_fft(const Fft *plan, SplitVector x, int count, SplitVector z)
{
    const Fft fft = *plan;
    if (count > fft.length / 2)
        apply_radix8_stage(&fft, x, true, z);
    else
        apply_radix8_stage(&fft, x, false, z);
    for (int quarter = fft.row_count / 4; quarter >= 1; quarter /= 4)
        apply_radix4_stage(&fft, z, quarter, OP_NONE);
    if (has_radix2_stage(&fft))
        apply_radix2_stage(&fft, z);
}

KERNEL void compute_adjoint_fft(const Fft *plan, SplitVector z, int count, SplitVector x)
{
    const Fft fft = *plan;
    if (has_radix2_stage(&fft))
        apply_radix2_stage(&fft, z);
    for (int quarter = has_radix2_stage(&fft) ? 2 : 1; quarter < fft.row_count; quarter *= 4)
        apply_radix4_stage(&fft, z, quarter, OP_ADJOINT);
    if (count > fft.length / 2)
        apply_adjoint_radix8_stage(&fft, z, true, x);
    else
        apply_adjoint_radix8_stage(&fft, z, false, x);
}
