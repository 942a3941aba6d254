// Matches estimated paths to true paths, and scores them.
#include "dlista/experiment/path_metrics.h"

#include "dlista/model/coherence.h"
#include "dlista/model/crb.h"
#include "dlista/util/order_statistic.h"

#include <stdlib.h>

static const double region_deviations = 3;

const CrbRegion *crb_regions_create(Arena *arena, const Scene *scene)
{
    CrbRegion *regions = ARENA_NEW(arena, CrbRegion, scene->path_count);
    CoordinateVector *deviations = ARENA_NEW(arena, CoordinateVector, scene->path_count);
    arena->failed = arena->failed || !crb_compute_path_deviations(scene, deviations);
    for (int i = 0; !arena->failed && i < scene->path_count; i++) {
        const Location location = scene->paths[i].location;
        regions[i].deviation = deviations[i];
        for (Coordinate c = 0; c < MAX_COORDINATES; c++) {
            regions[i].low.coordinates[c] =
                location.coordinates[c] - region_deviations * deviations[i].components[c];
            regions[i].high.coordinates[c] =
                location.coordinates[c] + region_deviations * deviations[i].components[c];
        }
    }
    return regions;
}

static bool is_inside_region(const CrbRegion *region, Location location)
{
    bool inside = true;
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        inside &= location.coordinates[c] >= region->low.coordinates[c] &&
                  location.coordinates[c] <= region->high.coordinates[c];
    return inside;
}

CoordinateVector arrival_get_tolerance(const AntennaArray *array)
{
    const double range =
        array_has_infinite_range(array) ? 1 / array->r_min : array->r_max - array->r_min;
    return (CoordinateVector){.cos = array_get_beamwidth(array, COORDINATE_COS) / 4,
                              .depth = range / 20,
                              .up = array_get_beamwidth(array, COORDINATE_UP) / 4};
}

ShortString arrival_format_tolerance(const AntennaArray *array)
{
    return short_string_format("%s%s",
                               number_format_rounded(arrival_get_tolerance(array).depth, 2).text,
                               array_has_infinite_range(array) ? "/m" : " m");
}

static bool has_arrived(const AntennaArray *array, Location estimate, Location truth)
{
    const CoordinateVector tolerance = arrival_get_tolerance(array);
    const CoordinateVector location = array_convert_to_depth(array, estimate);
    const CoordinateVector true_location = array_convert_to_depth(array, truth);
    bool is_near = true;
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        is_near &=
            fabs(location.components[c] - true_location.components[c]) <= tolerance.components[c];
    return is_near;
}

// An estimate and a true path of the same user, with a coherence above the threshold.
typedef struct {
    double coherence;
    int estimate, path;
} Match;

// Fills in `matches` for one user's estimates, and returns their count.
static int find_matches(const Scene *scene, const EstimatedPaths *user_estimates,
                        const SplitMatrix *columns, Match *matches)
{
    const Geometry *geometry = scene->data.geometry;
    const SplitMatrix scratch = split_matrix_slice(columns, 1, 1);
    int count = 0;
    for (int l = 0; l < scene_count_user_paths(scene, user_estimates->items[0].user); l++) {
        const Location location =
            scene->paths[scene->first_path[user_estimates->items[0].user] + l].location;
        geometry_compute_steering(geometry, location, split_matrix_get_column(columns, 0));
        for (int i = 0; i < user_estimates->count; i++) {
            if (!coherence_bound_is_candidate_pair(&geometry->coherence_bound, location,
                                                   user_estimates->items[i].location) ||
                coherence_bound_classify_pair(&geometry->coherence_bound, location,
                                              user_estimates->items[i].location,
                                              COHERENCE_THRESHOLD) == COHERENCE_BELOW)
                continue;
            matches[count] =
                (Match){coherence_compute_at_location(geometry, split_matrix_get_column(columns, 0),
                                                      user_estimates->items[i].location, &scratch),
                        i, l};
            count += matches[count].coherence > COHERENCE_THRESHOLD;
        }
    }
    return count;
}

static int compare_matches(const void *first, const void *second)
{
    const Match *a = first;
    const Match *b = second;
    if (a->coherence != b->coherence)
        return a->coherence > b->coherence ? -1 : 1;
    return a->estimate != b->estimate ? a->estimate - b->estimate : a->path - b->path;
}

static void assign_matches(const EstimatedPaths *user_estimates, int first_path, Match *matches,
                           int count)
{
    bool is_matched[MAX_PATHS] = {0};
    qsort(matches, (size_t)count, sizeof *matches, compare_matches);
    for (const Match *match = matches; match < matches + count; match++) {
        EstimatedPath *estimate = &user_estimates->items[match->estimate];
        if (estimate->path == NONE && !is_matched[match->path]) {
            estimate->path = first_path + match->path;
            is_matched[match->path] = true;
        }
    }
}

static void match_true_paths(Arena *arena, const EstimatedPaths *estimates, const Scene *scene)
{
    EstimatedPath *end = estimates->items + estimates->count;
    for (EstimatedPaths user_estimates = {estimates->items, 0};
         !arena->failed && user_estimates.items < end;
         user_estimates.items += user_estimates.count) {
        user_estimates.count = 1;
        while (user_estimates.items + user_estimates.count < end &&
               user_estimates.items[user_estimates.count].user == user_estimates.items[0].user)
            user_estimates.count++;
        Arena scratch = {0};
        const SplitMatrix columns = split_matrix_create(&scratch, scene->data.antenna_count, 2);
        Match *matches = ARENA_NEW(
            &scratch, Match, get_matrix_offset(0, user_estimates.count, scene->paths_per_user));
        if (!scratch.failed)
            assign_matches(&user_estimates, scene->first_path[user_estimates.items[0].user],
                           matches, find_matches(scene, &user_estimates, &columns, matches));
        arena->failed |= scratch.failed;
        arena_free(scratch);
    }
}

PathRecoveryScore score_estimates(Arena *arena, const EstimatedPaths *estimates, const Scene *scene,
                                  const CrbRegion *regions)
{
    Arena scratch = {0};
    double *range_errors = ARENA_NEW(&scratch, double, scene->path_count);
    PathRecoveryScore score = {0, regions ? 0 : NONE, NAN};
    arena->failed |= scratch.failed;
    if (estimates->count > 0)
        match_true_paths(arena, estimates, scene);
    for (int i = 0; range_errors && i < scene->path_count; i++)
        range_errors[i] = INFINITY;
    for (int i = 0; range_errors && i < estimates->count; i++) {
        EstimatedPath *estimate = &estimates->items[i];
        if (estimate->path == NONE)
            continue;
        const Location truth = scene->paths[estimate->path].location;
        estimate->arrived = has_arrived(&scene->data.geometry->array, estimate->location, truth);
        estimate->found = regions && is_inside_region(&regions[estimate->path], estimate->location);
        range_errors[estimate->path] =
            estimate->location.u == truth.u ? 0 : fabs(1 / estimate->location.u - 1 / truth.u);
        score.arrived += estimate->arrived;
        score.found += estimate->found;
    }
    if (range_errors)
        score.median_range_error =
            select_nth_largest(range_errors, scene->path_count, (scene->path_count - 1) / 2);
    arena_free(scratch);
    return score;
}
