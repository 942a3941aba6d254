// Draws the heatmap of |a(φ, r)ᴴ·e|², where e = z − ĥ is the residual of a user's estimate,
// averaged over subcarriers.
#include "dlista/numeric/linalg.h"
#include "dlista/view/scatter/scatter.h"
#include <string.h>

constexpr int MAX_LAYERS = 48;
// Limit on complex multiplications per heatmap, which determines the sample count and the choice
// between direct sampling and the polar transform.
static const double max_multiplication_count = 4e6;

typedef struct {
    const Projection *projection;
    const Geometry *geometry;
    SplitMatrix residuals;
    int subcarrier_count;
    int column_count, row_count;
    float *peaks; // Maximum correlation magnitude in each tile.
} CorrelationGrid;

// A tile can span many beamwidths, so it stores the maximum of its samples.
static void update_peak(const CorrelationGrid *grid, int column, int row, double magnitude)
{
    float *peak = &grid->peaks[get_matrix_offset(column, row, grid->column_count)];
    *peak = fmaxf(*peak, (float)magnitude);
}

static Point get_tile_value(const CorrelationGrid *grid, double column, double row)
{
    const Box area = grid->projection->panel->area;
    return panel_get_value(grid->projection->panel,
                           (Point){area.x + column * area.width / grid->column_count,
                                   area.y + row * area.height / grid->row_count});
}

// For a planar array, takes the maximum over `layer_count` values of the hidden coordinate.
static void sample_correlation(const CorrelationGrid *grid, int angles_per_tile, int layer_count,
                               Arena *arena)
{
    const AntennaArray *array = &grid->geometry->array;
    const Coordinate hidden = projection_get_hidden_coordinate(grid->projection);
    const SplitMatrix a = split_matrix_create(arena, grid->residuals.row_count, 1);
    double complex *products = ARENA_NEW(arena, double complex, grid->residuals.column_count);
    for (int row = 0; !arena->failed && row < grid->row_count; row++)
        for (int i = 0; i < grid->column_count * angles_per_tile * layer_count; i++) {
            const int angle = i / layer_count;
            const double fraction = (i % layer_count + 0.5) / layer_count;
            Location location = projection_get_location(
                grid->projection, get_tile_value(grid, (angle + 0.5) / angles_per_tile, row + 0.5));
            if (layer_count > 1)
                location.coordinates[hidden] =
                    hidden == COORDINATE_U
                        ? interpolate_linear(1 / array->r_max, 1 / array->r_min, fraction)
                        : 2 * fraction - 1;
            if (array->planar && square(location.cos) + square(location.up) > 1.1)
                continue;
            geometry_compute_steering(grid->geometry, location_clip_to_disc(location),
                                      split_matrix_get_column(&a, 0));
            grid->geometry->kernels->correlate_columns(split_matrix_get_column(&a, 0),
                                                       &grid->residuals, products);
            for (int k = 0; k < grid->residuals.column_count; k += grid->subcarrier_count)
                update_peak(
                    grid, angle / angles_per_tile, row,
                    sqrt(compute_norm_squared((size_t)grid->subcarrier_count, products + k)));
        }
}

// Adjacent rings are coherent by design, so the magnitude between two rings is interpolated.
static double interpolate_rings(const PolarDictionary *polar, const double *magnitudes, int angle,
                                double u)
{
    int near = polar->rings[0].offset + angle;
    for (int s = 1; s < polar->ring_count; s++) {
        const Ring ring = polar->rings[s];
        if (angle < ring.first || angle >= ring.first + ring.count)
            break;
        const int far = near;
        near = ring.offset + angle - ring.first;
        if (polar->locations[near].u >= u)
            return interpolate_linear(magnitudes[far], magnitudes[near],
                                      (u - polar->locations[far].u) /
                                          (polar->locations[near].u - polar->locations[far].u));
    }
    return magnitudes[near];
}

static void compute_polar_correlation(const CorrelationGrid *grid, Arena *arena)
{
    const PolarDictionary *polar = grid->geometry->grid->polar;
    const PolarWork work = polar_create_work(arena, polar);
    double complex *products = ARENA_NEW(arena, double complex, polar->atom_count);
    double *magnitudes = ARENA_NEW(arena, double, polar->atom_count);
    double *energies = ARENA_NEW(arena, double, polar->atom_count);
    double *depths = ARENA_NEW(arena, double, grid->row_count);
    if (arena->failed)
        return;
    for (int k = 0; k < grid->residuals.column_count; k += grid->subcarrier_count) {
        memset(energies, 0, (size_t)polar->atom_count * sizeof *energies);
        for (int s = 0; s < grid->subcarrier_count; s++) {
            polar_correlate_atoms(polar, &work, split_matrix_get_column(&grid->residuals, k + s),
                                  products);
            for (int j = 0; j < polar->atom_count; j++)
                energies[j] += compute_abs_squared(products[j]);
        }
        for (int j = 0; j < polar->atom_count; j++)
            magnitudes[j] = fmax(magnitudes[j], sqrt(energies[j]));
    }
    for (int row = 0; row < grid->row_count; row++)
        depths[row] = 1 / get_tile_value(grid, 0, row + 0.5).y;
    const Box area = grid->projection->panel->area;
    for (int angle = 0; angle < polar->angle_count; angle++) {
        const double x =
            panel_get_position(grid->projection->panel,
                               (Point){polar->locations[angle].cos, grid->projection->panel->y.low})
                .x;
        const int column = clamp_int((int)((x - area.x) * grid->column_count / area.width), 0,
                                     grid->column_count - 1);
        for (int row = 0; row < grid->row_count; row++)
            update_peak(grid, column, row,
                        interpolate_rings(polar, magnitudes, angle, depths[row]));
    }
}

