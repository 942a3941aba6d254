// Mouse clicks, drags and wheel events.
#include "session_fields.h"

#include "dlista/commands/mouse.h"
#include "dlista/plot/panel.h"

#include <stdio.h>

static void send_event_at_cell(MouseState *mouse, AppState *app, const DisplayList *list,
                               MouseAction action, Point position)
{
    mouse_handle_event(mouse, get_session(app), list, action,
                       (Point){floor(position.x) + 0.5, floor(position.y) + 0.5});
    wait_for_results(app);
}

// The array lies along x, and a cell spans about 0.2 m in x and y.
TEST(test_mouse_drag_in_the_top_view_sets_angle_and_range)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "paths 3; methods ls; path 2 1 0 20");
    DisplayList list = {.width = 400, .height = 200};
    MouseState mouse = {0};
    Panel *top_view = display_list_add_panel(&list, (Box){0, 0, 400, 200}, 4);
    top_view->role = PANE_KIND_TOP_VIEW;
    top_view->index = 0;
    panel_set_axes(top_view, (Axis){.low = -40, .high = 40}, (Axis){.low = 0, .high = 40});
    panel_add_marker(top_view, (Point){0, 20}, SHAPE_RING, make_solid_style(COLOUR_TEXT))->path = 4;

    send_event_at_cell(&mouse, app, &list, MOUSE_PRESS,
                       panel_get_position(top_view, (Point){0, 20}));
    send_event_at_cell(&mouse, app, &list, MOUSE_DRAG,
                       panel_get_position(top_view, (Point){-18, 24}));
    assert_near(app_get_scene(app)->paths[3].location.cos, -0.6, 0.01);
    assert_near(1 / app_get_scene(app)->paths[3].location.u, 30, 0.2);

    // The range is clamped to r_min, one eighth of 81.92 m.
    send_event_at_cell(&mouse, app, &list, MOUSE_DRAG, panel_get_position(top_view, (Point){4, 3}));
    assert_near(app_get_scene(app)->paths[3].location.cos, 0.8, 0.03);
    assert_near(1 / app_get_scene(app)->paths[3].location.u, 10.24, 1e-9);
    display_list_clear(&list);
    destroy_app(app);
}

static void scroll_over_setting(AppState *app, const char *setting, MouseAction action)
{
    DisplayList list = {.width = 80, .height = 24};
    StyledLine *line = display_list_add_line(&list, 0, 0, ALIGN_LEFT);
    styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "%s", setting);
    line->last->setting = setting;
    send_event_at_cell(&(MouseState){0}, app, &list, action, (Point){1, 0});
    display_list_clear(&list);
}

TEST(test_mouse_wheel_adjusts_the_setting_under_the_pointer)
{
    AppState *app = create_app_with_commands(
        "antennas 16; measurements 4; users 2; paths 5; pilots 9; seed 7; subcarriers 3; "
        "methods dl-ista; iterations 20; goto 12");
    const SceneSettings *scene = &app->settings.experiment.scene;
    const struct {
        const char *name;
        const int *value;
        int above, start;
    } counts[] = {
        {"iteration", &app->playback.iteration, 13, 12},
        {"antennas", &scene->antenna_count, 32, 16},
        {"measurements", &scene->measurement_count, 8, 4},
        {"users", &scene->user_count, 3, 2},
        {"paths", &scene->path_count, 6, 5},
        {"pilots", &scene->pilot_count, 10, 9},
        {"subcarriers", &scene->subcarrier_count, 6, 3},
    };
    for (int i = 0; i < COUNT_OF(counts); i++) {
        scroll_over_setting(app, counts[i].name, MOUSE_WHEEL_UP);
        assert_int_equal(*counts[i].value, counts[i].above);
        scroll_over_setting(app, counts[i].name, MOUSE_WHEEL_DOWN);
        assert_int_equal(*counts[i].value, counts[i].start);
    }
    scroll_over_setting(app, "seed", MOUSE_WHEEL_UP);
    assert_int_equal(scene->seed, 8);
    scroll_over_setting(app, "seed", MOUSE_WHEEL_DOWN);
    assert_int_equal(scene->seed, 7);
    scroll_over_setting(app, "snr", MOUSE_WHEEL_DOWN);
    assert_near(scene->snr, 9, 0);
    run_commands(app, "seed 0");
    scroll_over_setting(app, "seed", MOUSE_WHEEL_DOWN);
    assert_int_equal(scene->seed, 0);
    destroy_app(app);
}

static const char small_scene[] =
    "antennas 32; users 1; paths 2; iterations 30; path 1 1 -0.5 20 1; path 1 2 0.5 30 1";

static void send_event_at_value(MouseState *mouse, AppState *app, int pane, Point value,
                                MouseAction action)
{
    DisplayList list = {.width = 160, .height = 45};
    view_build_display_list(&list, get_session(app));
    const Point position = panel_get_position(&list.panels[pane], value);
    mouse_handle_event(mouse, get_session(app), &list, action,
                       (Point){floor(position.x) + 0.5, floor(position.y) + 0.5});
    display_list_clear(&list);
    wait_for_results(app);
}

