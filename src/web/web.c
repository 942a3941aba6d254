// The WebAssembly entry points: handles the page's messages, computes, and returns frames.
#include "web.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/commands/script.h"
#include "dlista/experiment/run_csv.h"
#include "dlista/lesson/lesson.h"
#include "dlista/lesson/lesson_progress.h"
#include "dlista/plot/json_device.h"
#include "dlista/util/platform.h"
#include "dlista/view/page_text_json.h"
#include "dlista/view/pane.h"
#include "dlista/view/view.h"

#include <stdlib.h>
#include <string.h>

static const double slice_seconds = 0.006; // compute time between message queue polls
// Interval between frames that show only progress.
static const double progress_frame_seconds = 0.03;
static const double stale_frame_seconds = 0.4; // frame interval while a run is stale
static const double min_font_size = 11.2;      // in CSS pixels

WebApp *web_create_app(void)
{
    WebApp *web = calloc(1, sizeof *web);
    Error unused;
    if (!web)
        return nullptr;
    web->scheduler = cooperative_scheduler_create();
    web->session = session_create(view_get_table(), &web->scheduler.scheduler, &unused);
    if (!web->session) {
        free(web);
        return nullptr;
    }
    web->session->app.computes_recommendations = web->session->app.interpolates = true;
    web->session->app.is_interactive = true;
    return web;
}

static double parse_number(char **rest) { return strtod(*rest, rest); }

// `rest` is the message after its type.
typedef bool MessageHandler(WebApp *web, char *rest, Error *error);

[[nodiscard]] static bool handle_theme(WebApp *web, char *rest, Error *error)
{
    web->session->app.settings.command_line.has_theme |= rest[0] != '\0';
    return theme_parse(&web->session->app.theme, rest, error);
}

[[nodiscard]] static bool handle_script(WebApp *web, char *rest, Error *error)
{
    return script_run_text(web->session, "the page", rest, script_run_line, error) ||
           session_is_busy(web->session);
}

// `rest` holds the page index from 0, 1 if the exercise is completed or else 0, and the lesson's
// name. The lesson's text starts on the next line.
[[nodiscard]] static bool handle_lesson(WebApp *web, char *rest, Error *error)
{
    const int page_index = (int)parse_number(&rest);
    web->exercise_completed = parse_number(&rest) != 0;
    const char *name = string_split_token(&rest, "\n");
    char *text = strdup(rest ? rest : "");
    return (text || FAIL_MEMORY(error)) && lesson_open_text(web->session, name, text, error) &&
           lesson_go_to_page(web->session, page_index, error);
}

// Stores a URL fragment, to be applied on top of the preceding script or lesson page.
[[nodiscard]] static bool handle_begin(WebApp *web, char *rest, Error *error)
{
    free(web->url_fragment);
    web->url_fragment = strdup(rest);
    return web->url_fragment || FAIL_MEMORY(error);
}

[[nodiscard]] static bool handle_fragment(WebApp *web, char *rest, Error *error)
{
    Session *session = web->session;
    const Experiment before = session->app.settings.experiment;
    if (web->url_fragment)
        return handle_begin(web, rest, error);
    session->message.text[0] = '\0';
    const bool applied = url_state_apply_fragment(session, &web->base, rest, error);
    undo_stack_record_change(&session->undo_stack, &before, &session->app.settings.experiment,
                             "reset");
    return applied;
}

// A lesson's caption and goal refer to the focused method, so a tab then leaves the focus
// unchanged.
static void select_pane(WebApp *web, int index)
{
    web->selected_pane = index;
    if (!web->session->lesson.text || web->session->lesson.is_exploring)
        session_run_command(web->session, short_string_format("focus %d", index + 1).text);
}

static void handle_input(WebApp *web, const char *type, char *rest)
{
    if (string_equals(type, "key")) {
        session_handle_key(web->session, rest);
    } else if (string_equals(type, "do")) {
        session_run_command(web->session, rest);
    } else if (string_equals(type, "slide")) {
        const int position = (int)parse_number(&rest);
        controls_move_slider(web, string_trim(rest), position);
    } else if (string_equals(type, "submit")) {
        // Arguments: the id of a text input, then its command.
        web->submitted_field = short_string_format("%s", string_split_token(&rest, " "));
        session_run_command(web->session, rest ? rest : "");
        web->is_submission_rejected =
            web->session->message.text[0] && web->session->message.is_error;
        web->submission_error_column = web->session->message.column;
    } else if (string_equals(type, "pane")) {
        select_pane(web, (int)parse_number(&rest));
    } else if (string_equals(type, "preferences")) {
        web->prefers_light = parse_number(&rest) != 0;
        web->reduces_motion = parse_number(&rest) != 0;
    } else if (string_equals(type, "mouse")) {
        // Arguments: a MouseAction, then x and y as fractions of the canvas size.
        const MouseAction action = (MouseAction)parse_number(&rest);
        const double x = parse_number(&rest) * web->list.width;
        mouse_handle_event(&web->mouse, web->session, &web->list, action,
                           (Point){x, parse_number(&rest) * web->list.height});
        if (!controls_is_available(web->session, "path"))
            web->mouse.path_number = 0;
    } else if (string_equals(type, "viewport")) {
        web->viewport.x = parse_number(&rest);
        web->viewport.y = parse_number(&rest);
        web->pixel_ratio = parse_number(&rest);
    } else if (string_equals(type, "visible")) {
        web->hidden = parse_number(&rest) == 0;
        web->session->app.playback.next_step_time = 0;
    }
}

