// Queries the terminal's capabilities, and limits unacknowledged image data to an adaptive window.
#include "flow_control.h"
#include "kitty.h"

#include "dlista/platform/thread.h"
#include "dlista/util/platform.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

// Earlier iTerm2 versions accept kitty images, but discard them or swap their rows and columns.
constexpr int MIN_ITERM2_KITTY_VERSION = 30605;
constexpr int MIN_WINDOW = 2 << 10;
constexpr int INITIAL_WINDOW = 16 << 10;
constexpr int MAX_WINDOW = 1 << 20;
static const double target_queue_seconds = 0.03;   // target queueing delay of image data
static const double timeout_seconds = 1.5;         // timeout for a query reply
static const double shutdown_timeout_seconds = 30; // reply timeout at exit after any reply
static const double retry_seconds = 0.004;

#define QUERY_NAME "\033[>0q"
#define QUERY_CELL_SIZE "\033[16t"
#define QUERY_REGISTERS "\033[?1;1;0S"
#define QUERY_STATUS "\033[5n"

void flow_control_write_bytes(const char *bytes, size_t size)
{
    while (size > 0) {
        const ssize_t written = write(STDOUT_FILENO, bytes, size);
        if (written < 0 && errno != EINTR && errno != EAGAIN)
            return;
        if (written < 0)
            wait_until_ready(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, INFINITY);
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
}

static void send_query(TerminalFlowControl *flow, const char *query)
{
    static const char attributes[] = "\033[c";
    flow_control_write_bytes(query, strlen(query));
    flow_control_write_bytes(attributes, strlen(attributes));
    flow->pending_count++;
    flow->query_time = clock_get_seconds();
    flow->window_filled = flow->sent_size >= flow->window;
    flow->sent_size = 0;
}

void flow_control_query_capabilities(TerminalFlowControl *flow, bool include_kitty)
{
    flow->queried = true;
    flow->window = INITIAL_WINDOW;
    flow->min_round_trip = INFINITY;
    send_query(flow, include_kitty ? QUERY_NAME KITTY_QUERY QUERY_CELL_SIZE QUERY_REGISTERS
                                   : QUERY_CELL_SIZE QUERY_REGISTERS);
}

void flow_control_query_cell_size(TerminalFlowControl *flow)
{
    if (flow->queried)
        send_query(flow, QUERY_CELL_SIZE);
}

// Scales the window by the ratio of the target queueing delay to the measured delay.
static void record_reply(TerminalFlowControl *flow)
{
    const double round_trip = clock_get_seconds() - flow->query_time;
    flow->pending_count = max_int(0, flow->pending_count - 1);
    flow->responsive = flow->has_replied = true;
    if (flow->pending_count > 0)
        return;
    const double queued = round_trip - fmin(flow->min_round_trip, round_trip);
    flow->min_round_trip = fmin(flow->min_round_trip, round_trip);
    if (flow->window_filled)
        flow->window = (size_t)clamp_double(
            (double)flow->window * clamp_double(target_queue_seconds / fmax(queued, 1e-3), 0.25, 2),
            MIN_WINDOW, MAX_WINDOW);
}

void flow_control_handle_event(TerminalFlowControl *flow, const Event *event)
{
    const bool valid_cell_size =
        event->x >= 2 && event->x <= 200 && event->y >= 6 && event->y <= 400;
    flow->kitty_is_broken |= event->kind == EVENT_ITERM2 && event->x < MIN_ITERM2_KITTY_VERSION;
    flow->kitty = (flow->kitty || event->kind == EVENT_KITTY) && !flow->kitty_is_broken;
    if (event->kind == EVENT_STATUS) // only the last query's attributes reply is still pending
        flow->pending_count = min_int(flow->pending_count, 1);
    if (event->kind == EVENT_CELL_SIZE && valid_cell_size)
        flow->cell_size = (Point){event->x, event->y};
    if (event->kind == EVENT_REGISTERS)
        flow->register_count = event->x;
    if (event->kind == EVENT_ATTRIBUTES) {
        flow->sixel = event->x;
        record_reply(flow);
    }
}

void flow_control_configure_decoder(const TerminalFlowControl *flow, Decoder *decoder)
{
    decoder->reply_pending = flow->pending_count > 0;
    decoder->first_reply = !flow->has_replied;
}

double flow_control_get_delay(TerminalFlowControl *flow)
{
    const double remaining = flow->query_time + timeout_seconds - clock_get_seconds();
    if (flow->responsive && flow->pending_count > 0 && remaining > 0)
        return remaining;
    flow->responsive &= flow->pending_count == 0;
    return wait_until_ready(&(struct pollfd){STDOUT_FILENO, POLLOUT, 0}, 1, 0) > 0 ? 0
                                                                                   : retry_seconds;
}

void flow_control_record_bytes(TerminalFlowControl *flow, size_t size)
{
    flow->sent_size += size;
    if (flow->responsive && flow->sent_size >= flow->window)
        send_query(flow, "");
}

// Replies arrive in order, so the status reply proves that earlier missing replies were lost.
double flow_control_get_shutdown_deadline(TerminalFlowControl *flow, bool urgent)
{
    if (flow->pending_count == 0 || !flow->has_replied || urgent)
        return flow->query_time + timeout_seconds;
    send_query(flow, QUERY_STATUS);
    return flow->query_time + shutdown_timeout_seconds;
}
