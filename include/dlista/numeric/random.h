// Seeded random numbers. Each use has an independent stream, so changing one part of a scene does
// not change the samples of another.
#ifndef DLISTA_NUMERIC_RANDOM_H
#define DLISTA_NUMERIC_RANDOM_H

#include <complex.h>
#include <stdint.h>

typedef struct {
    uint64_t seed;
    int trial; // trial index; 0 outside sweeps
} Seed;

typedef enum {
    STREAM_PATHS,
    STREAM_NOISE,
    STREAM_SPLIT,
    STREAM_INITIALIZATION,
    STREAM_PROBE,
    STREAM_COMBINER,
    STREAM_DELAYS
} RandomStreamId;

typedef struct {
    uint64_t state;
} RandomState;

// Returns the initial state of the stream that `seed`, `stream` and `index` identify.
RandomState random_create_stream(Seed seed, RandomStreamId stream, int index);
double random_sample_uniform(RandomState *random);          // uniform on (0, 1)
double complex random_sample_gaussian(RandomState *random); // CN(0, 1)

#endif
