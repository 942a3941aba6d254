// Axis, reference lines and labels of the estimation error panes.

#include "dlista/view/charts/error_curves.h"
#include "dlista/view/charts/end_labels.h"
#include "dlista/view/charts/trace.h"
#include "dlista/view/style.h"

#include "dlista/model/crb.h"

#include <string.h>

constexpr int LEVEL_WIDTH = 5;
constexpr int MIN_FULL_TITLE_WIDTH = 19; // columns for "error (NMSE, dB)" and its padding
constexpr int MIN_WIDE_WIDTH = 60;

static double read_nmse(const IterationRecord *record) { return convert_to_db(record->nmse); }
static double read_residual(const IterationRecord *record)
{
    return convert_to_db(record->residual);
}

MetricFunction *error_curves_get_metric(const Scene *scene)
{
    return scene->has_channel ? read_nmse : read_residual;
}

// The baseline error and the Cramér-Rao bound, in dB; NaN if unknown.
typedef struct {
    double baseline, bound;
} References;

static References compute_references(const Scene *scene)
{
    const Observation *data = &scene->data;
    const double baseline =
        scene->has_channel
            ? scene_compute_nmse(scene, &data->ls)
            : data->noise_variance * (double)observation_count_samples(data) / data->energy;
    return (References){convert_to_db(baseline), convert_to_db(scene->nmse_bound)};
}

static ShortString format_level(double level, bool with_unit)
{
    ShortString formatted = style_format_decibels(pow(10, level / 10));
    formatted.text[with_unit ? sizeof formatted.text - 1 : strcspn(formatted.text, " ")] = '\0';
    return formatted;
}

static bool is_run_pinned(const AppState *app, const Run *run)
{
    for (int i = 0; i < MAX_PINS && app_get_pins(app)[i].run; i++)
        if (run_plan_is_equivalent(&app_get_pins(app)[i].run->plan, &run->plan))
            return true;
    return false;
}

// Returns the label of a reference level, or of a pinned or previous run. The value is omitted for
// a diverged run (`level` of 99 dB or more).
static EndLabel make_level_label(double level, DrawStyle style, ShortString name, Dash dash,
                                 bool with_unit)
{
    return (EndLabel){
        level, style, SHAPE_NONE, name, format_level(level < 99 ? level : NAN, with_unit), dash};
}

static EndLabels collect_labels(const DisplayList *list, const AppState *app,
                                const Run *previous_run, bool with_unit)
{
    const Scene *scene = app_get_scene(app);
    const MethodList methods = app_get_methods(app);
    const References references = compute_references(scene);
    MetricFunction *metric = error_curves_get_metric(scene);
    EndLabels labels = {0};
    for (int i = 0; i < methods.count; i++) {
        const Method *method = methods.items[i];
        const IterationRecord *record = view_get_displayed_record(app, method);
        const bool failed = task_is_finished((const Task *)app_get_run(app, method)) &&
                            !run_is_complete(app_get_run(app, method));
        const bool diverged = record && record->status == STATUS_DIVERGED;
        const double level = record && !diverged ? metric(record) : INFINITY;
        EndLabel label =
            end_label_make_for_method(list, app, method, level, format_level(level, with_unit));

        const bool outdated = record && app_get_run(app, method)->plan.scene != scene;
        label.value = view_is_method_outdated(app, method) ? (ShortString){"old"} : label.value;
        label.style.colour = outdated             ? COLOUR_DIM
                             : diverged || failed ? COLOUR_BAD
                                                  : label.style.colour;
        end_labels_add(&labels, label);
    }
    for (int i = 0; i < MAX_PINS && app_get_pins(app)[i].run; i++) {
        const double level = metric(run_get_last_record(app_get_pins(app)[i].run));
        end_labels_add(&labels, make_level_label(level, make_solid_style(trace_get_pin_colour(i)),
                                                 short_string_format("pin %d", i + 1),
                                                 trace_get_pin_dash(list, i), with_unit));
    }
    const DrawStyle dim = make_solid_style(COLOUR_DIM);
    end_labels_add(&labels, make_level_label(references.bound, dim, (ShortString){"CRB"},
                                             LINE_SOLID, with_unit));
    end_labels_add(&labels,
                   make_level_label(references.baseline, dim,
                                    short_string_format("%s", scene->has_channel ? "LS" : "noise"),
                                    LINE_DOTTED, with_unit));
    if (previous_run && run_is_complete(previous_run) && !is_run_pinned(app, previous_run)) {
        const double level = metric(&previous_run->records[run_get_nearest_iteration(
            previous_run, view_get_completed_iteration(app))]);
        end_labels_add(
            &labels,
            make_level_label(
                level,
                make_faded_style(style_get_method_colour(app, previous_run->plan.method), 0.7),
                (ShortString){"before"}, LINE_SOLID, with_unit));
    }
    return labels;
}

