// Runs and times the dlista binary on a fake terminal.
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for wait4
#define _DEFAULT_SOURCE
#include "process.h"

#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>

OutputTiming read_until_idle(FakeTerminal *child, double timeout_seconds, double limit)
{
    const double start = clock_get_seconds();
    OutputTiming output = {NAN, NAN, 0};
    while (clock_get_seconds() < start + limit &&
           fake_terminal_read_output(child, timeout_seconds)) {
        const double now = clock_get_seconds() - start;
        output.burst_count += !(now - output.last < 0.01);
        output.first = fmin(output.first, now);
        output.last = now;
    }
    return output;
}

double time_response(FakeTerminal *child, const char *keys, const char *text)
{
    const double start = clock_get_seconds();
    child->text[0] = '\0';
    fake_terminal_send_keys(child, keys);
    while (!strstr(child->text, text) && !child->exited)
        fake_terminal_read_output(child, 0.01);
    return clock_get_seconds() - start;
}

Usage wait_for_exit(FakeTerminal *child)
{
    struct rusage usage;
    while (!child->exited)
        fake_terminal_read_output(child, 0.002);
    const double seconds = clock_get_seconds() - child->start_time;
    wait4(child->pid, nullptr, 0, &usage);
    fake_terminal_destroy(child);
    const double cpu = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                       1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    return (Usage){seconds, cpu, (double)usage.ru_maxrss / 1e3};
}

Usage quit_program(FakeTerminal *child)
{
    fake_terminal_send_keys(child, "q");
    return wait_for_exit(child);
}

FakeTerminal *launch_program(const char *program, const char *flags)
{
    return fake_terminal_launch_program(program, flags, (FakeTerminalConfig){0});
}

Usage run_program(const char *program, const char *flags)
{
    return wait_for_exit(launch_program(program, flags));
}

ShortString read_caption(const FakeTerminal *child)
{
    for (int row = 0; row < SCREEN_ROW_COUNT; row++)
        for (int column = 0; column < SCREEN_COLUMN_COUNT; column++)
            if (child->cells[row][column] == '@')
                return short_string_format("%.*s", (int)strcspn(&child->cells[row][column], "$"),
                                           &child->cells[row][column]);
    return (ShortString){""};
}

FakeTerminal *launch_with_caption(const char *program, const char *flags, const char *caption)
{
    FakeTerminal *child = launch_program(program, flags);
    fake_terminal_send_keys(child, ":caption @");
    fake_terminal_send_keys(child, caption);
    fake_terminal_send_keys(child, "$\r");
    return child;
}

KeyLatency time_keys(FakeTerminal *child, const char *up, const char *down, double timeout_seconds)
{
    ShortString expected[2];
    double caption_seconds[9];
    double idle_seconds[COUNT_OF(caption_seconds)];
    for (int i = -2; i < COUNT_OF(caption_seconds); i++) {
        const char *keys = i % 2 ? down : up;
        const int prefix_length = (int)strlen(keys) - 1;
        fake_terminal_send_keys(child, short_string_format("%.*s", prefix_length, keys).text);
        read_until_idle(child, timeout_seconds, 30);
        expected[(i + 3) % 2] = read_caption(child);
        const double start = clock_get_seconds();
        fake_terminal_send_keys(child, keys + prefix_length);
        while (i >= 0 && !string_equals(read_caption(child).text, expected[i % 2].text) &&
               fake_terminal_read_output(child, 5))
            continue;
        if (i >= 0) {
            const bool changed = !string_equals(expected[0].text, expected[1].text) &&
                                 string_equals(read_caption(child).text, expected[i % 2].text);
            caption_seconds[i] = changed ? clock_get_seconds() - start : INFINITY;
            idle_seconds[i] =
                caption_seconds[i] + fmax(read_until_idle(child, timeout_seconds, 5).last, 0);
        }
    }
    quit_program(child);
    return (KeyLatency){compute_median(caption_seconds, COUNT_OF(caption_seconds)),
                        compute_median(idle_seconds, COUNT_OF(idle_seconds))};
}
