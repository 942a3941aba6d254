// Runs and times the dlista binary on a fake terminal.
#ifndef DLISTA_TESTS_BENCH_PROCESS_H
#define DLISTA_TESTS_BENCH_PROCESS_H

#include "../support/fake_terminal.h"
#include "bench.h"

#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

typedef struct {
    double seconds, cpu_seconds, megabytes;
} Usage;

typedef struct {
    double first, last; // seconds until the first and the last output
    int burst_count;
} OutputTiming;

typedef struct {
    double caption_seconds,
        idle_seconds; // seconds until the caption changes, and until output stops
} KeyLatency;

// Reads until no output arrives for `timeout_seconds`, or for `limit` seconds in total.
OutputTiming read_until_idle(FakeTerminal *child, double timeout_seconds, double limit);
double time_response(FakeTerminal *child, const char *keys, const char *text);
Usage wait_for_exit(FakeTerminal *child);
Usage quit_program(FakeTerminal *child);
FakeTerminal *launch_program(const char *program, const char *flags);
Usage run_program(const char *program, const char *flags);
// Returns the caption between @ and $, whose values identify the displayed runs.
ShortString read_caption(const FakeTerminal *child);
FakeTerminal *launch_with_caption(const char *program, const char *flags, const char *caption);
// Returns the median latency over alternating presses of the inverse key sequences `up` and `down`,
// from their last byte.
KeyLatency time_keys(FakeTerminal *child, const char *up, const char *down, double timeout_seconds);

#endif
