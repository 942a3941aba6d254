// The threshold pane: the threshold function, with each atom's gain before or after
// thresholding.
#include "dlista/view/charts/trace.h"
#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

static const double axis_limit_factor = 4; // Upper axis limit, in multiples of the threshold.

static void draw_curve(Panel *panel, double level, DrawStyle style)
{
    const double top = panel->x.high;
    panel_add_segment(panel, (Point){0, 0}, (Point){level, 0}, LINE_SOLID, style);
    panel_add_segment(panel, (Point){level, 0}, (Point){top, top - level}, LINE_SOLID, style);
}

// Draws the rule at a fixed point of the iteration, where the previous magnitude g equals b.
// `iteration` must be recorded in `run`.
static void draw_rule(Panel *panel, const Run *run, int iteration, int user, double level,
                      DrawStyle style)
{
    constexpr int SAMPLE_COUNT = 200;
    double before[SAMPLE_COUNT];
    double after[SAMPLE_COUNT];
    if (!run_get_rule(run, RULE_THRESHOLD)) {
        draw_curve(panel, level, style);
        return;
    }
    for (int i = 0; i < SAMPLE_COUNT; i++)
        before[i] = panel->x.high * i / (SAMPLE_COUNT - 1);
    const Observation *data = &run->plan.scene->data;
    const ThresholdArguments arguments = {
        .b = before,
        .g = before,
        .gamma = level,
        .sigma = sqrt(observation_get_gain_noise(data, clamp_int(user, 0, data->user_count - 1))),
        .t = max_int(iteration, 1),
        .count = SAMPLE_COUNT};
    rule_evaluate_threshold(run_get_rule(run, RULE_THRESHOLD), &arguments, after);
    Primitive *line = panel_add_line(panel, SAMPLE_COUNT, LINE_SOLID, style);
    for (int i = 0; i < SAMPLE_COUNT; i++)
        panel_append_point(panel, line, (Point){before[i], after[i]});
}

// Returns γ = αμ in `iteration`; at iteration 0, that of the first iteration before any line
// search.
static double get_threshold_level(const Run *run, int iteration)
{
    const IterationRecord *record = &run->records[iteration];
    return iteration > 0 ? record->diagnostics.alpha * record->diagnostics.mu
                         : record->hyperparameters.alpha * record->hyperparameters.mu;
}

// If the method has per-gain thresholds, draws one curve per gain.
static void draw_gains(Panel *panel, const InterpolatedIterate *state, double default_threshold)
{
    const Iterate *iterate = state->iterate;
    // Norm of a gain vector with unit RMS magnitude.
    const double length = sqrt(state->scene->data.subcarrier_count);
    for (int i = 0; i < iterate->atom_count * iterate->user_count; i++) {
        const int atom = i % iterate->atom_count;
        const int user = i / iterate->atom_count;
        const double before = length * iterate_get_proposed_magnitude(iterate, atom, user);
        const double after = state->phase == PHASE_GRADIENT
                                 ? before
                                 : length * iterate_get_magnitude(iterate, atom, user);
        if (!interpolated_iterate_shows_user(state, user) ||
            !(before > 0 && before < panel->x.high))
            continue;
        if (iterate->thresholds)
            draw_curve(panel, iterate_get_threshold(iterate, atom, user, default_threshold),
                       make_solid_style(COLOUR_TEXT));
        panel_add_marker(panel, (Point){before, after}, after > 0 ? SHAPE_DOT : SHAPE_CROSS,
                         make_solid_style(after > 0 ? state->colour : COLOUR_BAD));
    }
}

void widgets_draw_threshold(Panel *panel, const AppState *app)
{
    const Method *method = app_get_primary_method(app);
    InterpolatedIterate state;
    if (!method->formulas || !interpolated_iterate_init(&state, app, method)) {
        panel_add_notice(panel, make_solid_style(COLOUR_DIM), "…");
        return;
    }
    const double level = get_threshold_level(state.run, state.iteration);
    const double top = level > 0 ? axis_limit_factor * level : 1;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "%s",
                         style_get_formulas(state.run).threshold_name);
    panel_set_axes(panel, (Axis){SCALE_LINEAR, 0, top, .name = "gain before"},
                   (Axis){SCALE_LINEAR, 0, top, .name = "after"});
    panel_add_segment(panel, (Point){0, 0}, (Point){top, top}, LINE_DOTTED,
                      make_solid_style(COLOUR_DIM));
    if (!method->is_self_tuning) {
        const Run *previous = trace_get_previous_run(app, method);
        const int previous_iteration = run_get_nearest_iteration(previous, state.iteration);
        if (previous_iteration >= 0)
            draw_rule(panel, previous, previous_iteration, state.user,
                      get_threshold_level(previous, previous_iteration),
                      make_faded_style(state.colour, previous_run_intensity));
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_TEXT), "αμ %s",
                             style_format_signed(level, 2).text);
        draw_rule(panel, state.run, state.iteration, state.user, level,
                  make_bold_style(COLOUR_TEXT));
    }
    if (state.iteration > 0 && state.iterate->proposed)
        draw_gains(panel, &state, level);
}
