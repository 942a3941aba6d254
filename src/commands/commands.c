// The command table, command dispatch, and resumption of pending commands.
#include "dlista/commands/commands.h"

#include "command_handlers.h"
#include "dlista/commands/script.h"
#include "dlista/lesson/lesson_progress.h"
#include <ctype.h>
#include <string.h>

static const Command command_table[] = {
    {"play", "[N]", "play until iteration N", handle_play_command},
    {"pause", "", "pause", handle_pause_command},
    {"toggle", "", "play or pause", handle_toggle_command},
    {"step", "[N]", "step forward", handle_step_command},
    {"back", "[N]", "step back", handle_back_command},
    {"first", "", "go to the first iteration", handle_first_command},
    {"last", "", "go to the last iteration", handle_last_command},
    {"goto", "N", "go to iteration N", handle_goto_command},
    {"restart", "", "start again from iteration 0", handle_restart_command},
    {"faster", "", "play faster", handle_faster_command},
    {"slower", "", "play slower", handle_slower_command},
    {"raise", "NAME", "raise snr by 1 dB, or alpha, mu or delta by 19%", handle_raise_command},
    {"lower", "NAME", "lower snr, alpha, mu or delta by one step", handle_lower_command},
    {"invert", "NAME", "toggle line-search or momentum", handle_invert_command},
    {"defaults", "", "restore SNR, the step settings and the rules", handle_defaults_command},
    {"at", "N NAME VALUE", "change a step setting after iteration N", handle_at_command},
    {"edit", "[RULE]", "edit the selected update rule, or that one", handle_edit_command},
    {"rule", "RULE|next|previous", "select an update rule in the algorithm view",
     handle_rule_command},
    {"keep", "NAME", "keep the focused method's settings as a variant", handle_keep_command},
    {"fix", "", "apply the recommended settings", handle_fix_command},
    {"tune", "[A,B,...]", "search the focused method's settings over many scenes",
     handle_tune_command},
    {"undo", "", "undo the last change", handle_undo_command},
    {"why", "", "the full diagnosis, and 20 more scenes", handle_why_command},
    {"pin", "", "keep this run's curves for comparison", handle_pin_command},
    {"unpin", "", "remove the pinned and previous runs", handle_unpin_command},
    {"cursor", "DIRECTION", "move the map's cursor left, right, up or down", handle_cursor_command},
    {"pick", "", "load the map cell under the cursor", handle_pick_command},
    {"best", "", "load the map's best cell", handle_best_command},
    {"worst", "[METHOD]", "open the sweep's worst trial", handle_worst_command},
    {"reseed", "", "generate a new channel", handle_reseed_command},
    {"path", "K L COS R [G [UP]]", "put path L of user K at (cos, r in metres)",
     handle_path_command},
    {"move", "nearer|further", "move the strongest or zoomed path by 19% of its range",
     handle_move_command},
    {"method", "[NAME]", "put another method in the focused plane", handle_method_command},
    {"focus", "[N|previous]", "focus the next pane, or pane N", handle_focus_command},
    {"pane", "NAME", "fill the screen with that pane", handle_pane_command},
    {"zoom", "[N|previous|off]", "zoom on the next strongest path, or path N", handle_zoom_command},
    {"magnify", "in|out|N|end N", "change the zoom on a path, or on the curves' ends",
     handle_magnify_command},
    {"user", "[N|all]", "show one user, or all", handle_user_command},
    {"atom", "[N|previous|off]", "inspect the next strongest atom, or atom N", handle_atom_command},
    {"next-theme", "", "switch to the next theme", handle_next_theme_command},
    {"pixels", "", "switch between pixels and cells", handle_pixels_command},
    {"next-plane", "", "cycle the plot axes of a planar array", handle_next_plane_command},
    {"save", "FILE", "write the settings and the position as a script", handle_save_command},
    {"script", "FILE", "run a script", handle_script_command},
    {"preset", "NAME", "load a preset", handle_preset_command},
    {"figure", "[FILE]", "write the view as .svg .pdf .png .gif .mp4 .html", handle_figure_command},
    {"reset", "[settings]", "restore the scene, methods, view and pins", handle_reset_command},
    {"format", "N", "declare a script's format version", handle_format_command},
    {"tour", "[LESSON|all|off]", "start the tour or one lesson, or leave it", handle_tour_command},
    {"turn", "[previous]", "turn a lesson's page", handle_turn_command},
    {"explore", "", "suspend the page's task, or return to the page", handle_explore_command},
    {"show", "", "start presenter mode; in it, play or pause", handle_show_command},
    {"menu", "", "open the key menu for a remote control", handle_menu_command},
    {"prompt", "", "type a command", handle_prompt_command},
    {"close", "", "close the inspector, zoom, filled pane or view", handle_close_command},
    {"help", "", "list the keys, commands and settings", handle_help_command},
    {"quit", "", "quit", handle_quit_command},
};

const Command *command_get_by_index(int index)
{
    return index < COUNT_OF(command_table) ? &command_table[index] : nullptr;
}

