// Labels for the ends of curves, drawn in a margin to the right of the plot area.
#ifndef DLISTA_VIEW_CHARTS_END_LABELS_H
#define DLISTA_VIEW_CHARTS_END_LABELS_H

#include "dlista/app/app_query.h"
#include "dlista/methods/method.h"
#include "dlista/plot/panel.h"

constexpr int MAX_END_LABELS = 24;

typedef struct {
    double level; // Y value of the curve's end.
    DrawStyle style;
    MarkerShape shape; // With SHAPE_NONE, an arrow is drawn if `level` is outside the axis.
    ShortString name, value;
    Dash dash; // The curve's dash pattern, for a printed legend.
} EndLabel;

// A zeroed struct is empty. Labels that do not fit are dropped, last first.
typedef struct {
    EndLabel items[MAX_END_LABELS];
    int count;
} EndLabels;

// Returns a label with the name, colour, marker and dash pattern of `method`.
EndLabel end_label_make_for_method(const DisplayList *list, const AppState *app,
                                   const Method *method, double level, ShortString value);
// Appends `label`, unless its level is NaN or `labels` is full.
void end_labels_add(EndLabels *labels, EndLabel label);
// Reserves the margin, with `value_width` columns for values. Must be called before adding
// primitives. The width does not depend on the values, so it is constant during playback.
void end_labels_reserve_margin(Panel *panel, const EndLabels *labels, int value_width);
// Draws `labels` in the margin. The panel's axes must be set.
void end_labels_draw(const Panel *panel, EndLabels labels);

// Draws `labels` as a printed legend below the panel. Replaces both end_labels_reserve_margin() and
// end_labels_draw().
void end_labels_draw_below(Panel *panel, const EndLabels *labels);

#endif
