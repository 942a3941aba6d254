// Benchmarks of update rules, the tuner and the map over many scenes.
#include "process.h"

#include <stdio.h>
#include <stdlib.h>

// Writes `commands` to bench.dlista, because flags cannot contain spaces here.
static void write_script(const char *commands)
{
    FILE *file = fopen("bench.dlista", "w");
    if (!file || fputs(commands, file) < 0 || fclose(file) != 0)
        abort();
}

// The typed rules are equivalent to the defaults, but differ enough to be evaluated.
static void bench_typed_rules(const char *program)
{
    static const char sweep[] =
        "sweep --methods dl-ista --trials 40 --threads 1 --script bench.dlista";
    double ratios[5];
    for (int i = 0; i < COUNT_OF(ratios); i++) {
        write_script("mu 1x\n");
        const double default_seconds = run_program(program, sweep).cpu_seconds;
        write_script("alpha 1x*(t > 0)\nmu 1x*(t > 0)\ndelta 1x*(t > 0)\nbeta 0.7*(t < 0)\n"
                     "threshold max(b - gamma/(1 + 0*g/sigma), 0)\n"
                     "atom-update clamp(delta*newton, -1e300, 1e300)\n");
        ratios[i] = run_program(program, sweep).cpu_seconds / default_seconds;
    }
    remove("bench.dlista");
    report_measurement("six typed rules, against the default rules",
                       compute_median(ratios, COUNT_OF(ratios)), "times", UPPER_BOUND, 1.25);
}

static double time_edit(const char *program, const char *change, const char *revert)
{
    return time_keys(launch_with_caption(program, "--at 50 --threads 2 --mu 1x --view algorithm",
                                         "{objective dl-ista}"),
                     change, revert, 0.4)
        .caption_seconds;
}

// Returns the median time from the key ":" to the echo of the next character.
static double time_prompt(const char *program, const char *command)
{
    FakeTerminal *child = launch_program(program, "--at 50 --threads 2 --trials 1000");
    double times[21];
    read_until_idle(child, 0.5, 30);
    fake_terminal_send_keys(child, command);
    for (int i = 0; i < COUNT_OF(times); i++) {
        read_until_idle(child, 0.11, 0.11);
        times[i] = time_response(child, ":@", "@");
        fake_terminal_send_keys(child, "\x15\r");
    }
    quit_program(child);
    return compute_median(times, COUNT_OF(times));
}

void bench_tuning(const char *program)
{
    bench_typed_rules(program);
    report_measurement("Enter after a typed threshold, against a mu key",
                       time_edit(program, ":threshold garrote\r", ":threshold max(b-2*gamma,0)\r") /
                           time_edit(program, "M", "m"),
                       "times", UPPER_BOUND, 1.25);
    report_measurement(
        "tune, against a sweep of 100 trials",
        run_program(program, "tune --threads 2").seconds /
            run_program(program, "sweep --methods dl-ista --trials 100 --threads 2").seconds,
        "times", UPPER_BOUND, 60);
    const Usage one = run_program(program, "map --antennas 64");
    const Usage many = run_program(program, "map --antennas 64 --trials 20");
    report_measurement("a map of 20 scenes, against one", many.cpu_seconds / one.cpu_seconds,
                       "times", UPPER_BOUND, 20);
    report_measurement("    memory", many.megabytes / one.megabytes, "times", UPPER_BOUND, 1.05);
    report_measurement("key latency during tune, against idle",
                       time_prompt(program, ":tune\r") / time_prompt(program, ""), "times",
                       UPPER_BOUND, 1.5);
    const double map_seconds = time_prompt(program, "3");
    report_measurement("key latency during the map", 1e3 * map_seconds, "ms", UPPER_BOUND, 33);
    report_measurement("    against a map of one scene", map_seconds / time_prompt(program, "3k"),
                       "times", UPPER_BOUND, 1.5);
}
