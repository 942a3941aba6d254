// Builds a display list from the application state.
#ifndef DLISTA_VIEW_VIEW_H
#define DLISTA_VIEW_VIEW_H

#include "dlista/commands/session_query.h"
#include "dlista/plot/display_list.h"

constexpr int MIN_SCREEN_WIDTH = 80;
constexpr int MIN_SCREEN_HEIGHT = 24;

// Returns the static table of view descriptors, for session_create().
ViewTable view_get_table(void);

// Replaces the contents of `list` with the current screen of `session`.
void view_build_display_list(DisplayList *list, const Session *session);

// Returns the maximum scroll offset of the help screen in rows, for the size of `list`.
int view_get_help_scroll_limit(const DisplayList *list);
// Fills `order` with the pane index of each tab, for a profile with `has_pane_tabs`. Returns the
// tab count.
int view_list_pane_tabs(const AppState *app, int order[static MAX_PANES]);

#endif
