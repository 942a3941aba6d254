// Signal forwarding through a sigwait() thread, and deferral of termination signals.
#include "dlista/platform/signals.h"

#include <errno.h>
#include <unistd.h>

// Wakes the forwarding thread so that it can return. pthread_cancel() would leave poisoned stack
// frames, which GCC's AddressSanitizer reports. SIGURG is otherwise unused, and a spurious SIGURG
// has no effect.
constexpr int WAKEUP_SIGNAL = SIGURG;

// OpenBLAS starts threads before main(), so they do not inherit the signal mask. This handler
// blocks the signal in the receiving thread on return, and resends it to the process.
static void resend_signal(int number, siginfo_t *info, void *context)
{
    (void)info;
    sigaddset(&((ucontext_t *)context)->uc_sigmask, number);
    kill(getpid(), number);
}

static void block_signal(int number, sigset_t *blocked)
{
    struct sigaction action = {.sa_flags = SA_SIGINFO | SA_RESTART};
    action.sa_sigaction = resend_signal;
    sigaddset(blocked, number);
    pthread_sigmask(SIG_BLOCK, blocked, nullptr);
    sigaction(number, &action, nullptr);
}

static void *forward_signals(void *argument)
{
    const Signals *signals = argument;
    for (int number = 0; sigwait(&signals->set, &number) == 0;) {
        if (number == WAKEUP_SIGNAL && signals->is_closing)
            break;
        const char byte = (char)number;
        const ssize_t written =
            number == WAKEUP_SIGNAL ? 0 : write(signals->wakeup_pipe.write_fd, &byte, 1);
        (void)written;
    }
    return nullptr;
}

bool signals_watch(Signals *signals, const int *numbers, int count)
{
    if (!wakeup_pipe_open(&signals->wakeup_pipe))
        return false;
    signals->is_closing = false;
    sigemptyset(&signals->set);
    block_signal(WAKEUP_SIGNAL, &signals->set);
    for (int i = 0; i < count; i++) {
        struct sigaction action;
        sigaction(numbers[i], nullptr, &action);
        if (action.sa_handler == SIG_IGN && numbers[i] != SIGINT)
            continue;
        block_signal(numbers[i], &signals->set);
    }
    const int error_number = pthread_create(&signals->thread, nullptr, forward_signals, signals);
    if (!error_number)
        return true;
    wakeup_pipe_close(&signals->wakeup_pipe);
    errno = error_number;
    return false;
}

int signals_read_next(const Signals *signals)
{
    char byte = 0;
    return read(signals->wakeup_pipe.read_fd, &byte, 1) == 1 ? byte : 0;
}

void signals_close(Signals *signals)
{
    signals->is_closing = true;
    pthread_kill(signals->thread, WAKEUP_SIGNAL);
    pthread_join(signals->thread, nullptr);
    wakeup_pipe_close(&signals->wakeup_pipe);
    for (int number = 1; number < 32; number++)
        if (sigismember(&signals->set, number) == 1)
            signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &signals->set, nullptr);
}

static const int termination_signals[TERMINATION_SIGNAL_COUNT] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

// Signals that are watched or ignored do not terminate the process, and are not changed.
DeferredSignals signals_defer(void)
{
    DeferredSignals deferred;
    sigemptyset(&deferred.blocked);
    for (int i = 0; i < TERMINATION_SIGNAL_COUNT; i++) {
        sigaction(termination_signals[i], nullptr, &deferred.previous_actions[i]);
        if (deferred.previous_actions[i].sa_handler == SIG_DFL)
            block_signal(termination_signals[i], &deferred.blocked);
    }
    return deferred;
}

void signals_restore(DeferredSignals *deferred)
{
    for (int i = 0; i < TERMINATION_SIGNAL_COUNT; i++)
        if (sigismember(&deferred->blocked, termination_signals[i]) == 1)
            sigaction(termination_signals[i], &deferred->previous_actions[i], nullptr);
    pthread_sigmask(SIG_UNBLOCK, &deferred->blocked, nullptr);
    sigemptyset(&deferred->blocked);
}

void signal_raise_with_default_action(int number)
{
    const struct sigaction default_action = {.sa_handler = SIG_DFL};
    struct sigaction previous_action;
    sigset_t single_signal;
    sigset_t previous_mask;
    sigemptyset(&single_signal);
    sigaddset(&single_signal, number);
    sigaction(number, &default_action, &previous_action);
    pthread_sigmask(SIG_UNBLOCK, &single_signal, &previous_mask);
    raise(number);
    pthread_sigmask(SIG_SETMASK, &previous_mask, nullptr);
    sigaction(number, &previous_action, nullptr);
}
