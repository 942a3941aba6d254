// Fits one path at a time to the residual of the others. A new path is located on a small subarray
// and refined on subarrays of doubling size, which avoids a grid for the full array.
#include "dlista/model/path_refinement.h"

#include <stdlib.h>

constexpr int SUBARRAY_SIZE = 64;
constexpr int MAX_SWEEPS = 4;
constexpr int MAX_DIRECTIONS = 48; // search directions per axis of a planar array

typedef struct {
    double distance;
    int antenna;
} Neighbour;

typedef struct {
    const PathFitProblem *problem;
    const Kernels *kernels;
    const Neighbour *order;       // antennas sorted by distance from the central antenna
    KernelArrayData kernel_array; // permuted by `order`
    double max_u;
    SplitMatrix target, atom; // permuted by `order`
    // Φᴴ·residual (M rows); Φ·a for each path; the residual (R rows).
    SplitMatrix adjoint_image, combined_atoms, residual;
    double complex *gains;
} PathSearch;

static int compare_distances(const void *a, const void *b)
{
    const Neighbour *first = a;
    const Neighbour *second = b;
    const int order = (first->distance > second->distance) - (first->distance < second->distance);
    return order ? order : first->antenna - second->antenna;
}

static void sort_by_distance(const AntennaArray *array, AntennaPosition centre, Neighbour *order)
{
    for (int m = 0; m < array->antenna_count; m++) {
        const AntennaPosition position = array_get_position(array, m);
        order[m] = (Neighbour){square(position.x - centre.x) + square(position.z - centre.z), m};
    }
    qsort(order, (size_t)array->antenna_count, sizeof *order, compare_distances);
}

static PathSearch create_search(Arena *arena, const PathFitProblem *problem)
{
    const AntennaArray *array = problem->array;
    const int padded = get_padded_length(array->antenna_count);
    Neighbour *order = ARENA_NEW(arena, Neighbour, array->antenna_count);
    double *x = ARENA_NEW(arena, double, padded);
    double *z = ARENA_NEW(arena, double, padded);
    double *amplitude = ARENA_NEW(arena, double, padded);
    const PathSearch search = {
        .problem = problem,
        .kernels = problem->combiner->kernels,
        .order = order,
        .kernel_array = {.padded_length = padded,
                         .wavelength = array->wavelength,
                         .offset = x,
                         .height = array->planar ? z : nullptr,
                         .amplitude = amplitude},
        .max_u = fmin(fmax(1 / array->r_min, 32 / array_get_fraunhofer_distance(array)),
                      1 / array_get_aperture(array)),
        .target = split_matrix_create(arena, array->antenna_count, 1),
        .atom = split_matrix_create(arena, array->antenna_count, 1),
        .adjoint_image = split_matrix_create(arena, array->antenna_count, 1),
        .combined_atoms =
            split_matrix_create(arena, problem->combined.row_count, problem->path_count),
        .residual = split_matrix_create(arena, problem->combined.row_count, 1),
        .gains = ARENA_NEW(arena, double complex, problem->path_count),
    };
    if (arena->failed)
        return search;
    sort_by_distance(array, (AntennaPosition){0, 0}, order);
    sort_by_distance(array, array_get_position(array, order[0].antenna), order);
    for (int m = 0; m < array->antenna_count; m++) {
        x[m] = array_get_position(array, order[m].antenna).x;
        z[m] = array_get_position(array, order[m].antenna).z;
        amplitude[m] = 1;
    }
    return search;
}

// Returns |aᴴ·target|² over the first `size` antennas.
static double compute_score(const PathSearch *search, int size, Location location)
{
    KernelArrayData subarray = search->kernel_array;
    subarray.padded_length = get_padded_length(size);
    const SplitVector a = split_matrix_get_column(&search->atom, 0);
    const SplitVector t = split_matrix_get_column(&search->target, 0);
    double re = 0;
    double im = 0;
    search->kernels->compute_steering_vector(&subarray, location, a);
    for (int m = 0; m < size; m++) {
        re += a.re[m] * t.re[m] + a.im[m] * t.im[m];
        im += a.re[m] * t.im[m] - a.im[m] * t.re[m];
    }
    return square(re) + square(im);
}

