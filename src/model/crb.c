// Cramér-Rao bounds on the channel error and the path coordinates.
#include "dlista/model/crb.h"

#include "dlista/model/fisher.h"
#include "dlista/numeric/linalg.h"
#include "dlista/util/string_utils.h"

// Diagonal loading, so that unresolvable paths yield a large standard deviation instead of a
// singular matrix.
static const double min_damping = 1e-12;
// The fraction of H's energy that single-precision rounding in a file may leave unexplained.
static const double rounding_tolerance = 1e-9;

// Computes N⁻¹ for `user` in fisher->matrix. Returns false if N is singular.
static bool invert_user_information(FisherInformation *fisher, const Scene *scene, int user)
{
    const Path *paths = &scene->paths[scene->first_path[user]];
    Location locations[MAX_PATHS];
    for (int l = 0; l < scene_count_user_paths(scene, user); l++)
        locations[l] = paths[l].location;
    fisher_linearise_paths(fisher, scene_count_user_paths(scene, user), locations, paths->gains);
    if (!fisher_eliminate_gains(fisher, min_damping) ||
        !cholesky_factor_real(fisher->order, fisher->matrix))
        return false;
    cholesky_invert_real(fisher->order, fisher->matrix);
    return true;
}

bool crb_compute_path_deviations(const Scene *scene, CoordinateVector *deviations)
{
    Arena arena = {0};
    FisherInformation fisher = fisher_create(&arena, &scene->data, scene->paths_per_user);
    const bool allocated = !arena.failed;
    for (int k = 0; allocated && scene->path_count > 0 && k < scene->data.user_count; k++) {
        const bool inverted = invert_user_information(&fisher, scene, k);
        for (int i = 0; i < fisher.order; i++)
            deviations[scene->first_path[k] + i / fisher.coordinate_count]
                .components[i % fisher.coordinate_count] =
                inverted ? sqrt(fisher.matrix[get_matrix_offset(i, i, fisher.order)] *
                                scene->data.ls_noise[k] / 2)
                         : INFINITY;
    }
    arena_free(arena);
    return allocated;
}

static double compute_combined_bound(const Scene *scene)
{
    Arena arena = {0};
    FisherInformation fisher = fisher_create(&arena, &scene->data, scene->paths_per_user);
    double error = arena.failed ? nan("") : 0;
    for (int k = 0; isfinite(error) && k < scene->data.user_count; k++)
        error += invert_user_information(&fisher, scene, k)
                     ? scene->data.ls_noise[k] * fisher_compute_channel_error(&fisher)
                     : nan("");
    arena_free(arena);
    return isfinite(error) ? error : nan("");
}

double crb_sum_ls_noise(const Observation *data)
{
    double noise = 0;
    for (int k = 0; k < data->user_count; k++)
        noise += data->ls_noise[k];
    return noise;
}

double crb_compute_ls_error(const Observation *data)
{
    return data->subcarrier_count *
           (data->geometry->combiner.noise_gain * crb_sum_ls_noise(data) +
            (double)(data->antenna_count - data->measurement_count) * data->user_count);
}

// Without a combiner, each real unknown contributes v/2.
static double compute_model_bound(const Scene *scene)
{
    const Observation *data = &scene->data;
    const double sample_count = 2.0 * data->measurement_count * data->subcarrier_count;
    if (data->geometry->combiner.present)
        return scene->path_count > 0 &&
                       fisher_count_path_unknowns(data) * scene->paths_per_user <= sample_count
                   ? compute_combined_bound(scene)
                   : nan("");
    double error = scene->path_count_known ? 0 : nan("");
    for (int k = 0; k < data->user_count; k++)
        error += fmin(fisher_count_path_unknowns(data) * scene_count_user_paths(scene, k),
                      sample_count) /
                 2 * data->ls_noise[k];
    return error;
}

static bool has_excess_residual(const Scene *scene, double bound)
{
    return !(scene->unexplained_fraction <=
             fmax(bound / scene->channel_energy, rounding_tolerance));
}

static int count_out_of_range_paths(const Scene *scene)
{
    const AntennaArray *array = &scene->data.geometry->array;
    int count = 0;
    for (const Path *path = scene->paths; path < scene->paths + scene->path_count; path++)
        count += 1 / path->location.u < 0.99 * array->r_min ||
                 1 / path->location.u > 1.01 * array->r_max;
    return count;
}

double crb_compute_channel_error(const Scene *scene)
{
    const double bound = compute_model_bound(scene);
    return has_excess_residual(scene, bound) || count_out_of_range_paths(scene) > 0 ? nan("")
                                                                                    : bound;
}

ModelMismatchText crb_describe_model_mismatch(const Scene *scene)
{
    const AntennaArray *array = &scene->data.geometry->array;
    ModelMismatchText mismatch = {""};
    if (count_out_of_range_paths(scene) > 0)
        LABEL_FORMAT(mismatch.text,
                     "%d of %d true paths lie outside the range searched, %s to %s m",
                     count_out_of_range_paths(scene), scene->path_count,
                     number_format_rounded(array->r_min, 3).text,
                     number_format_rounded(array->r_max, 3).text);
    else if (scene->path_count > 0 &&
             has_excess_residual(scene, scene->nmse_bound * scene->channel_energy))
        LABEL_FORMAT(mismatch.text, "the true paths leave %s%% of H unexplained",
                     number_format_rounded(100 * scene->unexplained_fraction, 2).text);
    return mismatch;
}