// Applies a pending URL fragment, and reverts settings that exceed the web limits before any solver
// step uses them.
static void update_session(WebApp *web)
{
    Session *session = web->session;
    AppState *app = &session->app;
    Error error;
    if (web->url_fragment && !session_is_busy(session)) {
        if (web->reduces_motion) {
            playback_seek_to_end(&app->playback);
            app->playback.playing = false;
        }
        web->base = app_get_snapshot(app);
        web->followed_focus = (IntPair){NONE, NONE};
        lesson_progress_begin(session);
        session->lesson.progress.is_solved |= web->exercise_completed;
        if (web->url_fragment[0] &&
            !url_state_apply_fragment(session, &web->base, web->url_fragment, &error))
            message_set_error(&session->message, &error);
        free(web->url_fragment);
        web->url_fragment = nullptr;
    }
    if (!check_web_limits(&app->settings.experiment, app_get_view(app)->needs_sweep, &error)) {
        app->settings.experiment = app->last_valid_experiment;
        app->settings.display.view =
            app_get_view(app)->needs_sweep ? VIEW_MAIN : app->settings.display.view;
        message_set_error(&session->message, &error);
    }
    const bool was_done = session->lesson.progress.is_solved;
    session_update(session);
    web->changed |= session->lesson.progress.is_solved != was_done;
}

void web_handle_message(WebApp *web, char *message)
{
    static const struct {
        const char *name;
        MessageHandler *handle;
    } handlers[] = {{"theme", handle_theme},
                    {"script", handle_script},
                    {"lesson", handle_lesson},
                    {"begin", handle_begin},
                    {"fragment", handle_fragment}};
    char *rest = message + strcspn(message, " ");
    Error error;
    if (*rest)
        *rest++ = '\0';
    handle_input(web, message, rest);
    for (int i = 0; i < COUNT_OF(handlers); i++)
        if (string_equals(message, handlers[i].name) && !handlers[i].handle(web, rest, &error))
            message_set_error(&web->session->message, &error);
    web->changed = true;
}

// Uses stale_frame_seconds while the primary method is recomputed, because consecutive frames are
// nearly identical and rendering delays the result.
static bool is_progress_frame_due(const WebApp *web)
{
    const AppState *app = &web->session->app;
    const bool stale = !app_has_result(app, RESULT_PRIMARY_RUN) &&
                       run_is_complete(app_get_run(app, app_get_primary_method(app)));
    return web->scheduler.task_count == 0 ||
           clock_get_seconds() >
               web->draw_time + (stale ? stale_frame_seconds : progress_frame_seconds);
}

double web_run_time_slice(WebApp *web)
{
    AppState *app = &web->session->app;
    CooperativeScheduler *scheduler = &web->scheduler;
    const double deadline = clock_get_seconds() + slice_seconds;
    const bool had_primary = app_has_result(app, RESULT_PRIMARY_RUN);
    update_session(web);
    while ((scheduler->task_count > 0 || scheduler->is_woken) && clock_get_seconds() < deadline) {
        scheduler->scheduler.wait(&scheduler->scheduler, deadline - clock_get_seconds());
        update_session(web);
        web->changed |= is_progress_frame_due(web);
        if (!had_primary && app_has_result(app, RESULT_PRIMARY_RUN)) {
            web->changed = true;
            break;
        }
    }
    const Playback before = app->playback;
    const double wait = web->hidden || session_is_busy(web->session)
                            ? INFINITY
                            : app_advance_playback(app, clock_get_seconds());
    web->changed |=
        playback_get_position(&before) != playback_get_position(&app->playback) ||
        before.playing != app->playback.playing ||
        (before.interpolation != app->playback.interpolation && is_progress_frame_due(web));
    return scheduler->task_count > 0 ? 0 : wait;
}

