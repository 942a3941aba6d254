// Starts and stops the signal thread, for tools.test. Exits 0 if SIGTERM was received.
#include "dlista/platform/signals.h"

#include <time.h>
#include <unistd.h>

int main(void)
{
    Signals signals;
    if (!signals_watch(&signals, (int[]){SIGTERM}, 1))
        return 1;
    pthread_kill(signals.thread, SIGURG); // must neither be reported nor stop the thread
    kill(getpid(), SIGTERM);
    int signal_number = 0;
    for (int attempt = 0; !signal_number && attempt < 6000; attempt++) {
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, nullptr);
        signal_number = signals_read_next(&signals);
    }
    signals_close(&signals);
    return signal_number != SIGTERM;
}
