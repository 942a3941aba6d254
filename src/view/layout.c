// Divides the screen among a view's panes.
#include "dlista/view/layout.h"

#include "dlista/view/view.h"

constexpr int MIN_TWO_PANE_WIDTH = 66;
constexpr int MIN_TWO_PANE_HEIGHT = 25;

void layout_add_pane(PaneLayout *layout, Box box, int gutter)
{
    layout->rects[layout->rect_count++] = (PaneRect){box, gutter};
}

const Pane *view_get_primary_pane(const AppState *app)
{
    const PaneList panes = app_get_panes(app);
    return pane_get_by_index(&panes, app_get_display(app)->maximises_focused_pane
                                         ? min_int(app_get_focus(app)->pane, panes.count - 1)
                                         : 0);
}

static bool pane_shows_locations(const Pane *pane)
{
    const PaneKind kind = pane->descriptor.kind;
    return kind == PANE_KIND_PLANE || kind == PANE_KIND_TOP_VIEW || kind == PANE_KIND_PATH_ZOOM;
}

bool view_shows_locations(const AppState *app)
{
    return pane_shows_locations(view_get_primary_pane(app));
}

int layout_get_plane_gutter(const AppState *app)
{
    return GUTTER + (app_get_scene(app) && app_get_zoomed_path(app) != NONE &&
                             app_get_focus(app)->magnification > 7
                         ? 2
                         : 0);
}

bool layout_has_side_pane(const AppState *app)
{
    return app_get_focus(app)->atom != NONE ||
           (app_get_display(app)->half_steps &&
            app_get_primary_method(app)->output_flags & REPORTS_HALF_STEPS);
}

void layout_add_planes(PaneLayout *layout, Box box, int count, int gutter)
{
    const int margin = gutter + display_list_get_profile(layout->list)->axis_name_width;
    for (int i = 0; i < count; i++) {
        const int pane_margin = i ? 0 : margin;
        layout_add_pane(layout,
                        box_split_left(&box, pane_margin + (box.width - pane_margin) / (count - i)),
                        i ? 0 : gutter);
    }
}

static int get_pane_gutter(const Pane *pane, int default_gutter)
{
    return pane->gutter ? max_int(pane->gutter, 0) : default_gutter;
}

void layout_add_grid(PaneLayout *layout, Box box, int count, int row_gap)
{
    constexpr int MAX_COLUMNS = 3;
    const PaneList panes = app_get_panes(layout->app);
    for (int row_count = (count + MAX_COLUMNS - 1) / MAX_COLUMNS; row_count > 0; row_count--) {
        Box row = box_split_top(&box, (box.height - (row_count - 1) * row_gap) / row_count);
        box_split_top(&box, row_gap);
        for (int remaining = min_int(MAX_COLUMNS, count); remaining > 0; remaining--, count--)
            layout_add_pane(layout, box_split_left(&row, row.width / remaining),
                            get_pane_gutter(pane_get_by_index(&panes, layout->rect_count), GUTTER));
    }
}

static void arrange_single_pane(PaneLayout *layout, Box box)
{
    const AppState *app = layout->app;
    const Pane *pane = view_get_primary_pane(app);
    if (pane->descriptor.kind == PANE_KIND_PLANE && layout_has_side_pane(app) &&
        box.width >= MIN_SCREEN_WIDTH - 2) {
        Box side = box_split_left(&box, max_int(INSPECTOR_WIDTH, box.width / 3));
        side.height = min_int(side.height, app_get_focus(app)->atom != NONE ? 10 : side.width / 2);
        layout->side_pane_box = side;
    }
    layout->rect_count = min_int(app_get_focus(app)->pane, app_get_panes(app).count - 1);
    layout_add_pane(layout, box, get_pane_gutter(pane, layout_get_plane_gutter(app)));
}

// Secondary panes and the per-method panes of unfocused methods are last.
int view_list_pane_tabs(const AppState *app, int order[static MAX_PANES])
{
    const PaneList panes = app_get_panes(app);
    int count = 0;
    for (int secondary = 0; secondary < 2; secondary++)
        for (int i = 0; i < panes.count; i++)
            if ((pane_get_by_index(&panes, i)->secondary ||
                 (panes.planes[i] != NONE && panes.planes[i] != app_get_focus(app)->plane)) ==
                    secondary &&
                (!app_get_display(app)->maximises_focused_pane || i == app_get_focus(app)->pane))
                order[count++] = i;
    return count;
}

bool layout_tab_has_side_pane(const AppState *app, const Pane *pane)
{
    if (pane->draw_panels)
        return app_get_focus(app)->atom != NONE;
    return pane_shows_locations(pane) &&
           (layout_has_side_pane(app) ||
            (view_get_current(app)->has_formulas && app_get_primary_method(app)->formulas));
}

static void assign_pane_box(PaneLayout *layout, int index, Box box)
{
    const PaneList panes = app_get_panes(layout->app);
    layout->rects[index] =
        (PaneRect){box, get_pane_gutter(pane_get_by_index(&panes, index),
                                        layout_get_plane_gutter(layout->app) - 1)};
}

// Arranges the selected pane with its side pane, or else with a second pane if `box` is large
// enough: horizontally on a wide screen, otherwise vertically.
static void arrange_selected_tab(PaneLayout *layout, Box box)
{
    const PaneList panes = app_get_panes(layout->app);
    int order[MAX_PANES] = {0};
    const int count = view_list_pane_tabs(layout->app, order);
    const int tab = clamp_int(layout->list->selected_tab, 0, max_int(0, count - 1));
    const Pane *selected = pane_get_by_index(&panes, order[tab]);
    const bool is_wide = box.width > 3 * box.height;
    const bool has_side_pane =
        layout_tab_has_side_pane(layout->app, selected) && !(is_wide && selected->draw_panels);
    const bool fits_two_panes = is_wide ? box.width >= MIN_TWO_PANE_WIDTH &&
                                              !pane_get_by_index(&panes, order[0])->draw_panels
                                        : box.height >= MIN_TWO_PANE_HEIGHT;
    if (!has_side_pane &&
        !(count > 1 && fits_two_panes && !view_get_current(layout->app)->has_formulas)) {
        assign_pane_box(layout, order[tab], box);
        return;
    }
    const Box first = is_wide ? box_split_left(&box, box.width * 45 / 100)
                              : box_split_top(&box, (box.height + 1) / 2);
    assign_pane_box(layout, order[has_side_pane ? tab : 0], first);
    if (has_side_pane)
        layout->side_pane_box = box;
    else
        assign_pane_box(layout, order[max_int(tab, 1)], box);
}

PaneLayout layout_arrange_panes(const DisplayList *list, const AppState *app, Box box)
{
    PaneLayout layout = {.list = list, .app = app};
    if (display_list_get_profile(list)->has_pane_tabs)
        arrange_selected_tab(&layout, box);
    else if (app_get_display(app)->maximises_focused_pane || app_get_panes(app).count == 1)
        arrange_single_pane(&layout, box);
    else if (view_get_current(app)->arrange_panes)
        view_get_current(app)->arrange_panes(&layout, box);
    else
        layout_add_grid(&layout, box, app_get_panes(app).count, 1);
    return layout;
}
