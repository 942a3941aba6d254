// Line chart of one or two metrics of DL-ISTA against the iteration.
#ifndef DLISTA_VIEW_CHARTS_CHART_H
#define DLISTA_VIEW_CHARTS_CHART_H

#include "dlista/view/charts/trace.h"
#include "dlista/view/pane.h"
#include "dlista/view/style.h"

typedef struct {
    const char *title;
    const char *names[2];
    MetricFunction *metrics[2];
    // Returns the y axis, limited so that one outlier does not compress the curve.
    Axis (*make_axis)(Extent values, const Run *run);
    const double *reference_level; // Y value of a reference line, or nullptr.
    // Notice for an external run that has atoms but no data for the metrics; may be nullptr.
    const char *missing_data_notice;
    // The chart has no legend row, and shows only pinned runs with the same custom trace names.
    bool is_custom_trace;
} Chart;

// Returns `value`, or NaN if it is not positive: metrics are 0 at iteration 0, which a logarithmic
// axis cannot show.
static inline double mask_nonpositive(double value) { return value > 0 ? value : NAN; }

// Returns a logarithmic axis for `values`, limited to about eight decades. Ignores `run`.
Axis chart_make_log_axis(Extent values, const Run *run);
// Draws `chart` for the examined method and the pinned runs, or a notice if there are no data.
void chart_draw_panel(Panel *panel, const AppState *app, const Chart *chart);
// Adds the legend entries that all diagnostic charts share.
void chart_fill_legend(Legend *legend, const AppState *app);

#endif
