// Hit-testing, and the commands for clicks, drags and the wheel.
#include "dlista/commands/mouse.h"

#include "dlista/commands/session.h"
#include "dlista/plot/panel.h"

#include "dlista/commands/commands.h"

#include <inttypes.h>
#include <stdarg.h>

static void run_formatted_command(Session *session, const char *format, ...) PRINTF_LIKE(2, 3);

static void run_formatted_command(Session *session, const char *format, ...)
{
    char command[128];
    va_list arguments;
    va_start(arguments, format);
    const bool fits = string_vformat(command, sizeof command, format, arguments);
    va_end(arguments);
    if (fits) // never truncated: the arguments are numbers and setting names
        session_run_command(session, command);
}

static const char *find_setting_at_position(const DisplayList *list, Point position)
{
    for (const StyledLine *line = list->lines; line; line = line->next) {
        int x = styled_line_get_left(line);
        for (const Span *span = line->first; span; span = span->next) {
            if (span->setting &&
                box_contains_point((Box){x, line->y, glyphs_measure_text(span->text), 1}, position))
                return span->setting;
            x += glyphs_measure_text(span->text);
        }
    }
    return nullptr;
}

static void adjust_setting(Session *session, const char *name, int direction)
{
    if (!app_get_scene(&session->app))
        return;
    const Observation *data = &app_get_scene(&session->app)->data;
    const uint64_t seed = session->app.settings.experiment.scene.seed;
    if (string_equals(name, "iteration"))
        run_formatted_command(session, "%s", direction > 0 ? "step" : "back");
    else if (string_equals(name, "antennas"))
        run_formatted_command(session, "antennas %d",
                              direction > 0 ? 2 * data->antenna_count : data->antenna_count / 2);
    else if (string_equals(name, "measurements"))
        run_formatted_command(
            session, "measurements %d",
            min_int(direction > 0 ? 2 * data->measurement_count : data->measurement_count / 2,
                    data->antenna_count));
    else if (string_equals(name, "subcarriers"))
        run_formatted_command(session, "subcarriers %d",
                              direction > 0 ? 2 * data->subcarrier_count
                                            : data->subcarrier_count / 2);
    else if (string_equals(name, "users"))
        run_formatted_command(session, "users %d", data->user_count + direction);
    else if (string_equals(name, "pilots"))
        run_formatted_command(session, "pilots %d", data->pilot_count + direction);
    else if (string_equals(name, "paths"))
        run_formatted_command(session, "paths %d",
                              app_get_scene(&session->app)->paths_per_user + direction);
    else if (string_equals(name, "seed"))
        run_formatted_command(session, "seed %" PRIu64,
                              direction > 0 ? seed + 1 : seed - (seed > 0));
    else
        run_formatted_command(session, "%s %s", direction > 0 ? "raise" : "lower", name);
}

// Returns the nearest path or atom marker within `radius` cell widths, or nullptr. A distance
// penalty applies to faint atom markers.
static const Primitive *find_nearest_marker(const Panel *panel, Point position, bool path,
                                            double radius)
{
    const Primitive *nearest = nullptr;
    for (const Primitive *item = panel->first; item; item = item->next) {
        const double distance = hypot(floor(item->position.x) + 0.5 - position.x,
                                      2 * (floor(item->position.y) + 0.5 - position.y)) +
                                (item->shape == SHAPE_POINT ? 2.5 : 0);
        if ((path ? item->path : item->atom) && distance <= radius) {
            radius = distance;
            nearest = item;
        }
    }
    return nearest;
}

static bool has_location_axes(const Panel *panel)
{
    return panel->role == PANE_KIND_PLANE || panel->role == PANE_KIND_TOP_VIEW ||
           panel->role == PANE_KIND_BEAM;
}
static bool has_iteration_axis(const Panel *panel)
{
    return panel->has_axes && panel->role == PANE_KIND_ITERATIONS;
}

static void handle_wheel(Session *session, const Panel *panel, Point position, int direction)
{
    const Primitive *path = panel->role == PANE_KIND_PLANE
                                ? find_nearest_marker(panel, position, true, INFINITY)
                                : nullptr;
    if (has_iteration_axis(panel) || panel->role == PANE_KIND_SECONDS)
        run_formatted_command(session, "%s", direction > 0 ? "step" : "back");
    else if (path && direction > 0 && session->app.focus.path == NONE)
        run_formatted_command(session, "zoom %d", path->path);
    else if (panel->role == PANE_KIND_PLANE && session->app.focus.path != NONE)
        run_formatted_command(session, "magnify %s", direction > 0 ? "in" : "out");
}

