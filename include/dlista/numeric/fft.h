// Plans for the FFT kernels. Spectra stay in permuted order, which does not affect a convolution.
#ifndef DLISTA_NUMERIC_FFT_H
#define DLISTA_NUMERIC_FFT_H

#include "dlista/numeric/kernels.h"

// Creates a plan whose length is the smallest power of two ≥ max(min_length, 64). `arena` owns it.
Fft fft_create_plan(Arena *arena, int min_length);
// Returns the index of `frequency` in a permuted spectrum.
int fft_get_frequency_index(const Fft *fft, int frequency);
// Returns the number of samples that a transform accesses for `count` samples: half the length, or
// the full length.
static inline int fft_get_sample_count(const Fft *fft, int count)
{
    return count > fft->length / 2 ? fft->length : fft->length / 2;
}

#endif