// Returns half the beamwidth of the first `size` antennas, along each coordinate.
static CoordinateVector compute_step_sizes(const PathSearch *search, int size)
{
    const AntennaArray *array = search->problem->array;
    double mean[MAX_COORDINATES] = {0};
    double squares[MAX_COORDINATES] = {0};
    CoordinateVector steps;
    for (int m = 0; m < size; m++) {
        const AntennaPosition position = array_get_position(array, search->order[m].antenna);
        const CoordinateVector slope = {.cos = position.x,
                                        .depth = array->wavelength *
                                                 (square(position.x) + square(position.z)) / 2,
                                        .up = position.z};
        for (int c = 0; c < MAX_COORDINATES; c++) {
            mean[c] += slope.components[c] / size;
            squares[c] += square(slope.components[c]) / size;
        }
    }
    for (int c = 0; c < MAX_COORDINATES; c++)
        steps.components[c] = fmin(c == COORDINATE_U ? search->max_u / 2 : 0.5,
                                   0.5 / sqrt(12 * fmax(squares[c] - square(mean[c]), 1e-300)));
    return steps;
}

static Location clip_location(const PathSearch *search, Location location)
{
    const int sign = search->problem->sign;
    location.u = sign * clamp_double(sign * location.u, 0, search->max_u);
    return location_clip_to_disc(location);
}

// Coordinate ascent: steps to the vertex of the parabola through three scores, or in the ascent
// direction if the parabola is not concave.
static Location maximise_score(const PathSearch *search, int size, Location location,
                               double step_fraction)
{
    const CoordinateVector steps = compute_step_sizes(search, size);
    double current_score = compute_score(search, size, location);
    for (int round = 0; round < 3; round++)
        for (Coordinate c = 0; c < array_count_coordinates(search->problem->array); c++) {
            const double step = steps.components[c] * ldexp(step_fraction, -round);
            Location moved = location;
            moved.coordinates[c] = location.coordinates[c] - step;
            const double below = compute_score(search, size, location_clip_to_disc(moved));
            moved.coordinates[c] = location.coordinates[c] + step;
            const double above = compute_score(search, size, location_clip_to_disc(moved));
            const double curvature = fmax(2 * current_score - below - above, 1e-9 * current_score);
            moved.coordinates[c] =
                location.coordinates[c] +
                step * clamp_double((above - below) / (2 * curvature), -1.5, 1.5);
            moved = clip_location(search, moved);
            const double trial_score = compute_score(search, size, moved);
            location = trial_score > current_score ? moved : location;
            current_score = fmax(current_score, trial_score);
        }
    return location;
}

static Location search_location(const PathSearch *search)
{
    const AntennaArray *array = search->problem->array;
    // A combiner leaks the other antennas' signals into the subarray, so the subarray must be
    // larger.
    int size = min_int(search->problem->combiner->present ? 4 * SUBARRAY_SIZE : SUBARRAY_SIZE,
                       array->antenna_count);
    const CoordinateVector steps = compute_step_sizes(search, size);
    const double max_direction_count = array->planar ? MAX_DIRECTIONS : square(MAX_DIRECTIONS);
    const int column_count = (int)fmin(ceil(2 / steps.cos), max_direction_count);
    const int row_count = array->planar ? (int)fmin(ceil(2 / steps.up), max_direction_count) : 1;
    Location best = {0};
    double best_score = 0;
    for (int i = 0; i < column_count * row_count; i++) {
        const int row = i / column_count;
        const Location location = {.cos = (2.0 * (i % column_count) + 1) / column_count - 1,
                                   .u = search->problem->sign * search->max_u / 4,
                                   .up = (2.0 * row + 1) / row_count - 1};
        const double score = square(location.cos) + square(location.up) <= 1
                                 ? compute_score(search, size, location)
                                 : 0;
        best = score > best_score ? location : best;
        best_score = fmax(best_score, score);
    }
    for (; size < array->antenna_count; size *= 2)
        best = maximise_score(search, size, best, 1);
    return maximise_score(search, array->antenna_count, best, 1);
}

typedef enum { UPDATE_GAIN_ONLY, UPDATE_LOCAL, UPDATE_GLOBAL } UpdateMode;