TEST(test_mouse_seeks_selects_drags_and_zooms)
{
    AppState *app = create_app_with_commands(small_scene);
    MouseState mouse = {0};
    send_event_at_value(&mouse, app, 4, (Point){21, get_caption_variable(app, "nmse end")},
                        MOUSE_PRESS);
    send_event_at_value(&mouse, app, 4, (Point){21, get_caption_variable(app, "nmse end")},
                        MOUSE_RELEASE);
    assert_true(app->playback.iteration == 21 && app->focus.pane == 4);

    send_event_at_value(&mouse, app, 1, (Point){-0.5, 20}, MOUSE_PRESS);
    send_event_at_value(&mouse, app, 1, (Point){-0.1, 35}, MOUSE_DRAG);
    send_event_at_value(&mouse, app, 1, (Point){-0.1, 35}, MOUSE_RELEASE);
    assert_near(get_finished_run(app, "cp-sbl")->plan.scene->paths[0].location.cos, -0.1, 0.03);
    assert_near(1 / app_get_scene(app)->paths[0].location.u, 35, 1);

    const Iterate *iterate = &get_finished_run(app, "dl-ista")->iterates[21];
    const Location strongest =
        iterate->locations[iterate_find_next_atom(iterate, NONE, ALL_USERS, 1)];
    send_event_at_value(&mouse, app, 0, (Point){strongest.cos, 1 / strongest.u}, MOUSE_PRESS);
    send_event_at_value(&mouse, app, 0, (Point){strongest.cos, 1 / strongest.u}, MOUSE_RELEASE);
    assert_int_not_equal(app->focus.atom, NONE);
    assert_near(iterate->locations[app->focus.atom].cos, strongest.cos, 0.05);

    send_event_at_value(&mouse, app, 0, (Point){0.45, 28}, MOUSE_WHEEL_UP);
    assert_int_equal(app->focus.path, 1);
    destroy_app(app);
}

TEST(test_mouse_click_on_the_map_loads_the_step_sizes)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; iterations 2; view map");
    MouseState mouse = {0};
    const Point expected = {0.2, 3}; // multiples of the defaults
    send_event_at_value(&mouse, app, 0, expected, MOUSE_PRESS);
    assert_near(log(app_get_step_multiple(app, HYPERPARAMETER_MU) / expected.x), 0, 0.2);
    assert_near(log(app_get_step_multiple(app, HYPERPARAMETER_DELTA) / expected.y), 0, 0.2);
    destroy_app(app);
}

typedef struct {
    PaneKind kind;
    const char *setup;    // script that runs before the events
    const char *events;   // "ACTION COLUMN ROW", separated by semicolons
    const char *expected; // every field that the events change
} MouseCase;

static Primitive *add_marker(Panel *panel, int column, int row, MarkerShape shape)
{
    return panel_add_marker(panel, panel_get_value(panel, (Point){column + 0.5, row + 0.5}), shape,
                            make_solid_style(COLOUR_TEXT));
}

// Adds pane 4, in which the centre of a cell has y = 45 − row, and x = (column − 60) / 50, or
// x = column − 10 on an iteration axis.
static void add_test_panel(DisplayList *list, PaneKind kind)
{
    Panel *panel = display_list_add_panel(list, (Box){0, 2, 120, 48}, 4);
    panel->role = kind;
    panel->index = 3;
    panel->area = (Box){10, 5, 101, 41};
    panel_set_axes(panel,
                   kind == PANE_KIND_ITERATIONS ? (Axis){.low = 0, .high = 100}
                                                : (Axis){.low = -1, .high = 1},
                   (Axis){.low = 0, .high = 40});
    add_marker(panel, 60, 25, SHAPE_RING)->path = 3;
    add_marker(panel, 90, 10, SHAPE_RING)->path = 6;
    add_marker(panel, 30, 15, SHAPE_RING)->atom = 7;
    add_marker(panel, 32, 15, SHAPE_POINT)->atom = 9;
    add_marker(panel, 40, 15, SHAPE_POINT)->atom = 11;
}

static void send_events(AppState *app, const DisplayList *list, const char *events)
{
    static const char *const action_names[] = {[MOUSE_PRESS] = "press",
                                               [MOUSE_DRAG] = "drag",
                                               [MOUSE_RELEASE] = "release",
                                               [MOUSE_WHEEL_UP] = "up",
                                               [MOUSE_WHEEL_DOWN] = "down"};
    MouseState mouse = {0};
    char name[8];
    Point cell;
    // NOLINTNEXTLINE(bugprone-unchecked-string-to-number-conversion,cert-err34-c): literal input
    for (int length; sscanf(events, "%7s %lf %lf%n", name, &cell.x, &cell.y, &length) == 3;
         events += length + (events[length] == ';'))
        for (int action = 0; action < COUNT_OF(action_names); action++)
            if (string_equals(name, action_names[action]))
                send_event_at_cell(&mouse, app, list, (MouseAction)action, cell);
}