// The axis spans from 0 dB, the initial error of every run, to 1 dB below the CRB, rounded to
// multiples of 5 dB. Both limits are known before the run, so the axis changes only if a curve
// exceeds a limit.
static Axis make_error_axis(const AppState *app, const Run *previous_run)
{
    const Scene *scene = app_get_scene(app);
    const MethodList methods = app_get_methods(app);
    const References references = compute_references(scene);
    Extent levels = empty_extent;
    const int from = (int)trace_make_shared_axis(app).low;
    const char *name = scene->has_channel ? "error, NMSE (dB)" : "residual (dB)";
    extent_add_run(&levels, previous_run, error_curves_get_metric(scene), from);
    for (int i = 0; i < methods.count; i++)
        extent_add_run(&levels, app_get_run(app, methods.items[i]), error_curves_get_metric(scene),
                       from);
    for (int i = 0; i < MAX_PINS; i++)
        extent_add_run(&levels, app_get_pins(app)[i].run, error_curves_get_metric(scene), from);
    if (from > 0)
        return axis_fit_range(SCALE_LINEAR, levels.low, levels.high, name);
    extent_add_value(&levels, references.baseline);
    extent_add_value(&levels, isfinite(references.bound)
                                  ? references.bound - 1
                                  : references.baseline - (scene->has_channel ? 10 : 2));
    return (Axis){SCALE_LINEAR, 5 * floor(fmin(levels.low, -1) / 5),
                  5 * ceil(fmax(levels.high - 1e-9, 0) / 5), .name = name};
}

void error_curves_begin_pane(Panel *panel, const AppState *app, const Run *previous_run, Axis x)
{
    const Scene *scene = app_get_scene(app);
    const References references = compute_references(scene);
    const bool wide = panel->area.width > MIN_WIDE_WIDTH;
    const EndLabels labels = collect_labels(panel->list, app, previous_run, wide);
    end_labels_reserve_margin(panel, &labels, LEVEL_WIDTH + (wide ? 3 : 0));
    panel_set_axes(panel, x, make_error_axis(app, previous_run));
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "%s",
                         !scene->has_channel ? "residual"
                         : wide              ? "error in the channel"
                                             : "error");
    if (!panel_get_profile(panel)->axis_name_width)
        styled_line_add_text(&panel->title, make_solid_style(COLOUR_DIM),
                             scene->has_channel && panel->area.width >= MIN_FULL_TITLE_WIDTH
                                 ? " (NMSE, dB)"
                                 : " (dB)");
    if (!scene->has_channel && panel_get_profile(panel)->has_annotations)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM), "no true channel");
    const DrawStyle style =
        make_faded_style(COLOUR_DIM, panel_get_profile(panel)->has_colour ? 0.7 : 1);
    panel_add_hline(panel, references.baseline, LINE_DOTTED, style);
    panel_add_hline(panel, references.bound,
                    panel_get_profile(panel)->has_colour ? LINE_DOTTED : LINE_SOLID, style);
    end_labels_draw(panel, labels);
}