// Maps the noise peak level to 0 and a strong path to 1, on a square-root scale that keeps weak
// paths visible.
static void normalise_peaks(const CorrelationGrid *grid, const InterpolatedIterate *state)
{
    const double top = sqrt(1.5 * state->unit_gain);
    const Observation *data = &state->scene->data;
    const double noise = observation_adjust_threshold(data, 2) *
                         sqrt(observation_get_gain_noise(data, 0) / data->subcarrier_count);
    const double floor = fmin(sqrt(noise), 0.7 * top);
    for (int i = 0; i < grid->column_count * grid->row_count; i++)
        grid->peaks[i] = (float)clamp_double((sqrtf(grid->peaks[i]) - floor) / (top - floor), 0, 1);
}

// Returns Φᴴ(z − Φ·ĥ), scaled so that a path's correlation peak over all subcarriers equals its
// gain magnitude.
static SplitMatrix compute_residuals(const InterpolatedIterate *state, Arena *arena)
{
    const Observation *data = &state->scene->data;
    const Combiner *combiner = &data->geometry->combiner;
    const Iterate *iterate = state->phase == PHASE_COMPLETE ? state->iterate : state->previous;
    const double scale = 1 / (combiner->mean_antenna_weight * sqrt(data->subcarrier_count));
    const int first = max_int(state->user, 0) * data->subcarrier_count;
    const SplitMatrix estimate =
        state->user == ALL_USERS ? iterate->estimate
                                 : observation_slice_user(data, &iterate->estimate, state->user);
    const SplitMatrix residuals =
        split_matrix_create(arena, data->antenna_count, estimate.column_count);
    const SplitMatrix combined = combiner_alloc_output(arena, combiner, &residuals);
    if (arena->failed)
        return residuals;
    split_matrix_copy(&residuals, &estimate);
    combiner_apply_forward(combiner, &residuals, &combined);
    for (int k = 0; k < combined.column_count; k++)
        data->geometry->kernels->combine_vectors(
            combined.padded_length, -scale, split_matrix_get_column(&combined, k), scale,
            split_matrix_get_column(&data->z, first + k), split_matrix_get_column(&combined, k));
    combiner_apply_adjoint(combiner, &combined, &residuals);
    return residuals;
}

// Returns the sample count along `c`, at two samples per beamwidth.
static int count_samples(const AntennaArray *array, Coordinate c)
{
    const double span = c == COORDINATE_U ? 6 * (1 / array->r_min - 1 / array->r_max) : 2;
    return (int)clamp_double(ceil(2 * span / array_get_beamwidth(array, c)), 2, 1e4);
}

void scatter_draw_correlation(const Projection *projection, const InterpolatedIterate *state)
{
    Panel *panel = projection->panel;
    const Geometry *geometry = state->scene->data.geometry;
    const AntennaArray *array = &geometry->array;
    const PolarDictionary *polar =
        geometry->grid && !projection->is_zoomed ? geometry->grid->polar : nullptr;
    const int samples_per_cell = panel_get_profile(panel)->samples_per_cell;
    Arena arena = {0};
    CorrelationGrid grid = {projection,
                            geometry,
                            compute_residuals(state, &arena),
                            state->scene->data.subcarrier_count,
                            samples_per_cell * panel->area.width,
                            samples_per_cell * panel->area.height,
                            nullptr};
    const double products_per_sample =
        (double)array->antenna_count * (grid.residuals.column_count + 3);
    int layer_count = 1;
    if (array->positions && !projection->is_zoomed) {
        layer_count =
            array->planar
                ? min_int(count_samples(array, projection_get_hidden_coordinate(projection)),
                          MAX_LAYERS)
                : 1;
        grid.column_count =
            min_int(grid.column_count,
                    count_samples(array, projection->horizontal) * (array->planar ? 1 : 2));
        grid.row_count = (int)clamp_double(
            4 * max_multiplication_count / (products_per_sample * layer_count * grid.column_count),
            1,
            min_int(grid.row_count,
                    count_samples(array, projection->vertical) * (array->planar ? 1 : 2)));
    }
    grid.peaks = arena.failed ? nullptr
                              : panel_add_heatmap(panel, grid.column_count, grid.row_count, true,
                                                  COLOUR_CORRELATION);
    if (grid.peaks) {
        const double angles =
            ceil(2 * (panel->x.high - panel->x.low) /
                 array_get_beamwidth(array, projection->horizontal) / grid.column_count);
        const double products =
            grid.column_count * grid.row_count * products_per_sample * layer_count;
        if (polar && polar->angle_count >= grid.column_count &&
            angles * products > max_multiplication_count / 4)
            compute_polar_correlation(&grid, &arena);
        else
            sample_correlation(
                &grid,
                (int)clamp_double((array->positions ? 4 : 1) * max_multiplication_count / products,
                                  1, angles),
                layer_count, &arena);
        normalise_peaks(&grid, state);
    }
    arena_free(arena);
}
