// Sobol, lattice and random point sequences for the initial dictionary.
#include "dlista/model/initialization.h"

#include "dlista/util/common.h"

// The unscrambled three-dimensional Sobol sequence, in Gray-code order.
static UnitPoint get_sobol_point(int index)
{
    uint32_t point[3] = {0};
    uint32_t direction[3] = {1U << 31, 1U << 31, 1U << 31};
    uint32_t next = 3U << 30; // the third dimension has a second-order recurrence
    for (uint32_t gray = (uint32_t)(index ^ index >> 1); gray; gray >>= 1) {
        const uint32_t third = direction[2];
        for (int i = 0; i < 3 && gray & 1; i++)
            point[i] ^= direction[i];
        direction[0] >>= 1;
        direction[1] ^= direction[1] >> 1;
        direction[2] = next;
        next ^= third ^ third >> 2;
    }
    return (UnitPoint){point[0] * 0x1p-32, point[1] * 0x1p-32, point[2] * 0x1p-32};
}

// Returns the centre of cell `index` in the most nearly square, or cubic, lattice with `count`
// cells.
static UnitPoint get_lattice_point(int index, int count, bool planar)
{
    const int column_count = (int)ceil(planar ? cbrt(count) - 1e-9 : sqrt(count));
    const int rotation_count = planar ? column_count : 1;
    const int row_count =
        (count + column_count * rotation_count - 1) / (column_count * rotation_count);
    const int row = index / (column_count * rotation_count);
    return (UnitPoint){(index % column_count + 0.5) / column_count, (row + 0.5) / row_count,
                       (index / column_count % rotation_count + 0.5) / rotation_count};
}

UnitPoint initialization_draw_point(RandomState *random, const AntennaArray *array)
{
    UnitPoint point = {.direction = random_sample_uniform(random)};
    point.depth = random_sample_uniform(random);
    point.rotation = array->planar ? random_sample_uniform(random) : 0;
    return point;
}

UnitPoint initialization_get_point(const InitialDictionaryConfig *config, const AntennaArray *array,
                                   int index)
{
    RandomState random =
        random_create_stream((Seed){.seed = config->seed}, STREAM_INITIALIZATION, index);
    return config->kind == INITIALIZATION_SOBOL ? get_sobol_point(index)
           : config->kind == INITIALIZATION_GRID
               ? get_lattice_point(index, config->atom_count, array->planar)
               : initialization_draw_point(&random, array);
}

Location initialization_get_location(const InitialDictionaryConfig *config,
                                     const AntennaArray *array, int index)
{
    return array_map_unit_point(array, initialization_get_point(config, array, index));
}
