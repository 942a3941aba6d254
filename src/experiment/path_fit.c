// Fits paths greedily, with Levenberg-Marquardt refinement. To avoid a local minimum, the fit adds
// extra paths and then removes those whose removal increases the residual least.
#include "dlista/experiment/path_fit.h"

#include "dlista/methods/common/levenberg_marquardt.h"
#include "dlista/model/path_refinement.h"

constexpr int MAX_EXTRA_PATHS = 4;
static const double tolerance = 1e-10;           // fraction of a user's energy
static const double max_retried_residual = 0.02; // a larger fraction indicates model mismatch

typedef struct {
    LmRefiner refiner;
    Support support, candidate;
} PathFit;

static void refine_paths(PathFit *fit)
{
    support_compute_steering(&fit->support);
    if (support_fit_gains(&fit->support))
        lm_refine_support(&fit->refiner, &fit->support, 1e-3 * fit->support.residual_norm_squared);
}

// Adds the best-fitting path for the subcarrier with the largest residual.
static void add_path(PathFit *fit)
{
    Support *support = &fit->support;
    const Geometry *geometry = support->geometry;
    const PathFitProblem search = {&geometry->array, &geometry->combiner,
                                   find_strongest_column(&support->error), 1, 1};
    Location location = {0};
    path_fit_find_locations(&search, &location);
    support->locations[support->count++] = lm_refiner_clip_location(&fit->refiner, location);
    refine_paths(fit);
}

// Separates two paths within one beamwidth, which the greedy search fits as one.
static void split_path(PathFit *fit, int index)
{
    Support *support = &fit->support;
    const double offset = array_get_beamwidth(&support->geometry->array, COORDINATE_COS) / 4;
    Location left = support->locations[index];
    Location right = left;
    left.cos -= offset;
    right.cos += offset;
    support->locations[index] = lm_refiner_clip_location(&fit->refiner, left);
    support->locations[support->count++] = lm_refiner_clip_location(&fit->refiner, right);
    refine_paths(fit);
}

// Removes the path whose removal leaves the smallest residual.
static void remove_path(PathFit *fit)
{
    Support *support = &fit->support;
    const Location last = support->locations[support->count - 1];
    double min_residual = INFINITY;
    int index = 0;
    for (int i = 0; i < support->count; i++) {
        support_copy_state(&fit->candidate, support);
        fit->candidate.locations[i] = last;
        fit->candidate.count--;
        support_compute_steering(&fit->candidate);
        if (support_fit_gains(&fit->candidate) &&
            fit->candidate.residual_norm_squared < min_residual) {
            min_residual = fit->candidate.residual_norm_squared;
            index = i;
        }
    }
    support->locations[index] = last;
    support->count--;
    refine_paths(fit);
}

// Returns the energy of the residual.
static double fit_user_paths(PathFit *fit, SplitMatrix channel, int path_count)
{
    Support *support = &fit->support;
    const double target = tolerance * split_matrix_compute_energy(&channel);
    double min_residual = INFINITY;
    support->z = channel;
    support->count = 0;
    support_fit_gains(support);
    for (int attempt = 0; attempt <= MAX_EXTRA_PATHS + 2 * path_count && min_residual > target;
         attempt++) {
        if (attempt > MAX_EXTRA_PATHS) {
            if (min_residual > max_retried_residual * split_matrix_compute_energy(&channel))
                break;
            split_path(fit, attempt % support->count);
        }
        while (support->count < path_count + attempt % (MAX_EXTRA_PATHS + 1) &&
               support->residual_norm_squared > target)
            add_path(fit);
        while (support->count > path_count)
            remove_path(fit);
        lm_refine_support(&fit->refiner, support,
                          fmax(1e-4 * support->residual_norm_squared, target / 100));
        min_residual = fmin(min_residual, support->residual_norm_squared);
    }
    return min_residual;
}

double fit_paths(const Scene *scene)
{
    const Observation *data = &scene->data;
    if (!scene->has_channel || !scene->path_count_known || data->geometry->combiner.present ||
        scene->paths_per_user > MAX_FITTED_PATHS)
        return NAN;
    const int capacity = scene->paths_per_user + MAX_EXTRA_PATHS;
    const SplitMatrix first = observation_slice_user(data, &scene->channel, 0);
    Arena arena = {0};
    PathFit fit = {lm_refiner_create(&arena, data, capacity),
                   support_create(&arena, data->geometry, first, capacity),
                   support_create(&arena, data->geometry, first, capacity)};
    double residual = arena.failed ? NAN : 0;
    for (int k = 0; !arena.failed && k < data->user_count; k++)
        residual += fit_user_paths(&fit, observation_slice_user(data, &scene->channel, k),
                                   scene->paths_per_user);
    arena_free(arena);
    return residual / scene->channel_energy;
}
