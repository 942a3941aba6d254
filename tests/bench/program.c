// Benchmarks the dlista binary on a fake terminal.
#include "process.h"

#include "dlista/experiment/scene_source.h"
#include "dlista/io/mat_variables.h"
#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

// Returns NAN on macOS, which cannot read another process's CPU clock.
static double get_cpu_seconds(const FakeTerminal *child)
{
#if _POSIX_CPUTIME >= 0
    clockid_t clock;
    struct timespec used;
    if (clock_getcpuclockid(child->pid, &clock) == 0 && clock_gettime(clock, &used) == 0)
        return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
#endif
    (void)child;
    return NAN;
}

static double time_first_frame(const char *program, const char *flags)
{
    FakeTerminal *child = launch_program(program, flags);
    const double seconds = time_response(child, "", "objective");
    quit_program(child);
    return seconds;
}

static void bench_keys(const char *program)
{
    static const char *const keys[] = {"A", "M", "D", "a", "m", "d", "a", "m", "d"};
    double times[COUNT_OF(keys)];
    for (int i = 0; i < 5; i++)
        times[i] = time_first_frame(program, "--paused");
    report_measurement("first frame", 1e3 * compute_median(times, 5), "ms", UPPER_BOUND, 150);

    FakeTerminal *child = launch_program(program, "--at 50");
    report_measurement("all three methods finished on screen", read_until_idle(child, 1, 30).last,
                       "s", UPPER_BOUND, 2);
    for (int i = 0; i < COUNT_OF(keys); i++) {
        fake_terminal_send_keys(child, keys[i]);
        times[i] = read_until_idle(child, 0.3, 5).last;
    }
    report_measurement("alpha, mu or delta key, until output stops",
                       1e3 * compute_median(times, COUNT_OF(keys)), "ms", UPPER_BOUND, 50);
    const double before = get_cpu_seconds(child);
    read_until_idle(child, 2, 2);
    report_measurement("paused", 100 * (get_cpu_seconds(child) - before) / 2, "% core", UPPER_BOUND,
                       1);
    report_measurement("memory", quit_program(child).megabytes, "MB", UPPER_BOUND, 100);

    child = launch_program(program, "--at 50 --view map");
    read_until_idle(child, 0.3, 0.3);
    for (int i = 0; i < COUNT_OF(keys); i++) {
        read_until_idle(child, 0.015, 0.05);
        fake_terminal_send_keys(child, i % 2 ? "\033[A" : "\033[B");
        times[i] = read_until_idle(child, 0.015, 0.05).first;
    }
    report_measurement("key latency during map computation",
                       1e3 * compute_median(times, COUNT_OF(keys)), "ms", UPPER_BOUND, 100);
    quit_program(child);
}

static void bench_snr_key(const char *program)
{
    const KeyLatency latency = time_keys(
        launch_with_caption(program, "--at 50 --threads 2", "{objective dl-ista}"), "S", "s", 0.8);
    report_measurement("SNR key, to DL-ISTA's plane and curves", 1e3 * latency.caption_seconds,
                       "ms", UPPER_BOUND, 60);
    report_measurement("    to all methods' planes and curves", 1e3 * latency.idle_seconds, "ms",
                       UPPER_BOUND, 200);
}

// Prints, for page.js, the milliseconds from a press of either of two `keys` to DL-ISTA's finished
// run.
void bench_key_response(const char *program, const char *keys)
{
    const KeyLatency latency =
        time_keys(launch_with_caption(program, "--at 100 --threads 2", "{objective dl-ista}"),
                  (char[]){keys[0], '\0'}, (char[]){keys[1], '\0'}, 0.8);
    printf("%g\n", 1e3 * latency.caption_seconds);
}