// Removes enclosing double quotes, which protect leading and trailing whitespace.
static char *strip_quotes(char *text)
{
    const size_t length = strlen(text);
    if (length < 2 || text[0] != '"' || text[length - 1] != '"')
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

bool command_run_line(Session *session, const char *line, Error *error)
{
    char copy[2 * LINE_SIZE];
    if (!STRING_COPY(copy, line + strspn(line, " \t:-")))
        return FAIL_USAGE(error, "the command is longer than %zu bytes", sizeof copy - 1);
    char *rest = copy;
    char *name = string_split_token(&rest, " \t=");
    char empty_arguments[1] = "";
    const CommandContext context = {
        session, &session->app,
        rest ? strip_quotes(string_trim(rest + strspn(rest, " \t="))) : empty_arguments, error};
    for (char *letter = name; *letter; letter++)
        *letter = (char)(*letter >= 'A' && *letter <= 'Z' ? tolower(*letter) : *letter);
    if (!name[0])
        return true;
    const Setting *setting = setting_find(name);
    if (setting && setting->subcommands & AT_PROMPT)
        return change_setting(&context, setting, context.arguments) ||
               FAIL_WITHIN(error, "%s", name);
    for (int i = 0; i < COUNT_OF(command_table); i++) {
        if (!string_equals(command_table[i].name, name) &&
            !(string_equals(name, "q") && command_table[i].handler == handle_quit_command))
            continue;
        if (!command_table[i].arguments[0] && context.arguments[0])
            return FAIL_USAGE(error, "%s: expected no argument, not '%s'", name, context.arguments);
        return command_table[i].handler(&context) || FAIL_WITHIN(error, "%s", name);
    }
    return FAIL_USAGE(error,
                      setting ? "'%s' is a flag for the command line only"
                              : "unknown command '%s'; ? lists the commands",
                      name);
}

static void report_result(Session *session, bool succeeded, const Error *error)
{
    if (session_is_busy(session))
        return;
    session->pending.is_waiting &= !succeeded;
    if (succeeded)
        return;
    message_set_error(&session->message, error);
    session->message.is_error = !session->pending.is_waiting;
}

static bool is_command_in_list(const char *command, const char *names)
{
    return strstr(names, short_string_format(" %.*s ", (int)strcspn(command, " "), command).text);
}

static void queue_command(Session *session, const char *command)
{
    PendingCommand *pending = &session->pending;
    // Checked first: a failed append would overwrite the end of the queue with an ellipsis.
    if (strlen(pending->queued_commands) + strlen(command) + 1 < sizeof pending->queued_commands &&
        STRING_APPEND(pending->queued_commands, "%s\n", command))
        return;
    Error error;
    error_set(&error, ERROR_FAILURE, "the command queue exceeds %zu bytes; ignored '%s'",
              sizeof pending->queued_commands - 1, command);
    message_set_error(&session->message, &error);
}

void session_run_command(Session *session, const char *command)
{
    PendingCommand *pending = &session->pending;
    Error error;
    error.column = 0;
    if (session_is_busy(session) && !is_command_in_list(command, " turn tour quit ")) {
        queue_command(session, command);
        return;
    }
    session_discard_scripts(session);
    session->message.text[0] = '\0';
    session->app.focus.hyperparameter = NONE;
    if (!STRING_COPY(pending->command, command)) {
        error_set(&error, ERROR_USAGE, "the command is longer than %zu bytes",
                  sizeof pending->command - 1);
        message_set_error(&session->message, &error);
        return;
    }
    lesson_progress_begin(session);
    const Experiment before = session->app.settings.experiment;
    const bool succeeded = command_run_line(session, command, &error);
    report_result(session, succeeded, &error);
    session->message.column = succeeded ? 0 : error.column;
    if (!is_command_in_list(command, " undo turn tour explore "))
        undo_stack_record_change(&session->undo_stack, &before, &session->app.settings.experiment,
                                 command);
}

static void resume_pending_command(Session *session)
{
    PendingCommand pending = session->pending;
    Error error;
    if (!pending.is_waiting || !app_has_result(&session->app, pending.result_kind))
        return;
    session->pending.queued_commands[0] = '\0';
    if (session_is_busy(session))
        report_result(session, script_resume(session, &error), &error);
    else
        session_run_command(session, pending.command);
    for (char *rest = pending.queued_commands; *rest;)
        session_run_command(session, string_split_token(&rest, "\n"));
    app_wake_scheduler(&session->app);
}

void session_update(Session *session)
{
    Error error;
    if (!app_update(&session->app, &error)) {
        session_discard_scripts(session);
        message_set_error(&session->message, &error);
    } else {
        lesson_progress_update(session);
        if (session->app.run_manager.has_loaded_file)
            session_describe_files(session);
    }
    resume_pending_command(session);
    if (task_is_finished((Task *)session->app.run_manager.tuner) && !session_is_busy(session) &&
        !session->pending.is_waiting) {
        session_run_command(session, "tune");
        app_wake_scheduler(&session->app);
    }
}
