// SplitMix64 streams with uniform and complex Gaussian sampling.
#include "dlista/numeric/random.h"

#include "dlista/util/common.h"

// SplitMix64 (Steele, Lea and Flood, 2014).
static uint64_t generate_uint64(RandomState *random)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

RandomState random_create_stream(Seed seed, RandomStreamId stream, int index)
{
    const uint64_t keys[] = {seed.seed, (uint64_t)seed.trial, stream, (uint64_t)index};
    RandomState random = {0};
    for (int i = 0; i < COUNT_OF(keys); i++) {
        random.state ^= keys[i];
        random.state = generate_uint64(&random);
    }
    return random;
}

double random_sample_uniform(RandomState *random)
{
    return ((double)(generate_uint64(random) >> 12) + 0.5) * 0x1p-52;
}

double complex random_sample_gaussian(RandomState *random)
{
    const double magnitude = sqrt(-log(random_sample_uniform(random)));
    return magnitude * cexp(2 * PI * I * random_sample_uniform(random));
}
