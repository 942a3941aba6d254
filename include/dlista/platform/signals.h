// Delivers signals as bytes on a pipe, so that an event loop can poll for them without a global
// flag.
#ifndef DLISTA_PLATFORM_SIGNALS_H
#define DLISTA_PLATFORM_SIGNALS_H

#include "dlista/platform/wakeup_pipe.h"
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

typedef struct {
    WakeupPipe wakeup_pipe;
    sigset_t set;
    pthread_t thread;
    atomic_bool is_closing;
} Signals;

// Starts forwarding the signals in `numbers` to the pipe. Must be called before any thread starts.
// Ignored signals other than SIGINT stay ignored. Sets errno on failure.
bool signals_watch(Signals *signals, const int *numbers, int count);
// Returns the number of the next pending signal, or 0, without blocking.
int signals_read_next(const Signals *signals);
// Stops forwarding, closes the pipe and restores the default actions.
void signals_close(Signals *signals);

// State for deferring SIGINT, SIGTERM, SIGHUP and SIGQUIT during a critical section.
constexpr int TERMINATION_SIGNAL_COUNT = 4;
typedef struct {
    struct sigaction previous_actions[TERMINATION_SIGNAL_COUNT];
    sigset_t blocked;
} DeferredSignals;

// Blocks the termination signals until signals_restore().
DeferredSignals signals_defer(void);
// Restores the previous actions and delivers any deferred signal. Idempotent.
void signals_restore(DeferredSignals *deferred);

// Raises signal `number` with its default action. Returns only if that action is stop or ignore.
void signal_raise_with_default_action(int number);

#endif
