// The event loop: reads input and signals, composes frames, and sends images.
#include "dlista/tui/tui.h"

#include "terminal.h"
#include "terminal_images.h"

#include "dlista/commands/commands.h"
#include "dlista/commands/keys.h"
#include "dlista/commands/session.h"
#include "dlista/export/figure.h"
#include "dlista/platform/signals.h"
#include "dlista/platform/thread.h"
#include "dlista/tui/input_decoder.h"
#include "dlista/util/platform.h"
#include "dlista/view/view.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

// Worker results are drawn at most once per frame_seconds; keys are handled immediately.
static const double frame_seconds = 1.0 / 36, max_frame_delay_seconds = 0.1;

// Timeouts for a result that a key command requires, and for a script to finish before its
// intermediate state is drawn.
static const double key_timeout_seconds = 0.03, script_timeout_seconds = 0.4;

typedef struct {
    Session *session;
    const WakeupPipe *wakeup_pipe;
    Terminal terminal;
    Signals signals;
    Decoder decoder;
    MouseState mouse;
    DisplayList list;
    Canvas canvas;
    TerminalFlowControl flow;
    TerminalImages images;
    bool primary_finished; // the primary method had finished when `list` was composed
    double draw_time, input_time;
    int exit_signal;
} Tui;

// Selects character cells until the terminal reports a graphics protocol.
static GraphicsConfig choose_graphics_config(Tui *tui)
{
    Terminal *terminal = &tui->terminal;
    const GraphicsProtocol requested = tui->session->app.settings.display.graphics;
    const bool forced = requested == GRAPHICS_KITTY || requested == GRAPHICS_SIXEL;
    const bool may_query = terminal->supports_queries && terminal->colour_count > 0;
    TerminalFlowControl *flow = &tui->flow;
    if (!flow->queried && (forced || (requested == GRAPHICS_AUTO && may_query)))
        flow_control_query_capabilities(flow, requested != GRAPHICS_SIXEL);

    // The terminal's reply takes precedence over the kernel's cell size, which ssh may report
    // incorrectly.
    GraphicsConfig config = {.cell_size =
                                 flow->cell_size.x > 0 ? flow->cell_size : terminal_get_cell_size(),
                             .register_count = flow->register_count,
                             .theme = tui->session->app.theme};
    // kitty scales images to their cells, but sixel requires a known cell size.
    const GraphicsProtocol supported = flow->kitty                             ? GRAPHICS_KITTY
                                       : flow->sixel && config.cell_size.x > 0 ? GRAPHICS_SIXEL
                                                                               : GRAPHICS_AUTO;
    config.cell_size = config.cell_size.x > 0 ? config.cell_size : (Point){10, 20};
    if (forced || tui->session->pixel_protocol == GRAPHICS_AUTO)
        tui->session->pixel_protocol = forced ? requested : supported;
    config.protocol = requested != GRAPHICS_AUTO   ? requested
                      : supported != GRAPHICS_AUTO ? supported
                                                   : GRAPHICS_CELLS;
    if (!terminal->unicode)
        config.protocol = GRAPHICS_CELLS;
    if (supported != GRAPHICS_AUTO)
        terminal_assume_256_colours(terminal);
    config.theme.colours[COLOUR_BACKGROUND] =
        terminal_quantize_colour(terminal, config.theme.colours[COLOUR_BACKGROUND]);
    config.theme.journal_style = false;
    return config;
}

static void invalidate_screen(Tui *tui)
{
    terminal_images_remove_all(&tui->images);
    terminal_invalidate_screen();
}

static bool is_exit_signal(int signal_number)
{
    return signal_number && signal_number != SIGTSTP && signal_number != SIGCONT &&
           signal_number != SIGWINCH;
}

