// Pane: a sweep's NMSE against the swept setting, as the mean with its 95% confidence interval or
// the median with the 10th to 90th percentile band.
#include "dlista/view/charts/end_labels.h"
#include "dlista/view/charts/trace.h"
#include "dlista/view/pane.h"
#include "dlista/view/style.h"

typedef struct {
    double middle, low, high; // NMSE, in the unit of the axis.
} Interval;

typedef struct {
    int count;
    bool quantiles, categorical;
    NmseScale scale;
    double xs[MAX_SWEEP_VALUES]; // X coordinates, in ascending order.
    ShortString names[MAX_SWEEP_VALUES];
    SweepRow rows[MAX_SWEEP_VALUES];
} SweepPoints;

static double convert_nmse(const SweepPoints *points, double nmse)
{
    return points->scale == NMSE_SCALE_DB ? convert_to_db(nmse) : nmse;
}

static void read_points(Sweep *sweep, SweepPoints *points)
{
    const ValueList *values = &sweep->experiment.values;
    points->categorical = values->kind == VALUES_TEXTS || values->count == 1;
    for (int p = 0; p < values->count; p++) {
        const double x = points->categorical ? p : values->values[p];
        int index = points->count;
        for (; isfinite(x) && index > 0 && points->xs[index - 1] > x; index--) {
            points->xs[index] = points->xs[index - 1];
            points->rows[index] = points->rows[index - 1];
        }
        points->xs[index] = x;
        points->names[index] = value_list_format_item(values, p);
        points->rows[index] = sweep_get_row(sweep, p);
        points->count += isfinite(x) || (p + 1 == values->count && points->count == 0);
    }
}

static Interval get_interval(const SweepPoints *points, int point, int method)
{
    const NmseSummary *mean = &points->rows[point].methods[method];
    const Quantiles *quantiles = &points->rows[point].quantiles[method];
    return points->quantiles
               ? (Interval){convert_nmse(points, quantiles->median),
                            convert_nmse(points, quantiles->p10),
                            convert_nmse(points, quantiles->p90)}
               : (Interval){convert_nmse(points, mean->nmse), convert_nmse(points, mean->low),
                            convert_nmse(points, mean->high)};
}

static Axis make_variable_axis(DisplayList *list, const Experiment *experiment,
                               const SweepPoints *points)
{
    const SweepVariable vary = experiment->sweep_variable;
    const double first = points->xs[0];
    const double last = points->xs[points->count - 1];
    const double margin = points->categorical ? 0.4 : last > first ? 0.02 * (last - first) : 1;
    const bool is_integer = experiment_get_sweep_setting(experiment)->kind == SETTING_INTEGER;
    ShortString *name = ARENA_NEW(&list->arena, ShortString, 1);
    if (name)
        *name = short_string_format(
            "%s%s", sweep_get_axis_label(experiment).text,
            experiment->values.kind == VALUES_MULTIPLES ? ", times its default" : "");
    if (vary >= VARY_ALPHA && first > 0 && last >= 8 * first)
        return (Axis){SCALE_LOG, first / 1.1, last * 1.1, .name = name ? name->text : ""};
    return (Axis){is_integer ? SCALE_INTEGER : SCALE_LINEAR, first - margin, last + margin,
                  name ? name->text : "", .labels = points->categorical ? points->names : nullptr};
}

static Axis make_nmse_axis(const SweepPoints *points, int method_count)
{
    // On a linear axis, LS or one wide interval would compress all curves, so both may be clipped.
    const bool is_linear = points->scale == NMSE_SCALE_LINEAR;
    Extent extent = empty_extent;
    for (int p = 0; p < points->count; p++) {
        if (!is_linear)
            extent_add_value(&extent, convert_nmse(points, points->rows[p].ls));
        extent_add_value(&extent, convert_nmse(points, points->rows[p].bound));
        for (int i = 0; i < method_count; i++) {
            const Interval interval = get_interval(points, p, i);
            const double limit = is_linear ? 1.25 * interval.middle : INFINITY;
            extent_add_value(&extent, interval.middle);
            extent_add_value(&extent, interval.low);
            extent_add_value(&extent, interval.high > limit ? limit : interval.high);
        }
    }
    if (points->scale == NMSE_SCALE_DB)
        return axis_fit_range(SCALE_INTEGER, extent.low - 0.3, extent.high + 0.3, "NMSE (dB)");
    return points->scale == NMSE_SCALE_LOG
               ? axis_fit_range(SCALE_LOG, extent.low, extent.high, "NMSE")
               : axis_fit_range(SCALE_LINEAR, 0, extent.high, "NMSE");
}