// Adds path `l` to the residual, updates its location according to `mode`, and subtracts it again.
static void refit_path(const PathSearch *search, int l, UpdateMode mode, Location *location)
{
    const Combiner *combiner = search->problem->combiner;
    const int antenna_count = search->problem->array->antenna_count;
    const SplitMatrix combined_atom = split_matrix_slice(&search->combined_atoms, l, 1);
    const SplitVector residual = split_matrix_get_column(&search->residual, 0);
    search->kernels->add_scaled_vector(combined_atom.padded_length, search->gains[l],
                                       split_matrix_get_column(&combined_atom, 0), residual);
    if (mode != UPDATE_GAIN_ONLY) {
        combiner_apply_adjoint(combiner, &search->residual, &search->adjoint_image);
        const SplitVector adjoint_image =
            combiner->present ? split_matrix_get_column(&search->adjoint_image, 0) : residual;
        for (int m = 0; m < antenna_count; m++)
            split_vector_set_element(
                split_matrix_get_column(&search->target, 0), m,
                split_vector_get_element(adjoint_image, search->order[m].antenna));
        *location = mode == UPDATE_GLOBAL ? search_location(search)
                                          : maximise_score(search, antenna_count,
                                                           clip_location(search, *location), 0.5);
    }
    const SplitMatrix *atom_at_antennas =
        combiner->present ? &search->adjoint_image : &combined_atom;
    search->kernels->compute_steering_vector(&search->kernel_array, *location,
                                             split_matrix_get_column(&search->atom, 0));
    for (int m = 0; m < antenna_count; m++)
        split_vector_set_element(
            split_matrix_get_column(atom_at_antennas, 0), search->order[m].antenna,
            split_vector_get_element(split_matrix_get_column(&search->atom, 0), m));
    combiner_apply_forward(combiner, atom_at_antennas, &combined_atom);
    search->kernels->correlate_columns(split_matrix_get_column(&combined_atom, 0),
                                       &search->residual, &search->gains[l]);
    search->gains[l] /= fmax(split_matrix_compute_energy(&combined_atom), 1e-300);
    search->kernels->add_scaled_vector(combined_atom.padded_length, -search->gains[l],
                                       split_matrix_get_column(&combined_atom, 0), residual);
}

static double fit_user(const PathSearch *search, int user, UpdateMode first_mode,
                       Location *locations)
{
    const SplitMatrix user_columns = split_matrix_slice(&search->problem->combined, user, 1);
    const double energy = split_matrix_compute_energy(&user_columns);
    const int count = search->problem->path_count;
    split_matrix_copy(&search->residual, &user_columns);
    for (int l = 0; l < count; l++)
        search->gains[l] = 0;
    for (int i = 0; i < MAX_SWEEPS * count &&
                    split_matrix_compute_energy(&search->residual) > PATH_FIT_TOLERANCE * energy;
         i++)
        refit_path(search, i % count,
                   first_mode == UPDATE_GLOBAL && i >= count ? UPDATE_LOCAL : first_mode,
                   &locations[i % count]);
    return energy > 0 ? split_matrix_compute_energy(&search->residual) / energy : 0;
}

static double fit_all_users(const PathFitProblem *problem, UpdateMode first_mode,
                            Location *locations)
{
    Arena arena = {0};
    const PathSearch search = create_search(&arena, problem);
    double mean = arena.failed ? NAN : 0;
    for (int k = 0; !arena.failed && k < problem->combined.column_count; k++)
        mean += fit_user(&search, k, first_mode,
                         locations + get_matrix_offset(0, k, problem->path_count)) /
                problem->combined.column_count;
    arena_free(arena);
    return mean;
}

double path_fit_find_locations(const PathFitProblem *problem, Location *locations)
{
    return fit_all_users(problem, UPDATE_GLOBAL, locations);
}

double path_fit_refine_locations(const PathFitProblem *problem, Location *locations)
{
    return fit_all_users(problem, UPDATE_LOCAL, locations);
}

double path_fit_compute_residual(const PathFitProblem *problem, Location *locations)
{
    return fit_all_users(problem, UPDATE_GAIN_ONLY, locations);
}

SplitMatrix find_strongest_column(const SplitMatrix *columns)
{
    SplitMatrix best = split_matrix_slice(columns, 0, 1);
    for (int i = 1; i < columns->column_count; i++) {
        const SplitMatrix other = split_matrix_slice(columns, i, 1);
        best =
            split_matrix_compute_energy(&other) > split_matrix_compute_energy(&best) ? other : best;
    }
    return best;
}
