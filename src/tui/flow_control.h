// The terminal's reported graphics capabilities, and flow control for image data. No function here
// waits for a reply.
#ifndef DLISTA_TUI_FLOW_CONTROL_H
#define DLISTA_TUI_FLOW_CONTROL_H

#include "dlista/tui/input_decoder.h"

// Zero-initialize before the first query.
typedef struct {
    bool queried, kitty, sixel;
    bool kitty_is_broken; // overrides a reply that reports support
    int register_count;   // sixel colour registers, or 0 if not reported
    Point cell_size;      // last reported cell size in pixels, or 0
    // Every query ends with a device attributes request, which all terminals answer. The reply also
    // acknowledges all earlier output.
    int pending_count;
    double query_time;
    bool has_replied;
    bool responsive;       // no timeout has occurred since the last reply
    double min_round_trip; // minimum round-trip time, in seconds
    size_t window;         // maximum unacknowledged bytes
    size_t sent_size;      // bytes sent since the last query
    bool window_filled;    // the last query followed a full window
} TerminalFlowControl;

// Writes `size` bytes to stdout, blocking as needed. Stops at a write error.
void flow_control_write_bytes(const char *bytes, size_t size);
// Queries sixel support and the cell size, and also kitty support if `include_kitty`.
void flow_control_query_capabilities(TerminalFlowControl *flow, bool include_kitty);
// Queries the cell size again, if the capabilities have been queried.
void flow_control_query_cell_size(TerminalFlowControl *flow);
// Updates `flow` from a reply event; ignores other events.
void flow_control_handle_event(TerminalFlowControl *flow, const Event *event);

// Returns the seconds until more image data may be sent; 0 means now. A reply may shorten the
// delay.
double flow_control_get_delay(TerminalFlowControl *flow);
// Records `size` bytes as sent, and requests an acknowledgement when the window is full.
void flow_control_record_bytes(TerminalFlowControl *flow, size_t size);

// Tells `decoder` which replies are pending.
void flow_control_configure_decoder(const TerminalFlowControl *flow, Decoder *decoder);

// Returns the clock time until which to wait for pending replies before restoring the terminal. The
// timeout is 30 s if the terminal has ever replied and `urgent` is false, else 1.5 s.
double flow_control_get_shutdown_deadline(TerminalFlowControl *flow, bool urgent);

#endif
