// Draws a method's atoms and its dictionary grid. Atoms that belong to an estimated path are bold.
#include "dlista/view/scatter/scatter.h"
#include "dlista/view/style.h"

constexpr int MAX_SMALL_ATOM_COUNT = 64;
constexpr int UNSTABLE_TRAIL_LENGTH = 2;
constexpr int MAX_TRAIL_LENGTH = 200;
constexpr int MAX_RINGS_DRAWN = 12;
constexpr int RING_POINTS = 96;

// Minimum weights at which an on-grid atom is drawn as SHAPE_DOT (min_dot_weight) and as
// SHAPE_POINT (min_visible_weight).
static const double min_dot_weight = 0.12, min_visible_weight = 0.04;

// Draws individual grid points if the panel resolves them, and otherwise one line per ring.
void scatter_draw_grid(const Projection *projection, const InterpolatedIterate *state)
{
    Panel *panel = projection->panel;
    const Grid *grid = run_plan_get_data(&state->run->plan)->geometry->grid;
    const PolarDictionary *polar = grid ? grid->polar : nullptr;
    if (!state->shows_dictionary || !(state->run->plan.method->input_flags & READS_GRID) ||
        !polar || projection->is_top_view)
        return;
    const DrawStyle style = make_faded_style(
        COLOUR_DIM, panel_get_profile(panel)->has_shapes || panel->area.width > 70 ? 0.7 : 0.45);
    const bool resolvable =
        (panel->x.high - panel->x.low) / 2 * polar->angle_count <= panel->area.width;
    for (int s = 1; s < polar->ring_count && polar->ring_count <= MAX_RINGS_DRAWN; s++) {
        const Ring ring = polar->rings[s];
        const int stride =
            resolvable ? 1
                       : 1 + (int)((panel->x.high - panel->x.low) / 2 * ring.count) / RING_POINTS;
        Primitive *line = resolvable
                              ? nullptr
                              : panel_add_line(panel, ring.count / stride + 1, LINE_DOTTED, style);
        for (int i = 0; i < ring.count; i += stride) {
            if (resolvable)
                panel_add_marker(
                    panel, projection_get_point(projection, polar->locations[ring.offset + i]),
                    SHAPE_POINT, make_solid_style(COLOUR_DIM));
            panel_append_point(panel, line,
                               projection_get_point(projection, polar->locations[ring.offset + i]));
        }
    }
}

// Draws the atom's trajectory since its gain became nonzero, omitting the first eighth of the
// iterations.
static void draw_trail(const Projection *projection, const InterpolatedIterate *state, int atom)
{
    Panel *panel = projection->panel;
    const Run *run = state->run;
    const bool unstable = run_is_complete(run) && run->diagnosis.status >= STATUS_OSCILLATING &&
                          atom != state->inspected_atom;
    const int length = min_int(state->iteration - state->iteration / 8,
                               unstable ? UNSTABLE_TRAIL_LENGTH : MAX_TRAIL_LENGTH);
    Location newer_location = interpolated_iterate_locate_atom(state, atom);
    Primitive *line =
        state->iterate->on_grid
            ? nullptr
            : panel_add_line(panel, length + 1, LINE_SOLID, make_faded_style(state->colour, 0.75));
    if (!line)
        return;
    line->tapered = true;
    panel_append_point(panel, line, projection_get_point(projection, newer_location));
    for (const Iterate *step = state->iterate; step > state->iterate - length; step--) {
        if (atom >= step->atom_count ||
            !interpolated_iterate_is_same_atom(state, iterate_get_origin(step, atom),
                                               newer_location) ||
            (atom != state->inspected_atom && iterate_get_magnitude(step, atom, state->user) == 0))
            break;
        newer_location = iterate_get_origin(step, atom);
        panel_append_point(panel, line, projection_get_point(projection, newer_location));
    }
}

// Low-gain atoms have large displacements and accumulate at the range limits. Atoms at those limits
// are hidden by default.
static bool is_weak_atom_visible(const Projection *projection, const InterpolatedIterate *state,
                                 int atom)
{
    if (state->iterate->on_grid)
        return state->shows_dictionary &&
               interpolated_iterate_get_weight(state, atom) >= min_visible_weight;
    return state->shows_dictionary || state->shows_half_steps || state->iteration == 0 ||
           (!array_is_at_range_limit(projection->array,
                                     interpolated_iterate_locate_atom(state, atom)) &&
            (panel_get_profile(projection->panel)->has_shapes ||
             (interpolated_iterate_get_weight(state, atom) > 0 && state->user != ALL_USERS) ||
             state->iterate->atom_count <= MAX_SMALL_ATOM_COUNT));
}

