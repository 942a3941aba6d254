// Draws true paths as rings and estimated paths as diamonds.
#include "dlista/view/scatter/scatter.h"
#include "dlista/view/style.h"

static const double min_ring_radius = 0.3; // Minimum radius of a true path's ring, in rows.

// Returns the arrival tolerance in rows, clamped to limits that depend on the pane size.
static double get_ring_radius(const Projection *projection)
{
    const Panel *panel = projection->panel;
    const CoordinateVector tolerance = arrival_get_tolerance(projection->array);
    const bool in_u = panel->y.scale == SCALE_RECIPROCAL;
    const double span = in_u ? 1 / panel->y.low - 1 / panel->y.high : panel->y.high - panel->y.low;
    const double rows =
        tolerance.components[projection->is_top_view ? COORDINATE_U : projection->vertical] / span *
        (panel->area.height - 1);
    return clamp_double(rows, min_ring_radius,
                        fmin(panel->area.width / 7.0, panel->area.height / 5.0));
}

static bool has_path_arrived(const InterpolatedIterate *state, int path)
{
    const EstimatedPath *estimate = estimated_paths_find_match(&state->record->estimates, path);
    return estimate && estimate->arrived;
}

static void draw_box(Panel *panel, Point low, Point high, DrawStyle style)
{
    const Point corners[] = {low, {low.x, high.y}, high, {high.x, low.y}, low};
    Primitive *line = panel_add_line(panel, COUNT_OF(corners), LINE_DASHED, style);
    for (int i = 0; i < COUNT_OF(corners); i++)
        panel_append_point(panel, line, corners[i]);
}

// Draws only when zoomed, because otherwise a CRB region is thinner than a line. A region wider
// than the view is omitted; the legend shows the region's size.
void scatter_draw_crb_regions(const Projection *projection, const InterpolatedIterate *state)
{
    const Scene *scene = state->scene;
    const AntennaArray *array = &scene->data.geometry->array;
    for (int i = 0; projection->is_zoomed && !state->shows_half_steps &&
                    state->iterate->locations && i < state->true_path_count;
         i++) {
        const Location location = scene->paths[i].location;
        Location far = state->run->crb_regions[i].low;
        Location near = state->run->crb_regions[i].high;
        far.u = fmax(far.u, fmin(location.u, 1 / array->r_max));
        near.u = fmin(near.u, fmax(location.u, 1 / array->r_min));
        if (array_compute_beam_distance(array, location, projection->centre) == 0 &&
            projection_contains_direction(projection, far) &&
            projection_contains_direction(projection, near))
            draw_box(projection->panel, projection_get_point(projection, far),
                     projection_get_point(projection, near), make_solid_style(COLOUR_DIM));
    }
}

// A character cell holds one marker. In cells, an arrived estimate is therefore shown by its ring
// alone, and any other estimate is shifted out of its ring's cell.
static void draw_estimate(const Projection *projection, const InterpolatedIterate *state,
                          const EstimatedPath *estimate)
{
    Panel *panel = projection->panel;
    const bool in_cells = !panel_get_profile(panel)->has_shapes;
    const bool weak = interpolated_iterate_is_weak_estimate(state, estimate);
    if (in_cells && estimate->arrived && !projection->is_zoomed)
        return;
    Primitive *marker = panel_add_clamped_marker(
        panel,
        projection_get_point(projection, interpolated_iterate_locate_estimate(state, estimate)),
        weak ? SHAPE_OPEN_DIAMOND : SHAPE_DIAMOND,
        make_faded_style(estimate->arrived ? COLOUR_GOOD : COLOUR_ACCENT, weak ? 0.6 : 1));
    if (!marker)
        return;
    marker->size = clamp_double(0.9 * get_ring_radius(projection) - 0.1, 0.25, 0.8);
    if (!in_cells || estimate->path == NONE || estimate->arrived)
        return;
    const Point ring = panel_get_position(
        panel, projection_get_point(projection, state->scene->paths[estimate->path].location));
    const Point adjacent = {marker->position.x,
                            marker->position.y + (marker->position.y < ring.y ? -1 : 1)};
    if ((int)ring.x == (int)marker->position.x && (int)ring.y == (int)marker->position.y &&
        box_contains_point(panel->area, adjacent))
        marker->position = adjacent;
}

static void draw_ring(const Projection *projection, const Scene *scene, int path, bool arrived)
{
    const Location location = scene->paths[path].location;
    Primitive *marker = projection_contains_direction(projection, location)
                            ? panel_add_clamped_marker(
                                  projection->panel, projection_get_point(projection, location),
                                  arrived ? SHAPE_BULLSEYE : SHAPE_RING,
                                  make_bold_style(arrived ? COLOUR_GOOD : COLOUR_TRUTH))
                            : nullptr;
    if (marker) {
        marker->path = path + 1;
        marker->radius = marker->shape == SHAPE_BULLSEYE || marker->shape == SHAPE_RING
                             ? get_ring_radius(projection)
                             : 0;
    }
}

void scatter_draw_paths(const Projection *projection, const InterpolatedIterate *state)
{
    // Draw in order of increasing gain, so that high-gain estimates are on top.
    for (int i = state->record->estimates.count - 1; i >= 0; i--) {
        const EstimatedPath estimate = interpolated_iterate_get_estimate(state, i);
        if (interpolated_iterate_shows_estimate(state, &estimate) &&
            projection_contains_direction(projection, estimate.location))
            draw_estimate(projection, state, &estimate);
    }
    for (int i = 0; i < state->true_path_count; i++)
        if (interpolated_iterate_shows_user(state, state->scene->paths[i].user))
            draw_ring(projection, state->scene, i, has_path_arrived(state, i));
}

void scatter_draw_true_paths(const Projection *projection, const AppState *app)
{
    for (int i = 0; i < app_count_shown_paths(app); i++)
        if (app_get_user(app) == ALL_USERS ||
            app_get_user(app) == app_get_scene(app)->paths[i].user)
            draw_ring(projection, app_get_scene(app), i, false);
}

// Counts only the paths of the displayed users.
void scatter_append_score(StyledLine *line, const InterpolatedIterate *state, int max_width)
{
    const EstimatedPaths *estimates = &state->record->estimates;
    const Scene *scene = state->scene;
    const AntennaArray *array = &scene->data.geometry->array;
    int estimated = 0;
    int arrived = 0;
    for (int i = 0; i < estimates->count; i++) {
        estimated += interpolated_iterate_shows_user(state, estimates->items[i].user);
        arrived += interpolated_iterate_shows_user(state, estimates->items[i].user) &&
                   estimates->items[i].arrived;
    }
    if (state->true_path_count == 0 || state->record->score.arrived == NONE) {
        if (state->iterate->locations)
            styled_line_add_text(line, make_solid_style(COLOUR_ACCENT), " %d path%s", estimated,
                                 estimated == 1 ? "" : "s");
        return;
    }
    const ColourRole colour = arrived > 0 ? COLOUR_GOOD : COLOUR_DIM;
    const ShortString criterion =
        array_has_infinite_range(array)
            ? (ShortString){" arrived"}
            : short_string_format(" within %s", arrival_format_tolerance(array).text);
    styled_line_add_text(line, make_bold_style(colour), " %d/%d", arrived,
                         state->user == ALL_USERS ? state->true_path_count
                                                  : scene_count_user_paths(scene, state->user));
    if (line->width + glyphs_measure_text(criterion.text) <= max_width - 2)
        styled_line_add_text(line, make_solid_style(colour), "%s", criterion.text);
}