static void drag_path(Session *session, const Panel *panel, int path, Point position)
{
    const AntennaArray *array = &app_get_scene(&session->app)->data.geometry->array;
    const Scene *scene = app_get_scene(&session->app);
    if (path >= scene->path_count)
        return;
    Point target = panel_get_value(panel, position);
    if (panel->role ==
        PANE_KIND_BEAM) // the beam tracks the path's angle, so only the range changes
        target.x = scene->paths[path].location.cos;
    else if (array->planar && (panel->role == PANE_KIND_TOP_VIEW ||
                               session->app.settings.display.plane != PLANE_COS_R))
        return;
    if (panel->role == PANE_KIND_TOP_VIEW)
        target = (Point){cos(atan2(target.y, target.x)), hypot(target.x, target.y)};
    run_formatted_command(session, "path %d %d %.6g %.6g", scene->paths[path].user + 1,
                          scene_get_user_path_index(scene, path) + 1, clamp_double(target.x, -1, 1),
                          clamp_double(target.y, array->r_min, array->r_max));
}

static void handle_press(MouseState *mouse, Session *session, const Panel *panel, Point position)
{
    const Primitive *path =
        has_location_axes(panel) ? find_nearest_marker(panel, position, true, 1) : nullptr;
    *mouse = (MouseState){.is_pressed = true,
                          .pane = panel->index,
                          .path_number = path ? path->path : 0,
                          .press_position = position};
    run_formatted_command(session, "focus %d", panel->index + 1);
    if (panel->role == PANE_KIND_STEP_SIZE_MAP && panel->has_axes &&
        box_contains_point(panel->area, position)) {
        const Box area = panel->area;
        session->app.focus.cell =
            (MapIndex){(int)((position.x - area.x) * MAP_SIDE / area.width),
                       MAP_SIDE - 1 - (int)((position.y - area.y) * MAP_SIDE / area.height)};
        run_formatted_command(session, "pick");
    }
}

// Dragging is disabled in a zoomed plane, because its viewport stays centred on the path.
static void handle_pointer_motion(MouseState *mouse, Session *session, const Panel *panel,
                                  MouseAction action, Point position)
{
    const bool moved =
        position.x != mouse->press_position.x || position.y != mouse->press_position.y;
    if (moved)
        mouse->press_position = (Point){NAN, NAN};
    if (has_iteration_axis(panel) &&
        box_contains_point(
            panel->area,
            (Point){panel->area.x, action == MOUSE_PRESS ? position.y : panel->area.y}) &&
        action != MOUSE_RELEASE) {
        run_formatted_command(session, "goto %ld", lround(panel_get_value(panel, position).x));
    } else if (has_location_axes(panel) && mouse->path_number && moved &&
               (session->app.focus.path == NONE || panel->role != PANE_KIND_PLANE)) {
        drag_path(session, panel, mouse->path_number - 1, position);
    } else if ((has_location_axes(panel) || panel->role == PANE_KIND_PATH_ZOOM) &&
               action == MOUSE_RELEASE && !moved && box_contains_point(panel->box, position)) {
        const Primitive *atom = find_nearest_marker(panel, position, false, 2.6);
        run_formatted_command(session, "atom %s",
                              atom ? short_string_format("%d", atom->atom).text : "off");
    }
}

void mouse_handle_event(MouseState *mouse, Session *session, const DisplayList *list,
                        MouseAction action, Point position)
{
    const int wheel = (action == MOUSE_WHEEL_UP) - (action == MOUSE_WHEEL_DOWN);
    const bool continues = action == MOUSE_DRAG || action == MOUSE_RELEASE;
    if (wheel && session->overlay.kind == OVERLAY_HELP)
        session->overlay.position = max_int(0, session->overlay.position - 3 * wheel);
    else if (wheel && find_setting_at_position(list, position))
        adjust_setting(session, find_setting_at_position(list, position), wheel);
    const char *pressed_name =
        action == MOUSE_PRESS ? find_setting_at_position(list, position) : nullptr;
    if (pressed_name && setting_find(pressed_name) &&
        setting_get_rule(setting_find(pressed_name)) != RULE_COUNT) {
        run_formatted_command(session, "edit %s", pressed_name);
        return;
    }

    for (const Panel *panel = list->panels;
         app_get_scene(&session->app) && panel < list->panels + list->panel_count; panel++) {
        if (panel->index == NONE || !(continues ? mouse->is_pressed && panel->index == mouse->pane
                                                : box_contains_point(panel->box, position)))
            continue;
        if (wheel)
            handle_wheel(session, panel, position, wheel);
        if (action == MOUSE_PRESS)
            handle_press(mouse, session, panel, position);
        if (!wheel)
            handle_pointer_motion(mouse, session, panel, action, position);
    }
    mouse->is_pressed &= action != MOUSE_RELEASE;
}