// If LS runs as a method, its curve replaces the reference line of the expected LS error.
static bool includes_ls(const MethodList *methods)
{
    return method_list_find_by_name(methods, "ls") != nullptr;
}

static void draw_references(Panel *panel, const SweepPoints *points, const MethodList *methods)
{
    const bool coloured = panel_get_profile(panel)->has_colour;
    const int count = max_int(points->count, 2); // A single point is drawn as a horizontal line.
    Primitive *ls = includes_ls(methods)
                        ? nullptr
                        : panel_add_line(panel, count, coloured ? LINE_DASHED : LINE_DOTTED,
                                         make_solid_style(COLOUR_DIM));
    Primitive *bound = panel_add_line(panel, count, coloured ? LINE_DASHED : LINE_SOLID,
                                      make_solid_style(coloured ? COLOUR_TEXT : COLOUR_DIM));
    for (int p = 0; p < count; p++) {
        const SweepRow *row = &points->rows[p % points->count];
        const double x = points->count > 1 ? points->xs[p] : p ? panel->x.high : panel->x.low;
        panel_append_point(panel, ls, (Point){x, convert_nmse(points, row->ls)});
        panel_append_point(panel, bound, (Point){x, convert_nmse(points, row->bound)});
    }
}

static EndLabels collect_labels(const DisplayList *list, const AppState *app,
                                const MethodList *methods, const SweepPoints *points,
                                const Axis *nmse_axis)
{
    const SweepRow *last = &points->rows[points->count - 1];
    EndLabels labels = {0};
    for (int i = 0; i < methods->count; i++) {
        const double level = get_interval(points, points->count - 1, i).middle;
        end_labels_add(&labels, end_label_make_for_method(list, app, methods->items[i],
                                                          isnan(level) ? INFINITY : level,
                                                          (ShortString){""}));
    }
    // An end label marks an off-axis level with an arrow. A legend cannot, so it omits that line.
    bool labels_ls = display_list_get_profile(list)->has_colour;
    for (int p = 0; p < points->count; p++)
        labels_ls |= convert_nmse(points, points->rows[p].ls) <= nmse_axis->high;
    end_labels_add(&labels,
                   (EndLabel){labels_ls && last->ls > 0 && !includes_ls(methods)
                                  ? convert_nmse(points, last->ls)
                                  : NAN,
                              make_solid_style(COLOUR_DIM), .name = {"LS"}, .dash = LINE_DOTTED});
    end_labels_add(&labels, (EndLabel){last->bound > 0 ? convert_nmse(points, last->bound) : NAN,
                                       make_solid_style(COLOUR_DIM), .name = {"CRB"}});
    return labels;
}

// Draws the percentile band. Diverged trials extend the band beyond the top of the plot area.
static void draw_band(Panel *panel, const SweepPoints *points, int index, ColourRole colour)
{
    Primitive *outline =
        panel_add_line(panel, 2 * points->count, LINE_DOTTED, make_faded_style(colour, 0.6));
    for (int i = 0; outline && i < 2 * points->count; i++) {
        const int p = min_int(i, 2 * points->count - 1 - i);
        const double level = i < points->count ? get_interval(points, p, index).low
                                               : get_interval(points, p, index).high;
        outline->filled = true;
        if (!isnan(level))
            panel_append_point(panel, outline,
                               (Point){points->xs[p], fmin(level, axis_get_value(&panel->y, 2))});
    }
}