// Simulates key repeat at 30 Hz. Changes the setting from its default and back, twice.
static void bench_key_repeat(const char *program, const char *label, const char *away,
                             const char *back)
{
    constexpr int RATE = 30;
    constexpr int SECONDS = 2;
    FakeTerminal *child =
        launch_with_caption(program, "--at 50 --threads 2", "{objective dl-ista}");
    read_until_idle(child, 0.8, 30);
    ShortString shown = read_caption(child);
    int frame_count = 0;
    const double start = clock_get_seconds();
    for (int press = 0; press < RATE * SECONDS; press++) {
        fake_terminal_send_keys(child, press / (RATE / 2) % 2 ? back : away);
        for (double left; (left = start + (press + 1.0) / RATE - clock_get_seconds()) > 0;) {
            fake_terminal_read_output(child, left);
            frame_count += !string_equals(read_caption(child).text, shown.text);
            shown = read_caption(child);
        }
    }
    report_measurement(short_string_format("%s key repeat, frame rate", label).text,
                       (double)frame_count / SECONDS, "fps", LOWER_BOUND, 15);
    quit_program(child);
}

// $OWN is the command for --own, and must not contain spaces.
static void bench_external_method(const char *program)
{
    char flags[512];
    double standalone_times[5];
    if (!getenv("OWN"))
        return;
    run_program(program, "scene bench-task.mat");
    for (int i = 0; i < COUNT_OF(standalone_times); i++)
        standalone_times[i] = run_program(getenv("OWN"), "bench-task.mat bench-run.mat").seconds;
    const bool works = unlink("bench-run.mat") == 0;
    unlink("bench-task.mat");
    if (!works) {
        printf("OWN=%s wrote no result file\n", getenv("OWN"));
        return;
    }
    if (!STRING_FORMAT(flags, "--at 50 --own %s", getenv("OWN"))) {
        printf("the flags with OWN=%s exceed %zu bytes\n", getenv("OWN"), sizeof flags - 1);
        return;
    }
    const double external_seconds = compute_median(standalone_times, COUNT_OF(standalone_times));
    const KeyLatency latency = time_keys(launch_with_caption(program, flags, "{objective own}"),
                                         "A", "a", 2 * external_seconds);
    report_measurement("the NumPy example, standalone", external_seconds, "s", UPPER_BOUND, 0);
    report_measurement("    additional key-to-curve latency with --own",
                       latency.caption_seconds - external_seconds, "s", UPPER_BOUND, 0.2);
}

void bench_latency(const char *program)
{
    bench_keys(program);
    bench_snr_key(program);
    bench_key_repeat(program, "SNR", "s", "S");
    bench_key_repeat(program, "mu", "m", "M");
    bench_external_method(program);
}

static void bench_other_scene(const char *program, const char *scene)
{
    char flags[64];
    double times[5];
    LABEL_FORMAT(flags, "--at 50 %s", scene);
    for (int i = 0; i < COUNT_OF(times); i++)
        times[i] = time_first_frame(program, flags);
    report_measurement(short_string_format("%s: first frame", scene).text,
                       1e3 * compute_median(times, COUNT_OF(times)), "ms", UPPER_BOUND, 150);
    FakeTerminal *child = launch_program(program, flags);
    read_until_idle(child, 0.5, 1);
    for (int i = 0; i < COUNT_OF(times); i++) {
        fake_terminal_send_keys(child, i % 2 ? "s" : "S");
        times[i] = read_until_idle(child, 0.2, 0.3).first;
    }
    report_measurement("    key latency", 1e3 * compute_median(times, COUNT_OF(times)), "ms",
                       UPPER_BOUND, 100);
    quit_program(child);
}