// Applies the system's colour scheme to a state in which no theme is selected.
static void apply_colour_scheme(const WebApp *web, Settings *settings, Theme *theme)
{
    const char *name = web->prefers_light ? "light" : "dark";
    Error unused;
    if (!settings->command_line.has_theme && !string_equals(settings->display.theme, name) &&
        theme_load(theme, name, &unused))
        LABEL_COPY(settings->display.theme, name);
}

// The selected pane follows each change of the view or the focus. A change to the algorithm view
// selects its listing instead of the first pane.
static void update_selected_tab(WebApp *web)
{
    const AppState *app = &web->session->app;
    const IntPair focus = {(int)app->settings.display.view, app->focus.pane};
    const PaneList panes = app_get_panes(app);
    const bool is_new_view = focus.first != web->followed_focus.first;
    if (is_new_view || focus.second != web->followed_focus.second)
        web->selected_pane = focus.second;
    for (int i = 0; is_new_view && focus.second == 0 && i < panes.count; i++)
        if (pane_get_by_index(&panes, i) == &pane_algorithm)
            web->selected_pane = i;
    web->followed_focus = focus;
    web->selected_pane = clamp_int(web->selected_pane, 0, panes.count - 1);
    int order[MAX_PANES];
    int tab = view_list_pane_tabs(app, order) - 1;
    while (tab > 0 && order[tab] != web->selected_pane)
        tab--;
    web->list.selected_tab = tab;
}

// The font size scales with the viewport, and is larger in a lesson and with --present.
static void compute_layout(WebApp *web)
{
    const bool is_presenting = web->session->app.settings.display.presenter_mode;
    const double fitted_width =
        fmin(web->viewport.x / MIN_SCREEN_WIDTH, web->viewport.y / (2 * MIN_SCREEN_HEIGHT));
    const double scale = is_presenting ? 0.9 : controls_are_restricted(web->session) ? 0.76 : 0.6;
    const double cell = fmax(min_font_size / FONT_TO_CELL, scale * fitted_width);
    const int columns = max_int(1, (int)(web->viewport.x / cell));
    const int rows = max_int(1, (int)(web->viewport.y / (2 * cell)));
    const bool is_small = columns < (is_presenting ? 80 : 96) || rows < MIN_SCREEN_HEIGHT;
    web->list.profile_id = is_small ? PROFILE_PHONE : PROFILE_BROWSER;
    web->list.width = columns;
    web->list.height = rows;
    web->cell_size = (Point){round(web->viewport.x * web->pixel_ratio) / columns,
                             round(web->viewport.y * web->pixel_ratio) / rows};
    update_selected_tab(web);
}

static FILE *open_reply(WebApp *web)
{
    free(web->reply.data);
    web->reply = (ByteBuffer){0};
    return open_memstream(&web->reply.data, &web->reply.size);
}

const char *web_render_frame(WebApp *web)
{
    Session *session = web->session;
    FILE *stream = web->changed && web->pixel_ratio > 0 ? open_reply(web) : nullptr;
    if (!stream)
        return nullptr;
    apply_colour_scheme(web, &session->app.settings, &session->app.theme);
    apply_colour_scheme(web, &web->base.settings, &web->base.theme);
    compute_layout(web);
    view_build_display_list(&web->list, session);
    page_text_write_json(stream, &web->list, session);
    controls_write_inputs(stream, web);
    lists_write_all(stream, web);
    frame_state_write(stream, web);
    json_device_write_list(stream, &web->list, &session->app.theme, web->cell_size, true);
    web->changed = false;
    web->draw_time = clock_get_seconds();
    return fclose(stream) == 0 ? web->reply.data : nullptr;
}

const char *web_format_csv(WebApp *web)
{
    AppState *app = &web->session->app;
    const MethodList methods = app_get_methods(app);
    FILE *stream = open_reply(web);
    Error error;
    if (!stream)
        return nullptr;
    run_csv_write_header(stream, &app->settings);
    for (int i = 0; i < methods.count; i++) {
        while (!run_manager_get_finished_run(&app->run_manager, methods.items[i]) &&
               app_update(app, &error) && web->scheduler.task_count > 0)
            web->scheduler.scheduler.wait(&web->scheduler.scheduler, INFINITY);
        if (run_is_complete(run_manager_get_finished_run(&app->run_manager, methods.items[i])))
            run_csv_write_rows(stream,
                               run_manager_get_finished_run(&app->run_manager, methods.items[i]),
                               &app->settings);
    }
    web->changed = true;
    return fclose(stream) == 0 ? web->reply.data : nullptr;
}
