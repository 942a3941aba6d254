// Builds a screen's display list from its widgets and panes.
#include "dlista/view/view.h"

#include "dlista/view/layout.h"
#include "dlista/view/widgets/widgets.h"

constexpr int THRESHOLD_GUTTER = 5;

static void draw_pane(DisplayList *list, const AppState *app, int index, PaneRect rect)
{
    const PaneList panes = app_get_panes(app);
    const Pane *pane = pane_get_by_index(&panes, index);
    const bool is_single_pane = app_get_display(app)->maximises_focused_pane || panes.count == 1;
    if (pane->draw_panels) {
        pane->draw_panels(list, app, rect.box);
        return;
    }
    Panel *panel = display_list_add_panel(list, rect.box, rect.gutter);
    panel->role = (int)pane->descriptor.kind;
    panel->index = index;
    panel->focused = index == app_get_focus(app)->pane && !is_single_pane &&
                     !app_get_display(app)->presenter_mode;
    pane->draw(panel, app);
    if (is_single_pane && !display_list_get_profile(list)->has_annotations &&
        !pane->always_titled && panel->has_axes && panel->y.name)
        panel->title = (StyledLine){.list = list};
}

static void draw_side_pane(DisplayList *list, const AppState *app, Box box)
{
    const bool inspecting = app_get_focus(app)->atom != NONE;
    Panel *panel = display_list_add_panel(list, box, inspecting ? 0 : THRESHOLD_GUTTER);
    panel->index = NONE;
    (inspecting ? widgets_draw_inspector : widgets_draw_threshold)(panel, app);
}

// Returns false if the side pane replaced the first pane.
static bool draw_panes(DisplayList *list, const AppState *app, Box box)
{
    if (!app_get_scene(app) && !app_get_view(app)->needs_sweep) {
        display_list_add_paragraph(list, (Box){box.x, box.y + box.height / 2, box.width, 1},
                                   ALIGN_CENTRE, make_solid_style(COLOUR_DIM),
                                   "preparing the scene…");
        return true;
    }
    const PaneLayout layout = layout_arrange_panes(list, app, box);
    for (int i = 0; i < MAX_PANES; i++)
        if (layout.rects[i].box.width > 0)
            draw_pane(list, app, i, layout.rects[i]);
    if (layout.side_pane_box.width > 0)
        draw_side_pane(list, app, layout.side_pane_box);
    return layout.rects[0].box.width > 0 || layout.side_pane_box.width == 0;
}

void view_build_display_list(DisplayList *list, const Session *session)
{
    const AppState *app = session_get_app(session);
    const RenderProfile *profile = display_list_get_profile(list);
    Box box = {0, 0, list->width, list->height};
    display_list_clear(list);
    if (profile->panes_only) {
        draw_panes(list, app, box);
    } else if (profile->is_interactive &&
               (list->width < MIN_SCREEN_WIDTH || list->height < MIN_SCREEN_HEIGHT)) {
        char text[128];
        LABEL_FORMAT(text, "dlista needs %dx%d; this is %dx%d. Enlarge the window, or press q.",
                     MIN_SCREEN_WIDTH, MIN_SCREEN_HEIGHT, list->width, list->height);
        display_list_add_paragraph(list, box, ALIGN_LEFT, make_solid_style(COLOUR_TEXT), text);
    } else if (session_get_overlay(session)->kind == OVERLAY_HELP && profile->is_interactive) {
        widgets_draw_help(list, session_get_overlay(session), box);
    } else if (!profile->has_annotations) {
        widgets_draw_print_caption(list, session, &box);
        draw_panes(list, app, box);
    } else {
        const int margin = profile->margin;
        box = (Box){margin, margin, box.width - 2 * margin, box.height - 2 * margin};
        widgets_draw_header(list, session, box_split_top(&box, 1));
        if (profile->is_interactive || !app_get_view(app)->needs_sweep)
            widgets_draw_footer(list, session, box_split_bottom(&box, 1));
        const Box legend_row = widgets_draw_status_lines(list, session, &box);
        if (draw_panes(list, app, box) && legend_row.height > 0)
            widgets_draw_legend(list, app, legend_row);
    }
    display_list_truncate_lines(list);
}
