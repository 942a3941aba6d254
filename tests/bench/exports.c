// Benchmarks the time and file size of figure exports.
#include "../support/fake_terminal.h"
#include "bench.h"

#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    const char *label, *flags, *file;
    double seconds, megabytes; // upper limits, or 0 for no target
} ExportCase;

static void bench_export(const char *program, const ExportCase *export)
{
    char flags[128];
    struct stat file;
    LABEL_FORMAT(flags, "--figure %s%s", export->file, export->flags);
    unlink(export->file);
    FakeTerminal *child = fake_terminal_launch_program(program, flags, (FakeTerminalConfig){0});
    while (!child->exited)
        fake_terminal_read_output(child, 0.002);
    const double seconds = clock_get_seconds() - child->start_time;
    waitpid(child->pid, nullptr, 0);
    fake_terminal_destroy(child);
    if (stat(export->file, &file) != 0) {
        printf("%s: the output file was not written\n", export->label);
        return;
    }
    report_measurement(export->label, seconds, "s", UPPER_BOUND, export->seconds);
    report_measurement("    file size", (double)file.st_size / 1e6, "MB", UPPER_BOUND,
                       export->megabytes);
    unlink(export->file);
}

void bench_exports(const char *program)
{
    static const ExportCase exports[] = {
        {"a GIF of 100 iterations", "", "bench.gif", 10, 0},
        {"a video of 100 iterations at 1280x720", " --size 1280x720", "bench.mp4", 5, 0},
        {"the default run as a replay", " --replay", "bench.html", 5, 5},
        {"the tour as a replay", " tour --replay", "bench.html", 0, 25},
        {"the tour as a handout", " tour", "bench.pdf", 0, 0},
    };
    for (int i = 0; i < COUNT_OF(exports); i++)
        bench_export(program, &exports[i]);
}