TEST(test_mouse_events_change_the_expected_state)
{
    static const MouseCase cases[] = {
        {PANE_KIND_OTHER, "focus 1", "press 50 20", "focus=4"},
        {PANE_KIND_OTHER, "focus 1", "press 50 1", ""},
        {PANE_KIND_OTHER, "", "up 50 20", ""},
        {PANE_KIND_ITERATIONS, "", "press 17 20", "iteration=7"},
        {PANE_KIND_ITERATIONS, "", "press 17 3", ""},
        {PANE_KIND_ITERATIONS, "", "press 17 20; drag 12 1", "iteration=2"},
        {PANE_KIND_ITERATIONS, "", "press 17 20; release 12 20; drag 13 20", "iteration=7"},
        {PANE_KIND_ITERATIONS, "", "drag 12 20", ""},
        {PANE_KIND_ITERATIONS, "", "up 50 20", "iteration=5"},
        {PANE_KIND_SECONDS, "", "down 50 20", "iteration=3"},
        {PANE_KIND_PLANE, "", "press 60 25; drag 75 14", "overrides=(2 1 0.3 31 0)"},
        {PANE_KIND_PLANE, "", "press 91 10; release 40 10", "overrides=(3 2 -0.4 35 0)"},
        {PANE_KIND_PLANE, "", "press 60 25; drag 60 44", "overrides=(2 1 0 10.24 0)"},
        {PANE_KIND_PLANE, "", "press 60 25; drag 75 14; release 60 25", "overrides=(2 1 0 20 0)"},
        {PANE_KIND_PLANE, "", "press 62 25; drag 75 14", ""},
        {PANE_KIND_PLANE, "", "press 60 26; drag 75 14", ""},
        {PANE_KIND_PLANE, "", "press 60 25; release 60 25", ""},
        {PANE_KIND_PLANE, "zoom 3", "press 60 25; drag 75 14", ""},
        {PANE_KIND_PLANE, "users 2", "press 90 10; drag 75 14", ""},
        {PANE_KIND_PLANE, "antennas auto; array 4x4", "press 60 25; drag 75 14",
         "overrides=(2 1 0.3 *"},
        {PANE_KIND_PLANE, "antennas auto; array 4x4; plane up-r", "press 60 25; drag 75 14", ""},
        {PANE_KIND_TOP_VIEW, "antennas auto; array 4x4", "press 60 25; drag 75 14", ""},
        {PANE_KIND_BEAM, "path 2 1 -0.7 20; zoom 3", "press 60 25; drag 75 14",
         "overrides=(2 1 -0.7 31 0)"},
        {PANE_KIND_PLANE, "", "press 30 15", ""},
        {PANE_KIND_PLANE, "", "press 30 16; release 30 16", "atom=7"},
        {PANE_KIND_PLANE, "", "press 32 15; release 32 15", "atom=7"},
        {PANE_KIND_PLANE, "", "press 40 15; release 40 15", "atom=11"},
        {PANE_KIND_PLANE, "atom 2", "press 27 15; release 27 15", "atom=none"},
        {PANE_KIND_PLANE, "", "press 31 15; release 30 15", ""},
        {PANE_KIND_PATH_ZOOM, "", "press 28 15; release 28 15", "atom=7"},
        {PANE_KIND_PLANE, "", "up 85 12", "zoom=6"},
        {PANE_KIND_PLANE, "", "down 85 12", ""},
        {PANE_KIND_PLANE, "focus 1; zoom 2", "up 85 12", "magnification=1"},
        {PANE_KIND_PLANE, "focus 1; zoom 2; magnify 3", "down 85 12", "magnification=2"},
        {PANE_KIND_TOP_VIEW, "zoom 2", "up 85 12", ""},
        {PANE_KIND_STEP_SIZE_MAP, "", "press 10 5", "mu=0.05x | delta=8x"},
        {PANE_KIND_STEP_SIZE_MAP, "", "press 35 30", "mu=0.1935* | delta=0.3807*"},
        {PANE_KIND_STEP_SIZE_MAP, "", "press 5 30", ""},
    };
    int failure_count = 0;
    for (const MouseCase *row = cases; row < cases + COUNT_OF(cases); row++) {
        AppState *app = create_app_with_commands("antennas 13; users 3; paths 2; iterations 9; "
                                                 "methods dl-ista,ista,ls; goto 4; focus 4");
        DisplayList list = {.width = 120, .height = 50};
        add_test_panel(&list, row->kind);
        run_commands(app, row->setup);
        const SessionFields before = read_session_fields(app);
        send_events(app, &list, row->events);
        char input[256];
        LABEL_FORMAT(input, "'%s' in pane kind %d after '%s'", row->events, (int)row->kind,
                     row->setup);
        failure_count += !check_changed_fields(app, &before, input, row->expected);
        display_list_clear(&list);
        destroy_app(app);
    }
    assert_int_equal(failure_count, 0);
}

TEST(test_mouse_wheel_scrolls_the_help_by_three_lines)
{
    AppState *app = create_app_with_commands("antennas 8; methods ls; help");
    const DisplayList list = {.width = 80, .height = 24};
    send_events(app, &list, "up 1 1; down 1 1; down 1 1; down 1 1; up 1 1");
    assert_int_equal(get_session(app)->overlay.position, 6);
    destroy_app(app);
}
