// The legend. Callers add entries in order of importance; entries that do not fit are omitted.
#ifndef DLISTA_VIEW_WIDGETS_LEGEND_H
#define DLISTA_VIEW_WIDGETS_LEGEND_H

#include "dlista/app/app_query.h"
#include "dlista/plot/panel.h"

typedef struct {
    StyledLine *line;
    const RenderProfile *profile;
    int width, remaining_rows; // Columns per row, and rows still available.
    bool wide;                 // `width` is sufficient for the long entry texts.
} Legend;

// Returns an empty legend that fills the box `rows` of `list`.
Legend legend_begin_rows(DisplayList *list, Box rows);
// Adds an entry: the glyph of `shape`, then `text`.
void legend_add_marker(Legend *legend, MarkerShape shape, DrawStyle style, const char *text);
// Adds an entry: the string `swatch` in `style`, then `text`.
void legend_add_swatch(Legend *legend, const char *swatch, DrawStyle style, const char *text);
// Adds an entry without a symbol.
void legend_add_text(Legend *legend, const char *text);

// Draws the descriptions of the pinned runs that fit in `box`. Returns the row count required for
// all descriptions.
int legend_draw_pins(DisplayList *list, const AppState *app, Box box);

#endif