// With images, the frame count is the largest number of images drawn at one cell.
static void bench_frames(const char *program, const char *label, const char *flags,
                         FakeTerminalConfig config, double min_rate, double max_cost)
{
    char text[128];
    LABEL_FORMAT(text, "--paused --speed 30 --iterations 300%s", flags);
    FakeTerminal *child = fake_terminal_launch_program(program, text, config);
    read_until_idle(child, 1, 30);
    fake_terminal_send_keys(child, " ");
    // Skip the response to the key; the first frame follows one period later.
    read_until_idle(child, 1, 0.5);
    const double before = get_cpu_seconds(child);
    memset(child->cell_image_counts, 0, sizeof child->cell_image_counts);
    const OutputTiming output = read_until_idle(child, 1, 4);
    int frame_count = 0;
    for (int i = 0; i < SCREEN_ROW_COUNT * SCREEN_COLUMN_COUNT; i++)
        frame_count =
            max_int(frame_count,
                    child->cell_image_counts[i / SCREEN_COLUMN_COUNT][i % SCREEN_COLUMN_COUNT]);
    LABEL_FORMAT(text, "playing in %s", label);
    report_measurement(text, round((frame_count ? frame_count : output.burst_count) / output.last),
                       "fps", LOWER_BOUND, min_rate);
    report_measurement("    CPU usage", 100 * (get_cpu_seconds(child) - before) / output.last,
                       "% core", UPPER_BOUND, max_cost);

    double times[9];
    for (int i = 0; i < COUNT_OF(times); i++) {
        read_until_idle(child, 1, 0.11);
        times[i] = time_response(child, ":@", "@");
        fake_terminal_send_keys(child, "\x15\r");
    }
    report_measurement("    key latency during playback",
                       1e3 * compute_median(times, COUNT_OF(times)), "ms", UPPER_BOUND, 50);
    fake_terminal_send_keys(child, " ");
    read_until_idle(child, 0.5, 5);
    const size_t received = child->received_size;
    read_until_idle(child, 1, 1);
    report_measurement("    sent while paused", (double)(child->received_size - received), "bytes",
                       UPPER_BOUND, 0.5);
    quit_program(child);
}

// $LOOP_SECONDS overrides the default duration of 300 s.
void bench_loop_memory(const char *program)
{
    double seconds = 300;
    double megabytes[2] = {0};
    if (getenv("LOOP_SECONDS"))
        number_parse(getenv("LOOP_SECONDS"), &seconds);
    for (int i = 0; i < 2 && seconds > 0; i++) {
        FakeTerminal *child = fake_terminal_launch_program(
            program, "--loop --speed 30",
            (FakeTerminalConfig){.kitty = true, .skip_decoding = true});
        read_until_idle(child, 5, i ? seconds : 10);
        megabytes[i] = quit_program(child).megabytes;
    }
    if (seconds > 0)
        report_measurement(
            short_string_format("memory after %g s of --loop, against 10 s", seconds).text,
            megabytes[1] / megabytes[0], "times", UPPER_BOUND, 1.05);
}

// Writes simulated channels, so that the workload equals that of a simulated sweep.
static bool write_trial_channels(const char *path, int trial_count)
{
    Settings settings = {0};
    SceneSource source = {0};
    Arena arena = {0};
    Error error;
    settings_reset(&settings, GROUP_ALL);
    const size_t size = get_matrix_offset(0, DEFAULT_USERS, DEFAULT_ANTENNAS);
    double complex *h = ARENA_NEW(&arena, double complex, size *(size_t)trial_count);
    bool made = h && source_apply_settings(&source, &settings.experiment.scene, &error);
    for (int trial = 0; made && trial < trial_count; trial++) {
        Scene *scene =
            source_create_trial_scene(&source, trial, &(DefaultHyperparameters){0}, &error);
        if ((made = scene != nullptr))
            split_matrix_store(&scene->channel, h + size * (size_t)trial);
        scene_unref(scene);
    }
    MatVariableList list = mat_list_create(&arena, 1);
    mat_add_complex(&list, "H", DEFAULT_ANTENNAS, DEFAULT_USERS * trial_count, made ? h : nullptr,
                    1);
    mat_reshape_last_variable(&list, DEFAULT_USERS, trial_count, false);
    made = made && mat_list_write(&list, path, &error);
    source_unref(&source);
    arena_free(arena);
    return made;
}

