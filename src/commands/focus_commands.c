// Commands that select the displayed pane, user, path, atom and theme.
#include "command_handlers.h"

#include "dlista/resources/resource.h"

#include <string.h>

constexpr int MAX_MAGNIFICATION = 12;

static int parse_direction(const CommandContext *context)
{
    return string_equals(context->arguments, "previous")
               ? -1
               : !context->arguments[0] || string_equals(context->arguments, "next");
}

bool handle_next_theme_command(const CommandContext *context)
{
    AppState *app = context->app;
    ShortString name = resource_get_name(
        RESOURCE_THEME, resource_find_index(RESOURCE_THEME, app->settings.display.theme) + 1);
    if (!name.text[0])
        name = resource_get_name(RESOURCE_THEME, 0);
    message_set_info(&context->session->message, "theme: %s", name.text);
    return app_apply_setting(app, setting_find("theme"), name.text, context->error);
}

bool handle_focus_command(const CommandContext *context)
{
    AppState *app = context->app;
    Focus *focus = &app->focus;
    int number = wrap_int(focus->pane + parse_direction(context), app_get_panes(app).count) + 1;
    if (!parse_direction(context) &&
        !parse_integer_argument(context->arguments, 1,
                                view_list_panes(app->views, &app->settings).count, &number,
                                context->error))
        return false;
    focus->pane = number - 1;
    const int plane = app_get_panes(app).planes[focus->pane];
    if (plane != NONE && plane != focus->plane) {
        focus->plane = plane;
        focus->atom = NONE;
    }
    return true;
}

// Cycles `selection` through 0 … count − 1 and NONE, or parses a 1-based number or `off_keyword`.
static bool select_index(const CommandContext *context, int count, const char *off_keyword,
                         int *selection)
{
    int number = 0;
    if (parse_direction(context))
        number = wrap_int((*selection < count ? *selection + 1 : 0) + parse_direction(context),
                          count + 1);
    else if (!string_equals(context->arguments, off_keyword) &&
             !parse_integer_argument(context->arguments, 1, count, &number, context->error))
        return false;
    *selection = number - 1;
    return true;
}

// In a script, AUTO_USER counts as ALL_USERS, so that the result does not depend on which user is
// selected automatically.
static int get_selected_user(const CommandContext *context)
{
    const int user = context->app->focus.user;
    return user != AUTO_USER       ? user
           : is_in_script(context) ? ALL_USERS
                                   : app_get_user(context->app);
}

bool handle_zoom_command(const CommandContext *context)
{
    Focus *focus = &context->app->focus;
    if (!wait_for_result(context, RESULT_SCENE))
        return false;
    const Scene *scene = app_get_scene(context->app);
    if (scene->path_count == 0 && !string_equals(context->arguments, "off"))
        return FAIL_USAGE(context->error, "the input file has no true paths to zoom on");
    if (context->app->settings.display.hide_truth && !is_in_script(context) &&
        !string_equals(context->arguments, "off"))
        return FAIL_USAGE(context->error,
                          "not available while hide-truth is on; press T to disable hide-truth");
    if (!parse_direction(context))
        return select_index(context, scene->path_count, "off", &focus->path);
    const int user = get_selected_user(context);
    focus->path = scene_find_next_path(scene, app_get_zoomed_path(context->app), user,
                                       parse_direction(context));
    return true;
}

bool handle_magnify_command(const CommandContext *context)
{
    Focus *focus = &context->app->focus;
    const int direction =
        string_equals(context->arguments, "in") - string_equals(context->arguments, "out");
    if (string_starts_with(context->arguments, "end "))
        return parse_integer_argument(context->arguments + strlen("end "), 0, MAX_CURVE_ZOOM,
                                      &focus->curve_zoom, context->error);
    if (direction != 0 && !is_in_script(context) &&
        app_get_panes(context->app).items[focus->pane]->kind == PANE_KIND_ITERATIONS) {
        focus->curve_zoom = clamp_int(focus->curve_zoom + direction, 0, MAX_CURVE_ZOOM);
        return true;
    }
    if (direction == 0)
        return parse_integer_argument(context->arguments, 0, MAX_MAGNIFICATION,
                                      &focus->magnification, context->error);
    if (focus->path == NONE)
        return direction < 0 ||
               handle_zoom_command(&(CommandContext){context->session, context->app,
                                                     (char[]){"next"}, context->error});
    if (focus->magnification + direction < 0)
        focus->path = NONE;
    focus->magnification = clamp_int(focus->magnification + direction, 0, MAX_MAGNIFICATION);
    return true;
}

bool handle_user_command(const CommandContext *context)
{
    Focus *focus = &context->app->focus;
    if (!wait_for_result(context, RESULT_SCENE))
        return false;
    const int user_count = app_get_scene(context->app)->data.user_count;
    int user = get_selected_user(context);
    if (!select_index(context, user_count, "all", &user))
        return false;
    focus->user = user;
    const Scene *scene = app_get_scene(context->app);
    if (focus->path != NONE && focus->path < scene->path_count && user >= 0)
        focus->path =
            scene->first_path[user] + min_int(scene_get_user_path_index(scene, focus->path),
                                              scene_count_user_paths(scene, user) - 1);
    return true;
}

bool handle_atom_command(const CommandContext *context)
{
    AppState *app = context->app;
    if (!parse_direction(context))
        return select_index(context, 10000000, "off", &app->focus.atom);
    if (is_in_script(context) && !wait_for_result(context, RESULT_ALL))
        return false;
    const Run *run = app_get_run(app, app_get_focused_method(app));
    const int iteration = run_get_nearest_iteration(run, app->playback.iteration);
    const int before = app->focus.atom;
    app->focus.atom = iteration < 0
                          ? NONE
                          : iterate_find_next_atom(&run->iterates[iteration], before,
                                                   app_get_user(app), parse_direction(context));
    return app->focus.atom != NONE || before != NONE ||
           FAIL_USAGE(context->error, "no atom is active at iteration %d", app->playback.iteration);
}

bool handle_pane_command(const CommandContext *context)
{
    AppState *app = context->app;
    ViewId view = VIEW_MAIN;
    int index = 0;
    if (!view_find_pane(app->views, &app->settings, context->arguments, &view, &index,
                        context->error))
        return false;
    app->settings.display.view = view;
    app->settings.display.maximises_focused_pane = true;
    ShortString number = short_string_format("%d", index + 1);
    return handle_focus_command(
        &(CommandContext){context->session, app, number.text, context->error});
}

bool handle_next_plane_command(const CommandContext *context)
{
    PlaneAxes *plane = &context->app->settings.display.plane;
    if (!wait_for_result(context, RESULT_SCENE))
        return false;
    if (!app_get_scene(context->app)->data.geometry->array.planar)
        return FAIL_USAGE(
            context->error,
            "a linear array resolves only cos θ and r; select a planar array, as in :array 16x16");
    *plane = (PlaneAxes)((*plane + 1) % PLANE_COUNT);
    return true;
}
