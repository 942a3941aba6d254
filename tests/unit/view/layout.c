// Tests of pane layout.
#include "../test_support.h"

#include "dlista/view/view.h"

TEST(test_layout_phone_tabs_reach_every_pane)
{
    static const char *const views[] = {"main",      "diagnostics", "room",
                                        "algorithm", "beams",       "cost"};
    static const Box screens[] = {{0, 0, 49, 17}, {0, 0, 49, 25}, {0, 0, 70, 16}};
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods dl-ista,p-omp,ista; focus 2; goto 5");
    for (int v = 0; v < COUNT_OF(views); v++) {
        run_commands(app, short_string_format("view %s", views[v]).text);
        int order[MAX_PANES];
        const int tab_count = view_list_pane_tabs(app, order);
        assert_int_equal(tab_count, app_get_panes(app).count);
        if (v == 0) // the focused plane and the NMSE
            assert_true(order[0] == 1 && order[1] == 4);
        for (int i = 0; i < tab_count * COUNT_OF(screens); i++) {
            const Box screen = screens[i / tab_count];
            DisplayList list = {screen.width, screen.height, i % tab_count,
                                .profile_id = PROFILE_PHONE};
            bool has_selected_pane = false;
            view_build_display_list(&list, get_session(app));
            assert_in_range(list.panel_count, 1, i < tab_count && v != 3 ? 1 : 2);
            for (const Panel *panel = list.panels; panel < list.panels + list.panel_count;
                 panel++) {
                assert_true(panel->area.height >= (v == 3 ? 5 : 7) && panel->area.width >= 9);
                has_selected_pane |= panel->index == order[list.selected_tab];
            }
            assert_true(has_selected_pane);
            display_list_clear(&list);
        }
    }
    destroy_app(app);
}
