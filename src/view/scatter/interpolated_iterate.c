// Selects and interpolates the iterate at the playback position.
#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/style.h"

static const double max_displacement = 6;       // Maximum displacement of one atom, in beamwidths.
static const double min_significant_gain = 0.2; // Gain relative to an average path's gain.

// CP-SBL's initial weights are much smaller than the path gains, so early iterations are scaled by
// the largest weight.
static void compute_weight_scale(InterpolatedIterate *state)
{
    constexpr int GROWING_ITERATIONS = 8;
    state->scale = state->unit_gain;
    if (!state->iterate->has_variances || state->iteration >= 2 * GROWING_ITERATIONS)
        return;
    double largest = 0;
    for (int q = 0; q < state->iterate->atom_count; q++)
        largest = fmax(largest, iterate_get_magnitude(state->iterate, q, state->user));
    state->floor = iterate_get_magnitude(&state->run->iterates[0], 0, state->user);
    state->scale =
        fmin(state->unit_gain, largest * GROWING_ITERATIONS / max_int(state->iteration, 1));
}

bool interpolated_iterate_init(InterpolatedIterate *state, const AppState *app,
                               const Method *method)
{
    const Run *run = app_get_run(app, method);
    const int requested = app_get_playback(app)->iteration;
    const bool has_half_steps =
        run && run->record_count > requested && run->plan.method->output_flags & REPORTS_HALF_STEPS;
    const int t = run_get_nearest_iteration(
        run, has_half_steps ? requested : view_get_completed_iteration(app));
    if (!run || t < 0)
        return false;
    const Scene *scene = run->plan.scene;
    const Iterate *iterate = &run->iterates[t];
    const bool has_previous = t > 0 && t == requested;
    const int true_path_count = app_get_display(app)->hide_truth ? 0 : scene->path_count;

    *state = (InterpolatedIterate){
        .run = run,
        .scene = scene,
        .iterate = iterate,
        .previous = has_previous ? iterate - 1 : nullptr,
        .colour = style_get_method_colour(app, method),
        .iteration = t,
        .true_path_count = true_path_count,
        .user = app_get_user(app) < iterate->user_count ? app_get_user(app) : ALL_USERS,
        .phase = has_previous && has_half_steps ? app_get_playback(app)->phase : PHASE_COMPLETE,
        .interpolation = has_previous ? app_get_playback(app)->interpolation : 1,
        .unit_gain = scene_get_unit_gain(scene),
        .record = &run->records[run_get_nearest_iteration(run, view_get_completed_iteration(app))],
        .inspected_atom =
            method == app_get_focused_method(app) && app_get_focus(app)->atom < iterate->atom_count
                ? app_get_focus(app)->atom
                : NONE,
        .shows_half_steps = app_get_display(app)->half_steps && has_previous && iterate->proposed,
        .shows_dictionary = app_get_display(app)->shows_dictionary,
        .shows_correlation = app_get_display(app)->shows_correlation_heatmap,
    };
    compute_weight_scale(state);
    return true;
}

bool interpolated_iterate_is_same_atom(const InterpolatedIterate *state, Location from, Location to)
{
    return array_compute_beam_distance(&state->scene->data.geometry->array, from,
                                       (Location){.cos = to.cos, .u = from.u, .up = to.up}) <
           max_displacement;
}

Location interpolated_iterate_locate_atom(const InterpolatedIterate *state, int atom)
{
    const Location to = state->iterate->locations[atom];
    if (!state->previous)
        return to;
    const Location from = iterate_get_origin(state->iterate, atom);
    if (state->phase != PHASE_COMPLETE)
        return from;
    if (state->interpolation >= 1 || !interpolated_iterate_is_same_atom(state, from, to))
        return to;
    return location_interpolate(from, to, state->interpolation);
}

double interpolated_iterate_get_weight(const InterpolatedIterate *state, int atom)
{
    const Iterate *iterate = state->iterate;
    if (state->phase != PHASE_GRADIENT)
        return fmax(0, iterate_get_magnitude(iterate, atom, state->user) - state->floor) /
               state->scale;
    return iterate_get_proposed_magnitude(iterate, atom, state->user) / state->unit_gain;
}

bool interpolated_iterate_shows_user(const InterpolatedIterate *state, int user)
{
    return state->user == ALL_USERS || state->user == user;
}

EstimatedPath interpolated_iterate_get_estimate(const InterpolatedIterate *state, int estimate)
{
    EstimatedPath result = state->record->estimates.items[estimate];
    if (state->true_path_count == 0) {
        result.path = NONE;
        result.arrived = result.found = false;
    }
    return result;
}

// A weak estimate without a matching true path only compensates for the error of another estimate.
bool interpolated_iterate_is_weak_estimate(const InterpolatedIterate *state,
                                           const EstimatedPath *estimate)
{
    return estimate->path == NONE && estimate->gain < min_significant_gain * state->unit_gain;
}

// Half-step mode shows only atoms. Without visible true paths, weak estimates are shown too.
bool interpolated_iterate_shows_estimate(const InterpolatedIterate *state,
                                         const EstimatedPath *estimate)
{
    return !state->shows_half_steps && interpolated_iterate_shows_user(state, estimate->user) &&
           (!interpolated_iterate_is_weak_estimate(state, estimate) || state->true_path_count == 0);
}

Location interpolated_iterate_locate_estimate(const InterpolatedIterate *state,
                                              const EstimatedPath *estimate)
{
    const Location to = estimate->location;
    if (state->interpolation >= 1 || estimate->previous_index == NONE)
        return to;
    const Location from = state->record[-1].estimates.items[estimate->previous_index].location;
    return location_interpolate(from, to, state->interpolation);
}
