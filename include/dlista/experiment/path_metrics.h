// Two recovery criteria for an estimated path. `arrived`: within a fixed tolerance of the true
// path. `found`: within three Cramér-Rao standard deviations in every coordinate, a region whose
// size is proportional to the noise standard deviation.
#ifndef DLISTA_EXPERIMENT_PATH_METRICS_H
#define DLISTA_EXPERIMENT_PATH_METRICS_H

#include "dlista/experiment/estimated_paths.h"
#include "dlista/model/scene.h"
#include "dlista/util/string_utils.h"

typedef struct {
    CoordinateVector deviation;
    Location low, high; // opposite corners of the region
} CrbRegion;

// Returns one region per true path, allocated in `arena`. Sets arena->failed if allocation fails.
const CrbRegion *crb_regions_create(Arena *arena, const Scene *scene);

// The tolerance of `arrived`: 1/20 of the search range in depth, and 1/4 of a beamwidth along each
// axis. Depth is r in metres, or 1/r if the range includes the far field.
CoordinateVector arrival_get_tolerance(const AntennaArray *array);
// Formats the depth tolerance with its unit, such as "1.5 m".
ShortString arrival_format_tolerance(const AntennaArray *array);

// Counts of true paths. A count is NONE if it is undefined or was not requested.
typedef struct {
    int arrived, found;
    double median_range_error; // metres; a path without an estimate counts as ∞
} PathRecoveryScore;

static const PathRecoveryScore undefined_score = {NONE, NONE, NAN};

static inline double convert_count_to_double(int count)
{
    return count == NONE ? NAN : (double)count;
}

// Matches estimates to true paths by decreasing coherence, and sets each estimate's `path`,
// `arrived` and `found`. `regions` may be nullptr. Sets arena->failed if allocation fails.
PathRecoveryScore score_estimates(Arena *arena, const EstimatedPaths *estimates, const Scene *scene,
                                  const CrbRegion *regions);

#endif
