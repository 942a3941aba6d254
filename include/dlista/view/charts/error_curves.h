// The y axis, reference lines and labels that the estimation error panes share.
#ifndef DLISTA_VIEW_CHARTS_ERROR_CURVES_H
#define DLISTA_VIEW_CHARTS_ERROR_CURVES_H

#include "dlista/view/charts/trace.h"

// Returns the metric for the NMSE in dB, or for the residual in dB if `scene` has no true channel.
MetricFunction *error_curves_get_metric(const Scene *scene);

// Sets the axes and draws the title, reference lines and end labels. `previous_run` may be nullptr.
void error_curves_begin_pane(Panel *panel, const AppState *app, const Run *previous_run, Axis x);

#endif
