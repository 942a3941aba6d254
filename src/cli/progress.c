// Cost estimates and progress bars on standard error.
#include "cli.h"

#include "dlista/platform/signals.h"
#include "dlista/platform/thread.h"
#include "dlista/util/platform.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

constexpr int BAR_WIDTH = 24;
static const double short_delay = 0.5, terminal_period = 0.1, log_delay = 5, log_period = 10;
static const double min_estimate_seconds = 1; // delay before estimating the remaining time
static const double log_threshold_operations = 1e11, log_threshold_bytes = 1e9;

void log_cost_estimate(const RunPlan *plan)
{
    const CostEstimate cost = run_plan_estimate_cost(plan);
    const Grid *grid =
        plan->method->input_flags & READS_GRID ? run_plan_get_data(plan)->geometry->grid : nullptr;
    const double bytes = cost.bytes + (grid ? grid_estimate_bytes(grid) : 0);
    if (cost.operations >= log_threshold_operations || bytes >= log_threshold_bytes)
        log_message("%s requires about %s operations and %s%s", plan->method->title,
                    number_format_rounded(cost.operations, 1).text, format_byte_count(bytes).text,
                    grid ? short_string_format(", on a grid of %d atoms", grid->atom_count).text
                         : "");
}

static ShortString format_time(int done, int total, double elapsed, bool final)
{
    return final ? short_string_format("in %s", format_duration(elapsed).text)
           : done > 0 && elapsed >= min_estimate_seconds
               ? short_string_format("%s left",
                                     format_duration(ceil(elapsed * (total - done) / done)).text)
               : short_string_format("%s elapsed", format_duration(elapsed).text);
}

// If `total` is NONE, prints only the elapsed time.
static void print_bar(const ProgressBar *bar, int done, int total, const char *units, bool final)
{
    const int filled = total > 0 ? (int)((double)BAR_WIDTH * done / total) : BAR_WIDTH;
    const ShortString count =
        total == NONE ? (ShortString){"dlista:"}
                      : short_string_format("[%.*s%*s] %d/%d", filled, "########################",
                                            BAR_WIDTH - filled, "", done, total);
    fprintf(stderr, "%s%s %s  %-*s%s", bar->is_terminal ? "\r" : "", count.text, units,
            bar->is_terminal ? 16 : 0,
            format_time(done, total, clock_get_seconds() - bar->start_time, final).text,
            bar->is_terminal && !final ? "" : "\n");
}

static void update_bar(Progress *progress, int done, int total, const char *units)
{
    ProgressBar *bar = (ProgressBar *)progress;
    const double now = clock_get_seconds();
    if (done == 0 || (done < total && now < bar->next_print_time))
        return;
    print_bar(bar, done, total, units, done == total);
    bar->next_print_time = now + (bar->is_terminal ? terminal_period : log_period);
    bar->is_line_open = bar->is_terminal && done < total;
}

ProgressBar progress_bar_create(void)
{
    return (ProgressBar){.progress = {update_bar},
                         .start_time = clock_get_seconds(),
                         .is_terminal = isatty(STDERR_FILENO)};
}

void progress_bar_close(ProgressBar *bar)
{
    if (bar->is_line_open)
        fputc('\n', stderr);
    bar->is_line_open = false;
}

static void print_thread_progress(const ProgressThread *reporter, bool final)
{
    print_bar(&reporter->bar,
              reporter->completed_count ? min_int(*reporter->completed_count, reporter->total_count)
                                        : 0,
              reporter->completed_count ? reporter->total_count : NONE, reporter->units, final);
}

static void *run_progress_thread(void *argument)
{
    ProgressThread *reporter = argument;
    const bool is_terminal = reporter->bar.is_terminal;
    double wait = is_terminal || reporter->is_long_running ? short_delay : log_delay;
    while (!wakeup_pipe_wait(&reporter->stop_pipe, wait)) {
        print_thread_progress(reporter, false);
        reporter->has_printed = true;
        wait = is_terminal ? terminal_period : log_period;
    }
    return nullptr;
}

// The thread blocks all signals, because the working thread may defer them. If the pipe or the
// thread cannot be created, no progress is reported.
void progress_thread_start(ProgressThread *reporter)
{
    reporter->bar = progress_bar_create();
    if (!wakeup_pipe_open(&reporter->stop_pipe))
        return;
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    reporter->is_running = thread_start(&reporter->thread, run_progress_thread, reporter);
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
    if (!reporter->is_running)
        wakeup_pipe_close(&reporter->stop_pipe);
}

static void join_progress_thread(ProgressThread *reporter)
{
    if (!reporter->is_running)
        return;
    wakeup_pipe_notify(&reporter->stop_pipe);
    pthread_join(reporter->thread, nullptr);
    wakeup_pipe_close(&reporter->stop_pipe);
}

void progress_thread_finish(ProgressThread *reporter)
{
    join_progress_thread(reporter);
    if (reporter->has_printed)
        print_thread_progress(reporter, true);
}

bool run_interruptible_task(Invocation *invocation, Task *task, const atomic_int *done, int total,
                            const char *units)
{
    static const int signal_numbers[] = {SIGINT, SIGTERM};
    const WakeupPipe *wakeup_pipe = &invocation->threads.wakeup_pipe;
    ProgressThread reporter = {
        .completed_count = done, .total_count = total, .units = units, .is_long_running = true};
    Signals signals;
    TaskSlot task_slot = {0};
    if (!signals_watch(&signals, signal_numbers, COUNT_OF(signal_numbers)))
        return FAIL(&invocation->error, "cannot install signal handlers: %s", strerror(errno));
    progress_thread_start(&reporter);
    task_slot_assign(&task_slot, task, &invocation->threads.scheduler);
    for (; !task->finished && !invocation->exit_signal;
         invocation->exit_signal = signals_read_next(&signals)) {
        struct pollfd sources[] = {{wakeup_pipe->read_fd, POLLIN, 0},
                                   {signals.wakeup_pipe.read_fd, POLLIN, 0}};
        poll(sources, COUNT_OF(sources), -1);
        wakeup_pipe_wait(wakeup_pipe, 0);
    }
    task_slot_cancel(&task_slot);
    thread_scheduler_cancel_all(&invocation->threads, INFINITY);
    signals_close(&signals);
    join_progress_thread(&reporter);
    if (reporter.has_printed || *done > 0 || invocation->exit_signal)
        print_thread_progress(&reporter, true);
    if (invocation->exit_signal)
        log_message("interrupted; printing the finished results");
    return true;
}