// Discards input until no reply is pending, so that none reaches the shell. A terminating signal
// such as Ctrl-C ends the wait; an earlier SIGTERM or SIGHUP shortens it.
static void drain_replies(Tui *tui)
{
    TerminalFlowControl *flow = &tui->flow;
    const double deadline = flow_control_get_shutdown_deadline(
        flow, tui->exit_signal == SIGTERM || tui->exit_signal == SIGHUP);
    while (flow->pending_count > 0 && clock_get_seconds() < deadline) {
        struct pollfd sources[] = {{STDIN_FILENO, POLLIN, 0},
                                   {tui->signals.wakeup_pipe.read_fd, POLLIN, 0}};
        wait_until_ready(sources, COUNT_OF(sources), deadline - clock_get_seconds());
        const int signal_number = signals_read_next(&tui->signals);
        char byte = 0;
        Event events[2];
        if (is_exit_signal(signal_number)) {
            tui->exit_signal =
                tui->exit_signal || tui->session->quit ? tui->exit_signal : signal_number;
            return;
        }
        if (!sources[0].revents)
            continue;
        if (read(STDIN_FILENO, &byte, 1) != 1)
            return;
        flow_control_configure_decoder(flow, &tui->decoder);
        for (int e = 0, count = decoder_feed_byte(&tui->decoder, byte, events); e < count; e++)
            flow_control_handle_event(flow, &events[e]);
    }
}

// Removes the images and drains pending replies before control returns to the shell.
static void release_terminal(Tui *tui)
{
    const bool used = tui->images.has_output;
    terminal_images_remove_all(&tui->images);
    if (used)
        terminal_clear_screen();
    drain_replies(tui);
}

static void draw_frame(Tui *tui)
{
    Session *session = tui->session;
    const Terminal *terminal = &tui->terminal;
    const GraphicsConfig config = choose_graphics_config(tui);
    const Box size = terminal_update_size();
    const GlyphChoice choice = session->app.settings.display.glyphs;
    DisplayList *list = &tui->list;
    list->width = size.width;
    list->height = size.height;
    list->glyphs = choice == GLYPH_CHOICE_AUTO || !terminal->unicode
                       ? terminal->glyphs
                       : (Glyphs)(choice - GLYPH_CHOICE_BRAILLE);
    if (session->overlay.kind == OVERLAY_HELP)
        session->overlay.position =
            min_int(session->overlay.position, view_get_help_scroll_limit(list));
    list->profile_id = config.protocol == GRAPHICS_CELLS ? PROFILE_CELLS : PROFILE_PIXELS;
    view_build_display_list(list, session);
    tui->primary_finished = app_has_result(&session->app, RESULT_PRIMARY_RUN);
    if (terminal_images_update_layout(&tui->images, list, &config))
        terminal_invalidate_screen();
    tui->canvas.has_background_colours = terminal->colour_count >= 256;
    if (canvas_render_list(&tui->canvas, list))
        terminal_draw_canvas(terminal, &tui->canvas, &session->app.theme, !tui->images.has_output);
}

static void handle_event(Tui *tui, const Event *event)
{
    flow_control_handle_event(&tui->flow, event);
    if (event->kind == EVENT_KEY && string_equals(event->key, "Ctrl-L"))
        invalidate_screen(tui);
    else if (event->kind == EVENT_KEY)
        session_handle_key(tui->session, event->key);
    else if (event->kind == EVENT_PASTE)
        session_handle_paste(tui->session, event->key);
    else if (event->kind == EVENT_MOUSE)
        mouse_handle_event(&tui->mouse, tui->session, &tui->list, event->action,
                           (Point){event->x + 0.5, event->y + 0.5});
}

// Handles all available input before any computation, so repeated keys do not accumulate. Returns
// whether a redraw is required, which is false for flow-control acknowledgements.
static bool read_input(Tui *tui)
{
    char bytes[4096];
    const ssize_t count = read(STDIN_FILENO, bytes, sizeof bytes);
    bool needs_redraw = false;
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN))
        tui->exit_signal = SIGHUP;
    tui->input_time = clock_get_seconds();
    for (ssize_t i = 0; i < count; i++) {
        Event events[2];
        flow_control_configure_decoder(&tui->flow, &tui->decoder);
        for (int e = 0, event_count = decoder_feed_byte(&tui->decoder, bytes[i], events);
             e < event_count; e++) {
            needs_redraw |=
                events[e].kind != EVENT_ATTRIBUTES || tui->list.profile_id == PROFILE_CELLS;
            if (tui->session->quit)
                flow_control_handle_event(&tui->flow, &events[e]);
            else
                handle_event(tui, &events[e]);
        }
    }
    return needs_redraw || tui->exit_signal;
}

