// Pane: the objective of the focused method and of each method that shares it, on a logarithmic
// axis.
#include "dlista/view/charts/end_labels.h"
#include "dlista/view/charts/trace.h"
#include "dlista/view/pane.h"
#include "dlista/view/style.h"

static double read_objective(const IterationRecord *record) { return record->objective; }

// F depends on the scene and on α in each iteration, and the data term only on the scene. Other
// objectives are the same if one solver computes both.
static bool has_same_objective(const Run *a, const Run *b)
{
    if (!a || !b || a->record_count == 0 || b->record_count == 0 ||
        a->plan.scene != b->plan.scene ||
        !string_equals(run_get_objective_name(a), run_get_objective_name(b)))
        return false;
    const Method *first = method_get_base(a->plan.method);
    const Method *second = method_get_base(b->plan.method);
    if (!(first->input_flags & second->input_flags & READS_GAIN_RULES))
        return first == second || (!method_is_external(first) && !first->scene &&
                                   first->step_solver == second->step_solver);
    bool is_same = true;
    for (int t = 0;
         !run_get_rule(a, RULE_THRESHOLD) && t < min_int(a->record_count, b->record_count); t++)
        is_same &= a->records[t].hyperparameters.alpha == b->records[t].hyperparameters.alpha;
    return is_same;
}

static const Run *get_comparable_previous_run(const AppState *app, const Run *run)
{
    const Run *previous_run = run ? trace_get_previous_run(app, run->plan.method) : nullptr;
    return has_same_objective(run, previous_run) ? previous_run : nullptr;
}

// Returns the run of displayed method `index` if it is another run with the objective of `run`.
static const Run *get_comparable_run(const AppState *app, const Run *run, int index)
{
    const Run *other = app_get_run(app, app_get_methods(app).items[index]);
    return other != run && has_same_objective(run, other) ? other : nullptr;
}

static const Run *get_pin_of_method(const AppState *app, int index, const Method *method)
{
    const Run *pin = app_get_pins(app)[index].run;
    return pin && pin->plan.method == method &&
                   !run_get_rule(pin, RULE_THRESHOLD) ==
                       !run_get_rule(app_get_run(app, method), RULE_THRESHOLD)
               ? pin
               : nullptr;
}

// While the run is incomplete, the limits change only by factors of 1000, so that the axis is
// stable.
static Axis make_objective_axis(const AppState *app, const Method *method, const char *name)
{
    const Run *run = app_get_run(app, method);
    const int from = (int)trace_make_shared_axis(app).low;
    Extent extent = empty_extent;
    extent_add_run(&extent, run, read_objective, from);
    extent_add_run(&extent, get_comparable_previous_run(app, run), read_objective, from);
    for (int i = 0; i < app_get_methods(app).count; i++)
        extent_add_run(&extent, get_comparable_run(app, run, i), read_objective, from);
    for (int i = 0; i < MAX_PINS; i++)
        extent_add_run(&extent, get_pin_of_method(app, i, method), read_objective, from);
    if (run_get_nearest_iteration(run, 0) < 0 || !(extent.high > 0 && extent.low >= 0))
        return axis_fit_range(SCALE_LINEAR, fmin(extent.low, 0), fmax(extent.high, 0), name);
    const double start = run->records[0].objective;
    const double low = fmax(extent.low, 1e-12 * start);
    if (!run_is_complete(run))
        return (Axis){SCALE_LOG, start / pow(1e3, fmax(1, ceil(log10(start / low) / 3))),
                      start * pow(1e3, ceil(log10(extent.high / start) / 3)), .name = name};
    return axis_fit_range(from > 0 && extent.high < 3 * low ? SCALE_LINEAR : SCALE_LOG, low,
                          extent.high, name);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const Method *method = app_get_focused_method(app);
    const Run *run = app_get_run(app, method);
    const IterationRecord *record = view_get_displayed_record(app, method);
    const ColourRole colour = style_get_method_colour(app, method);
    const char *objective_name = run ? run_get_objective_name(run) : method->objective_name;
    const bool is_data_term = run_get_rule(run, RULE_THRESHOLD) != nullptr;
    EndLabels labels = {0};
    for (int i = 0; i < MAX_PINS; i++)
        if (get_pin_of_method(app, i, method))
            end_labels_add(&labels,
                           (EndLabel){run_get_last_record(app_get_pins(app)[i].run)->objective,
                                      make_bold_style(trace_get_pin_colour(i)),
                                      .name = short_string_format("pin %d", i + 1),
                                      .dash = trace_get_pin_dash(panel->list, i)});
    end_labels_reserve_margin(panel, &labels, 0);
    panel_set_axes(
        panel, trace_make_shared_axis(app),
        make_objective_axis(app, method,
                            panel_get_profile(panel)->axis_name_width ? objective_name : nullptr));
    panel_fit_gutter(panel);

    const bool wide = panel->area.width > 50;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT),
                         is_data_term ? "data term" : "objective");
    if (wide || method != app_get_methods(app).items[0])
        styled_line_add_text(&panel->title, make_solid_style(COLOUR_DIM),
                             wide && !is_data_term ? ", which %s lowers" : " of %s",
                             method->short_title);
    if (record && panel_get_profile(panel)->has_annotations)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_TEXT), "%s %s",
                             is_data_term                           ? "½‖R‖²"
                             : method->output_flags & REPORTS_TERMS ? "F"
                                                                    : "now",
                             style_format_signed(record->objective, wide ? 5 : 4).text);

    trace_draw_events(panel, app, run);
    trace_draw_run(panel, get_comparable_previous_run(app, run), read_objective, (int)panel->x.high,
                   LINE_SOLID, make_faded_style(colour, previous_run_intensity));
    for (int i = 0; i < MAX_PINS; i++)
        trace_draw_run(panel, get_pin_of_method(app, i, method), read_objective, INT_MAX,
                       trace_get_pin_dash(panel->list, i),
                       make_faded_style(trace_get_pin_colour(i), 0.7));
    for (int i = 0; i < app_get_methods(app).count; i++) {
        const Run *other = get_comparable_run(app, run, i);
        if (other)
            trace_draw_end_marker(
                panel, app, other->plan.method, view_get_displayed_record(app, other->plan.method),
                trace_draw_run(panel, other, read_objective, view_get_completed_iteration(app),
                               style_get_method_dash(panel->list, app, other->plan.method),
                               make_solid_style(style_get_method_colour(app, other->plan.method))));
    }
    trace_draw_end_marker(panel, app, method, record,
                          trace_draw_run(panel, run, read_objective,
                                         view_get_completed_iteration(app), LINE_SOLID,
                                         make_bold_style(colour)));
    end_labels_draw(panel, labels);
}

const Pane pane_objective = {
    .descriptor = {"objective", .kind = PANE_KIND_ITERATIONS},
    .secondary = true,
    .draw = draw_pane,
};
