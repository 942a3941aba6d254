// Views and their pane layouts. Each view has a file in src/view/screens and an entry in
// screen_registry.c.
#ifndef DLISTA_VIEW_LAYOUT_H
#define DLISTA_VIEW_LAYOUT_H

#include "dlista/view/pane.h"

constexpr int GUTTER = 5;
constexpr int LEVEL_GUTTER = 4;
constexpr int INSPECTOR_WIDTH = 34;
constexpr int INSPECTOR_ROWS = 6;

typedef struct {
    Box box; // Empty for a hidden pane.
    int gutter;
} PaneRect;

typedef struct {
    const DisplayList *list;
    const AppState *app;
    PaneRect rects[MAX_PANES]; // Indexed by the view's pane index.
    int rect_count;
    Box side_pane_box; // Box of the inspector or threshold pane; may be empty.
} PaneLayout;

typedef struct {
    ViewDescriptor descriptor;
    void (*arrange_panes)(PaneLayout *layout, Box box); // nullptr selects a grid of equal panes.
    bool shows_introduction;                            // Default status text is an introduction.
    bool has_formulas;       // The status lines omit the formulas, which a pane shows.
    int printed_legend_rows; // Maximum legend rows in print, if the view shows no locations.
} View;

static inline const View *view_get_current(const AppState *app)
{
    return (const View *)app_get_view(app);
}

// Divides `box` among the current view's panes. The result borrows `list` and `app`.
PaneLayout layout_arrange_panes(const DisplayList *list, const AppState *app, Box box);

// Assigns `box` and `gutter` to the next pane. This and the following functions are helpers for
// View.arrange_panes.
void layout_add_pane(PaneLayout *layout, Box box, int gutter);
// Divides `box` among `count` adjacent panes, which share the first pane's y tick labels.
void layout_add_planes(PaneLayout *layout, Box box, int count, int gutter);
// Divides `box` among the next `count` panes, in rows of three with `row_gap` blank lines between.
void layout_add_grid(PaneLayout *layout, Box box, int count, int row_gap);
// Returns the gutter of an angle-range plane in columns, which is wider at high magnification.
int layout_get_plane_gutter(const AppState *app);
// Returns true if the inspector or the threshold pane is visible.
bool layout_has_side_pane(const AppState *app);
// Returns true if the tab of `pane` also shows the inspector or the threshold pane.
bool layout_tab_has_side_pane(const AppState *app, const Pane *pane);

#endif