static void read_signals(Tui *tui)
{
    for (int signal_number = signals_read_next(&tui->signals); signal_number;
         signal_number = signals_read_next(&tui->signals)) {
        if (signal_number == SIGTSTP) {
            release_terminal(tui);
            if (tui->exit_signal)
                return;
            terminal_suspend(&tui->terminal);
            signal_raise_with_default_action(SIGTSTP);
        }
        if (signal_number == SIGTSTP || signal_number == SIGCONT)
            terminal_resume(&tui->terminal);
        else if (is_exit_signal(signal_number))
            tui->exit_signal = signal_number;
        if (tui->exit_signal)
            return;
        invalidate_screen(tui); // two resizes may have restored the previous size
        flow_control_query_cell_size(&tui->flow);
    }
}

// Sends image data while waiting up to `seconds`. Returns when the frame must be composed again.
static void wait_for_events(Tui *tui, double seconds)
{
    enum { KEYS, SIGNALS, WORKERS };
    AppState *app = &tui->session->app;
    const double next_frame_time = tui->draw_time + frame_seconds;
    double due = fmax(clock_get_seconds() + seconds, next_frame_time);
    for (bool needs_redraw = false; !needs_redraw;) {
        struct pollfd sources[] = {[KEYS] = {STDIN_FILENO, POLLIN, 0},
                                   [SIGNALS] = {tui->signals.wakeup_pipe.read_fd, POLLIN, 0},
                                   [WORKERS] = {tui->wakeup_pipe->read_fd, POLLIN, 0}};
        const double delay = terminal_images_send_updates(&tui->images, &tui->list, &tui->flow);
        const double input_deadline = tui->input_time + decoder_get_timeout(&tui->decoder);
        const double remaining = fmin(fmin(due, input_deadline) - clock_get_seconds(), delay);
        wait_until_ready(sources, COUNT_OF(sources), remaining);
        if (sources[WORKERS].revents) {
            wakeup_pipe_wait(tui->wakeup_pipe, 0);
            session_update(tui->session);
            due = fmin(due, next_frame_time);
            needs_redraw = (!tui->primary_finished && app_has_result(app, RESULT_PRIMARY_RUN)) ||
                           (tui->list.profile_id == PROFILE_CELLS &&
                            run_manager_has_replaced_run_since(&app->run_manager, tui->draw_time));
        }
        needs_redraw |= sources[SIGNALS].revents != 0;
        read_signals(tui);
        if (sources[KEYS].revents & (POLLHUP | POLLERR | POLLNVAL)) {
            tui->exit_signal = SIGHUP;
        } else if (sources[KEYS].revents && !sources[SIGNALS].revents) {
            needs_redraw |= read_input(tui);
        } else if (clock_get_seconds() >= input_deadline) {
            flow_control_configure_decoder(&tui->flow, &tui->decoder);
            const Event event = decoder_flush_input(&tui->decoder);
            handle_event(tui, &event);
            needs_redraw = true;
        }
        // Unless flow control blocks, finish this frame's images before starting the next frame.
        needs_redraw |= tui->exit_signal ||
                        (clock_get_seconds() >= due &&
                         (delay > 0 || clock_get_seconds() >= due + max_frame_delay_seconds));
    }
}

bool tui_run_event_loop(Session *session, const WakeupPipe *wakeup_pipe, int *exit_signal,
                        Error *error)
{
    static const int watched[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH};
    Tui tui = {.session = session, .wakeup_pipe = wakeup_pipe};
    session->timeout_seconds = key_timeout_seconds;
    if (!signals_watch(&tui.signals, watched, COUNT_OF(watched)))
        return FAIL(error, "cannot install signal handlers: %s", strerror(errno));
    const bool opened = terminal_open(&tui.terminal, error);
    while (opened && !session->quit && !tui.exit_signal) {
        session_update(session);
        tui.draw_time = clock_get_seconds();
        double due = app_advance_playback(&session->app, clock_get_seconds());
        figure_poll_export(session, false);
        if (session_is_busy(session) && tui.draw_time < tui.input_time + script_timeout_seconds)
            due = fmin(due, script_timeout_seconds);
        else
            draw_frame(&tui);
        wait_for_events(&tui, due - (clock_get_seconds() - tui.draw_time));
    }
    if (opened)
        release_terminal(&tui);
    terminal_close(&tui.terminal);
    terminal_images_free(&tui.images);
    signals_close(&tui.signals);
    display_list_clear(&tui.list);
    canvas_free_cells(&tui.canvas);
    *exit_signal = tui.exit_signal;
    return opened;
}
