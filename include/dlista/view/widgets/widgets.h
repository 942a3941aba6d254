// The widgets around the panes. A function that takes a Box pointer removes the rows that it uses
// from that box.
#ifndef DLISTA_VIEW_WIDGETS_WIDGETS_H
#define DLISTA_VIEW_WIDGETS_WIDGETS_H

#include "dlista/commands/session_query.h"
#include "dlista/plot/panel.h"

// The status lines are: caption, lesson exercise, run detail, and message or diagnosis.
constexpr int STATUS_LINE_COUNT = 4;

typedef struct {
    char text[2 * LINE_SIZE];
    DrawStyle style;
} StatusLine;

// Fills the zero-initialised `status_lines`. Unused lines stay empty.
void widgets_collect_status_lines(StatusLine status_lines[static STATUS_LINE_COUNT],
                                  const Session *session, const DisplayList *list);
// Draws the primary pane's legend in the box `rows`.
void widgets_draw_legend(DisplayList *list, const AppState *app, Box rows);
// Appends the settings of pinned run `index` to `line`.
void widgets_describe_pin(StyledLine *line, const AppState *app, int index);

// Draws the scene summary or lesson title, the iteration and the diagnosis.
void widgets_draw_header(DisplayList *list, const Session *session, Box row);
// Draws the hyperparameters and key hints, or the prompt or menu if one is open.
void widgets_draw_footer(DisplayList *list, const Session *session, Box row);
// Draws the pinned runs and the status lines at the bottom of `box`. Returns the row reserved for
// the legend, which may be empty.
Box widgets_draw_status_lines(DisplayList *list, const Session *session, Box *box);
// Draws the legend, the pinned runs and the caption of a printed figure at the bottom of `box`.
void widgets_draw_print_caption(DisplayList *list, const Session *session, Box *box);
// Draws the help screen at the scroll position of `overlay`.
void widgets_draw_help(DisplayList *list, const Overlay *overlay, Box box);

// Appends the short status of `run` at `record`, for the header.
void widgets_append_diagnosis(StyledLine *line, const Run *run, const IterationRecord *record,
                              bool playing);

// The two side panes, which are not focusable: the selected atom's values, and the threshold
// function.
void widgets_draw_inspector(Panel *panel, const AppState *app);
void widgets_draw_threshold(Panel *panel, const AppState *app);

#endif
