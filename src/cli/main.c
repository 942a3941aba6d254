// The entry point: parses the options, runs a subcommand and shuts down.
#include "options.h"

#include "dlista/commands/session.h"
#include "dlista/export/figure.h"
#include "dlista/numeric/linalg.h"
#include "dlista/platform/signals.h"
#include "dlista/util/platform.h"
#include "dlista/view/view.h"

#include "dlista/platform/system_info.h"
#include <errno.h>
#include <stdlib.h>
#include <string.h>

// Timeout for worker threads to finish their current step; the process then exits without joining.
static const double shutdown_timeout_seconds = 0.25;

static bool run_subcommand(const Options *options, Invocation *invocation)
{
    if (options->help || options->version) {
        if (options->help)
            print_help(options->subcommand);
        else
            puts("dlista " PACKAGE_VERSION);
        return true;
    }
    invocation->options = options;
    invocation->operands = options->operands;
    invocation->operand_count = options->operand_count;
    if (!thread_scheduler_open(&invocation->threads, &invocation->error))
        return false;
    invocation->session =
        session_create(view_get_table(), &invocation->threads.scheduler, &invocation->error);
    if (!invocation->session)
        return false;
    invocation->app = &invocation->session->app;
    invocation->session->timeout_seconds = INFINITY;
    invocation->session->write_figure = figure_start_export;
    if (!add_external_methods(invocation) ||
        !options_apply(options, invocation->session, &invocation->error) ||
        !check_outputs_differ_from_inputs(invocation))
        return false;
    select_external_methods(invocation);
    if (invocation->app->settings.command_line.output[0] ||
        invocation->app->settings.command_line.figure[0])
        signal(SIGPIPE, SIG_IGN); // write the files even if stdout is closed, as by "| head"
    return options->subcommand->handler(invocation);
}

// Flushes stdout. EPIPE is not an error: the reading process has closed the pipe.
[[nodiscard]] static bool flush_stdout(Error *error)
{
    errno = 0;
    const bool failed = ferror(stdout);
    if (failed)
        putchar('\n'); // retry the write to set errno
    return (fflush(stdout) == 0 && !failed) || errno == EPIPE ||
           FAIL(error, "standard output: %s", strerror(errno ? errno : EIO));
}

int main(int argument_count, char **arguments)
{
    Options options;
    Invocation invocation = {0};
    linalg_use_one_thread();
    system_retain_freed_memory();
    signal(SIGXFSZ, SIG_IGN); // report the file size limit as a write error
    const bool succeeded = options_parse(&options, argument_count, arguments, &invocation.error) &&
                           run_subcommand(&options, &invocation) &&
                           (invocation.exit_signal == SIGHUP || flush_stdout(&invocation.error));
    const int status =
        succeeded ? EXIT_SUCCESS : max_int((int)invocation.error.kind, ERROR_FAILURE);
    if (!succeeded)
        log_message("%s", invocation.error.text);
    const bool halted = !invocation.app ||
                        thread_scheduler_cancel_all(&invocation.threads, shutdown_timeout_seconds);
    for (int i = 0; i < invocation.external_method_count; i++)
        if (method_is_external(&invocation.external_methods[i].method))
            process_pool_stop_idle_processes(&invocation.external_methods[i].process_pool);
    if (invocation.exit_signal)
        signal_raise_with_default_action(invocation.exit_signal);
    if (!halted)
        _Exit(status);
    session_destroy(invocation.session);
    for (int i = 0; i < invocation.external_method_count; i++)
        external_method_destroy(&invocation.external_methods[i]);
    free(invocation.external_methods);
    arena_free(options.arena);
    return status;
}