static void draw_atom(const Projection *projection, const InterpolatedIterate *state, int atom,
                      bool bold)
{
    const double weight = interpolated_iterate_get_weight(state, atom);
    const bool is_initial = state->iteration == 0;
    const bool has_shapes = panel_get_profile(projection->panel)->has_shapes;
    const bool dot =
        weight >= (state->iterate->on_grid ? min_dot_weight : min_visible_weight) ||
        (is_initial && (has_shapes || state->iterate->atom_count <= MAX_SMALL_ATOM_COUNT));
    if (!projection_contains_direction(projection, interpolated_iterate_locate_atom(state, atom)) ||
        !(bold || weight >= min_dot_weight || is_weak_atom_visible(projection, state, atom)))
        return;
    Primitive *marker = panel_add_marker(
        projection->panel,
        projection_get_point(projection, interpolated_iterate_locate_atom(state, atom)),
        bold  ? SHAPE_DISC
        : dot ? SHAPE_DOT
              : SHAPE_POINT,
        make_faded_style(state->colour, bold         ? 1
                                        : is_initial ? 0.9
                                        : dot        ? 0.5
                                                     : 0.35));
    if (marker) {
        marker->atom = atom + 1;
        marker->size = marker->shape == SHAPE_POINT
                           ? 0.7
                           : clamp_double(sqrt(weight), 0.15, 1.2) * (bold ? 1.2 : 0.5);
    }
}

// Draws the atoms of `estimate` with at least a tenth of its strongest atom's gain: trails and
// connecting lines first, then markers. In character cells on-grid atoms have no connecting line,
// which would be indistinguishable from a trail.
static void draw_member_atoms(const Projection *projection, const InterpolatedIterate *state,
                              const EstimatedPath *estimate)
{
    const Point sum =
        projection_get_point(projection, interpolated_iterate_locate_estimate(state, estimate));
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < min_int(estimate->atom_count, MAX_MEMBER_ATOMS); i++) {
            const int atom = estimate->members[i];
            if (atom >= state->iterate->atom_count ||
                iterate_get_magnitude(state->iterate, atom, estimate->user) <
                    0.1 *
                        iterate_get_magnitude(state->iterate, estimate->members[0], estimate->user))
                break;
            if (pass == 1) {
                draw_atom(projection, state, atom, true);
            } else if (!state->iterate->on_grid ||
                       panel_get_profile(projection->panel)->has_shapes) {
                draw_trail(projection, state, atom);
                panel_add_segment(
                    projection->panel,
                    projection_get_point(projection, interpolated_iterate_locate_atom(state, atom)),
                    sum, LINE_DOTTED,
                    make_solid_style(estimate->arrived ? COLOUR_GOOD : COLOUR_ACCENT));
            }
        }
}

// Marks the effect of the displayed half-step on `atom`.
static void highlight_atom_change(const Projection *projection, const InterpolatedIterate *state,
                                  int atom)
{
    Panel *panel = projection->panel;
    const Point position =
        projection_get_point(projection, interpolated_iterate_locate_atom(state, atom));
    const double old_weight =
        iterate_get_magnitude(state->previous, atom, state->user) / state->unit_gain;
    const double new_weight = interpolated_iterate_get_weight(state, atom);
    if (state->phase == PHASE_GRADIENT && fabs(new_weight - old_weight) >= min_visible_weight)
        panel_add_marker(panel, position, new_weight > old_weight ? SHAPE_PLUS : SHAPE_DOWN,
                         make_bold_style(COLOUR_ACCENT));
    else if (state->phase == PHASE_THRESHOLD && new_weight == 0 && old_weight > 0)
        panel_add_marker(panel, position, SHAPE_CROSS, make_solid_style(COLOUR_BAD));
    else if (state->phase == PHASE_THRESHOLD && new_weight > 0 && old_weight == 0 &&
             state->iteration > 1)
        panel_add_marker(panel, position, SHAPE_PLUS, make_bold_style(COLOUR_ACCENT));
    else if (state->phase == PHASE_COMPLETE && new_weight >= min_visible_weight)
        panel_add_segment(
            panel, projection_get_point(projection, iterate_get_origin(state->iterate, atom)),
            position, LINE_SOLID, make_bold_style(COLOUR_ACCENT));
}

void scatter_draw_atoms(const Projection *projection, const InterpolatedIterate *state)
{
    const int count = state->iterate->atom_count;
    for (int q = 0; q < count; q++)
        draw_atom(projection, state, q,
                  state->shows_half_steps &&
                      interpolated_iterate_get_weight(state, q) >= min_dot_weight);
    if (state->inspected_atom != NONE && !state->shows_half_steps)
        draw_trail(projection, state, state->inspected_atom);
    for (int i = state->record->estimates.count - 1; i >= 0; i--) {
        const EstimatedPath estimate = interpolated_iterate_get_estimate(state, i);
        if (interpolated_iterate_shows_estimate(state, &estimate) &&
            projection_contains_direction(projection, estimate.location))
            draw_member_atoms(projection, state, &estimate);
    }
    for (int q = 0; state->shows_half_steps && q < count; q++)
        highlight_atom_change(projection, state, q);
}

void scatter_draw_inspected_atom(const Projection *projection, const InterpolatedIterate *state)
{
    if (state->inspected_atom == NONE)
        return;
    const Point position = projection_get_point(
        projection, interpolated_iterate_locate_atom(state, state->inspected_atom));
    if (projection->panel->role != PANE_KIND_PATH_ZOOM ||
        projection_contains_direction(
            projection, interpolated_iterate_locate_atom(state, state->inspected_atom)))
        panel_add_clamped_marker(projection->panel, position, SHAPE_DISC,
                                 make_inverse_style(COLOUR_ACCENT));
}