static void draw_method(Panel *panel, const AppState *app, const SweepPoints *points, int index,
                        const Method *method)
{
    const DrawStyle style = make_solid_style(style_get_method_colour(app, method));
    const bool banded = points->quantiles && !points->categorical && points->count > 1;
    if (banded)
        draw_band(panel, points, index, style.colour);
    Primitive *line =
        points->categorical
            ? nullptr
            : panel_add_line(panel, points->count, style_get_method_dash(panel->list, app, method),
                             make_bold_style(style.colour));
    int diverged_count = 0;
    int total_failed_count = 0;
    for (int p = 0; p < points->count; p++) {
        const Interval interval = get_interval(points, p, index);
        const double x = points->xs[p];
        panel_append_point(panel, line, (Point){x, interval.middle});
        if (!banded)
            panel_add_segment(panel, (Point){x, interval.low}, (Point){x, interval.high},
                              LINE_SOLID, style);
        panel_add_clamped_marker(panel, (Point){x, interval.middle},
                                 style_get_method_shape(app, method), style);
        const int failed_count = points->rows[p].failed_counts[index];
        if (failed_count > 0)
            panel_add_label(panel,
                            (Point){x, clamp_double(interval.middle, panel->y.low, panel->y.high)},
                            ALIGN_CENTRE, style, short_string_format("×%d", failed_count).text);
        diverged_count += points->rows[p].methods[index].diverged_count;
        total_failed_count += failed_count;
    }
    const DrawStyle warning =
        make_solid_style(panel_get_profile(panel)->has_colour ? COLOUR_BAD : COLOUR_DIM);
    if (total_failed_count > 0)
        styled_line_add_text(&panel->title, warning, "%s%s: ×%d failed",
                             panel->title.width ? "  " : "",
                             style_format_method_label(app, method).text, total_failed_count);
    if (diverged_count > 0 && !points->quantiles)
        styled_line_add_text(&panel->title, warning, ", %d left out", diverged_count);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const RenderProfile *profile = panel_get_profile(panel);
    Sweep *sweep = app_get_sweep(app);
    SweepPoints *points = ARENA_NEW(&panel->list->arena, SweepPoints, 1);
    if (profile->has_annotations)
        styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "%s error%s",
                             app_get_display(app)->quantiles ? "median" : "mean",
                             profile->axis_name_width                            ? ""
                             : app_get_display(app)->nmse_scale == NMSE_SCALE_DB ? ": NMSE (dB)"
                                                                                 : ": NMSE");
    if (!sweep || !points ||
        (sweep->batch.task.finished && sweep->batch.failure.kind != ERROR_NONE)) {
        panel_add_notice(panel, make_solid_style(COLOUR_WARNING),
                         sweep && points ? sweep->batch.failure.text : "…");
        return;
    }
    const Experiment *experiment = &sweep->experiment;
    points->quantiles = app_get_display(app)->quantiles;
    points->scale = app_get_display(app)->nmse_scale;
    read_points(sweep, points);
    const Axis nmse_axis = make_nmse_axis(points, experiment->methods.count);
    const EndLabels labels =
        collect_labels(panel->list, app, &experiment->methods, points, &nmse_axis);
    if (profile->has_colour)
        end_labels_reserve_margin(panel, &labels, 0);
    else
        end_labels_draw_below(panel, &labels);
    panel_set_axes(panel, make_variable_axis(panel->list, experiment, points), nmse_axis);
    panel_fit_gutter(panel);
    if (profile->has_colour)
        end_labels_draw(panel, labels);
    draw_references(panel, points, &experiment->methods);
    for (int pass = 0; pass < 2; pass++) // External methods are drawn last, on top.
        for (int i = experiment->methods.count - 1; i >= 0; i--)
            if (method_list_has_method(&experiment->added_methods, experiment->methods.items[i]) ==
                (pass == 1))
                draw_method(panel, app, points, i, experiment->methods.items[i]);

    int trials = INT_MAX;
    for (int p = 0; p < points->count; p++)
        for (int i = 0; i < experiment->methods.count; i++)
            trials = min_int(trials, points->rows[p].methods[i].trial_count);
    if (trials < experiment->trial_count)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_TEXT), "%d of ", trials);
    if (trials < experiment->trial_count || profile->has_annotations)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_TEXT), "%d trials a point",
                             experiment->trial_count);
    else if (points->quantiles)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM),
                             "median, 10 to 90%%");
}

static void fill_legend(Legend *legend, const AppState *app)
{
    legend_add_text(legend, app_get_display(app)->quantiles ? "bands: 10 to 90% of the trials"
                                                            : "bars: 95% intervals");
    if (legend->profile->is_interactive)
        legend_add_text(legend, "Enter: the worst trial  :vary NAME  :trials N  :quantiles");
    else if (app_get_sweep(app) && sweep_get_row(app_get_sweep(app), 0).bound > 0)
        legend_add_text(legend, "LS: least squares  CRB: the Cramér-Rao bound");
    else
        legend_add_text(legend, "LS: least squares");
}

const Pane pane_sweep = {
    .descriptor = {"sweep", .kind = PANE_KIND_OTHER},
    .gutter = 3,
    .always_titled = true,
    .draw = draw_pane,
    .fill_legend = fill_legend,
};
