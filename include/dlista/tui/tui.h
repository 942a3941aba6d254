// The terminal interface's event loop, which blocks until input, a signal, a worker result or a
// timer.
#ifndef DLISTA_TUI_TUI_H
#define DLISTA_TUI_TUI_H

#include "dlista/commands/session.h"
#include "dlista/platform/wakeup_pipe.h"

// Runs the event loop; `wakeup_pipe` must be that of the session's scheduler. Restores the terminal
// before returning, and stores the terminating signal, or 0, in `exit_signal`.
[[nodiscard]] bool tui_run_event_loop(Session *session, const WakeupPipe *wakeup_pipe,
                                      int *exit_signal, Error *error);

#endif