static void bench_trial_input(const char *program)
{
    const double read =
        write_trial_channels("stack.mat", 2000)
            ? run_program(program, "sweep --methods dl-ista --input stack.mat --axes m,k,t").seconds
            : NAN;
    remove("stack.mat");
    report_measurement("2000 trials from a stack, against simulated ones",
                       read / run_program(program, "sweep --methods dl-ista --trials 2000").seconds,
                       "times", UPPER_BOUND, 1.2);
}

// Compares CPU times. The reference sweep has per-user supports and fixed step sizes.
static void bench_paper_figure(const char *program)
{
    const Usage preset = run_program(program, "sweep --preset paper --vary snr --trials 10");
    const Usage reference = run_program(program, "sweep --mu 1x --vary snr --trials 10");
    report_measurement("the paper's SNR figure, against per-user supports",
                       preset.cpu_seconds / reference.cpu_seconds, "times", UPPER_BOUND, 1.5);
}

// The ring's grid is a dense matrix. The whole command also searches for better DL-ISTA settings.
static void bench_ring(const char *program)
{
    const Usage ring = run_program(program, "run --array ring --antennas 128 --methods cp-sbl");
    const Usage line = run_program(program, "run --methods cp-sbl");
    const Usage command = run_program(program, "run --array ring --antennas 128");
    report_measurement("CP-SBL on a ring of 128, CPU time", ring.cpu_seconds, "s", UPPER_BOUND, 5);
    report_measurement("    against the default line", ring.cpu_seconds / line.cpu_seconds, "times",
                       UPPER_BOUND, 0);
    report_measurement("    with the default methods", command.cpu_seconds, "s", UPPER_BOUND, 0);
}

void bench_program(const char *program)
{
    bench_other_scene(program, "--array 16x16");
    bench_other_scene(program, "--measurements 128");
    bench_frames(program, "cells, with the landscape", " --landscape",
                 (FakeTerminalConfig){.defer_replies = true}, 30, 50);
    bench_frames(program, "kitty's pixels", "",
                 (FakeTerminalConfig){.kitty = true, .skip_decoding = true}, 30, 100);
    bench_frames(program, "sixel", "", (FakeTerminalConfig){.sixel = true, .skip_decoding = true},
                 15, 100);
    bench_frames(program, "kitty's pixels, with the landscape", " --landscape",
                 (FakeTerminalConfig){.kitty = true, .skip_decoding = true}, 0, 0);
    report_measurement("the map", run_program(program, "map --threads 2").seconds, "s", UPPER_BOUND,
                       10);

    const Usage one = run_program(program, "sweep --vary snr --values 10 --trials 12 --threads 1");
    const Usage two = run_program(program, "sweep --vary snr --values 10 --trials 12 --threads 2");
    const Usage few = run_program(
        program, "sweep --vary snr --antennas 32 --methods dl-ista,p-omp --trials 10 --threads 2");
    const Usage many = run_program(
        program, "sweep --vary snr --antennas 32 --methods dl-ista,p-omp --trials 500 --threads 2");
    report_measurement("a sweep on two threads against one", one.seconds / two.seconds, "times",
                       LOWER_BOUND, 1.7);
    report_measurement("a sweep's memory with 50 times the trials", many.megabytes / few.megabytes,
                       "times", UPPER_BOUND, 1.05);
    bench_trial_input(program);
    bench_paper_figure(program);
    bench_ring(program);
    report_measurement("memory at 64x64",
                       run_program(program, "run --array 64x64 --methods dl-ista").megabytes, "MB",
                       UPPER_BOUND, 1000);
    const Usage large = run_program(program, "run --antennas 4096");
    report_measurement("the default methods at M = 4096", large.seconds, "s", UPPER_BOUND, 0);
    report_measurement("    in", large.megabytes, "MB", UPPER_BOUND, 1000);
}
