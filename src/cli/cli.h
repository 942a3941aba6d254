// The subcommands and their shared helpers.
#ifndef DLISTA_CLI_CLI_H
#define DLISTA_CLI_CLI_H

#include "dlista/commands/session.h"
#include "dlista/export/figure.h"
#include "dlista/external/external_method.h"

#include "dlista/platform/thread_scheduler.h"
#include <limits.h>
#include <pthread.h>
#include <stdio.h>

typedef struct Options Options;

typedef struct {
    const Options *options;
    ThreadScheduler threads;
    Session *session;
    AppState *app; // &session->app
    char **operands;
    int operand_count;
    ExternalMethod *external_methods; // array of MAX_METHODS elements
    int external_method_count;
    int exit_signal;          // signal that interrupted the work, re-raised at exit; or 0
    char warnings[LINE_SIZE]; // warning text, also displayed in the terminal interface
    Error error;
} Invocation;

typedef struct {
    const char *name, *operands, *help;
    SubcommandMask mask;
    int max_operands;
    bool (*handler)(Invocation *invocation);
} Subcommand;

// Returns the subcommand at `index`, or nullptr past the end. Index 0 is the visualizer.
const Subcommand *subcommand_get_by_index(int index);

// The subcommand handlers. Each returns false with Invocation.error set on failure.
bool cli_run_visualizer(Invocation *invocation);
bool cli_run_lessons(Invocation *invocation);
bool cli_print_runs(Invocation *invocation);
bool cli_print_paths(Invocation *invocation);
bool cli_run_map(Invocation *invocation);
bool cli_run_sweep(Invocation *invocation);
bool cli_tune_methods(Invocation *invocation);
bool cli_merge_shards(Invocation *invocation);
bool cli_write_scene(Invocation *invocation);
bool cli_compare_estimator(Invocation *invocation);

// Registers the methods of --own and --recorded. Call before applying the other flags, so that
// --methods can name them.
bool add_external_methods(Invocation *invocation);
// Appends the external methods to an explicit --methods list. Call after applying the flags.
void select_external_methods(Invocation *invocation);
// Returns the scene and settings as written to an external estimator's input file.
Problem make_external_problem(const Invocation *invocation);
// Binds each --recorded trace to the scene. Call after the scene is built.
bool bind_recorded_runs(Invocation *invocation);

// Prints the usage and options of `subcommand` to stdout.
void print_help(const Subcommand *subcommand);
// Prints one line to stderr, prefixed with the program name.
void log_message(const char *format, ...) PRINTF_LIKE(1, 2);
// Like log_message(), and also appends the text to Invocation.warnings.
void log_warning(Invocation *invocation, const char *format, ...) PRINTF_LIKE(2, 3);

// Logs each of `methods` that shares its support, because the CSV shows only a method's name.
void log_shared_support(const Experiment *experiment, const MethodList *methods);

// Fails if --output or --figure would overwrite an input file.
bool check_outputs_differ_from_inputs(Invocation *invocation);
// Warns about each flag that has no effect, and checks that no output overwrites an input.
bool check_flags(Invocation *invocation);

// Builds the scene in the calling thread, logs a summary of the input files, and checks the flags.
bool load_scene(Invocation *invocation);
// Checks the flags of a command over many scenes, and calls load_scene() if it reads files.
bool load_sweep_input(Invocation *invocation);

typedef enum { TABLE_NONE, TABLE_ITERATIONS, TABLE_PATHS } CsvKind;
// Fails if a required method exceeds the cost limit of a figure. Call before starting any run.
bool check_methods(Invocation *invocation);
// Runs the methods to completion, prints the CSV table of the given kind, and writes --output.
bool run_methods(Invocation *invocation, CsvKind table);

// Writes --figure, if given, at the iteration selected by --at.
bool write_requested_figure(Invocation *invocation);
// Logs the reason if an HTML export falls back to prerendered frames.
void log_replay_fallback(const Invocation *invocation, ExportRequest request);
// Returns whether --figure covers the current view, one lesson, or all lessons.
ExportScope get_export_scope(const Invocation *invocation);

typedef struct {
    Progress progress;
    double start_time, next_print_time; // values of clock_get_seconds()
    bool is_terminal;                   // stderr is a terminal, so the line is redrawn
    bool is_line_open;                  // the last line has no newline yet
} ProgressBar;

// Returns a progress bar that prints to stderr.
ProgressBar progress_bar_create(void);
// Ends the bar's line if it is unterminated.
void progress_bar_close(ProgressBar *bar);

// A thread that reports the progress of another thread on stderr, after an initial delay.
typedef struct {
    const atomic_int *completed_count; // progress counter, or nullptr
    int total_count;
    const char *units;    // unit of the counter, or else the name of the activity
    bool is_long_running; // use the short initial delay even if stderr is not a terminal
    // Private to progress.c.
    ProgressBar bar;
    bool has_printed, is_running;
    WakeupPipe stop_pipe;
    pthread_t thread;
} ProgressThread;

// Starts the reporting thread. The struct must not move until progress_thread_finish().
void progress_thread_start(ProgressThread *reporter);
// Joins the thread, and prints the final line if any progress was printed.
void progress_thread_finish(ProgressThread *reporter);

// Logs the estimated operation count and memory of `plan` if either exceeds its threshold.
void log_cost_estimate(const RunPlan *plan);

// Runs `task` with a progress bar. SIGINT or SIGTERM cancels it and sets Invocation.exit_signal.
bool run_interruptible_task(Invocation *invocation, Task *task, const atomic_int *done, int total,
                            const char *units);

#endif
