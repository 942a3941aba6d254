// Twiddle factors and output permutation of the FFT kernels.
#include "dlista/numeric/fft.h"

Fft fft_create_plan(Arena *arena, int min_length)
{
    int row_count = FFT_LANES;
    while (row_count * FFT_LANES < min_length)
        row_count *= 2;
    const int length = row_count * FFT_LANES;
    const SplitMatrix lane_twiddles = split_matrix_create(arena, length, 1);
    double complex *twiddles = ARENA_NEW(arena, double complex, row_count);
    if (!lane_twiddles.data || !twiddles)
        return (Fft){.row_count = row_count, .length = length};
    for (int n = 0; n < row_count; n++) {
        twiddles[n] = cexp(-2 * PI * I * n / row_count);
        for (int l = 0; l < FFT_LANES; l++)
            split_vector_set_element(split_matrix_get_column(&lane_twiddles, 0), l * row_count + n,
                                     cexp(-2 * PI * I * (n * l) / length));
    }
    return (Fft){row_count, length, twiddles, split_matrix_get_column(&lane_twiddles, 0)};
}

int fft_get_frequency_index(const Fft *fft, int frequency)
{
    int row = 0;
    for (int rest = frequency / FFT_LANES, bit = 1; bit < fft->row_count; rest /= 2, bit *= 2)
        row = 2 * row + rest % 2;
    return row * FFT_LANES + frequency % FFT_LANES;
}
