// The command handlers, grouped by source file, and their shared helpers.
#ifndef DLISTA_COMMANDS_COMMAND_HANDLERS_H
#define DLISTA_COMMANDS_COMMAND_HANDLERS_H

#include "dlista/commands/commands.h"
#include "dlista/commands/session.h"

typedef bool CommandHandler(const CommandContext *context);

// playback_commands.c
CommandHandler handle_play_command, handle_pause_command, handle_toggle_command,
    handle_step_command, handle_back_command, handle_first_command, handle_last_command,
    handle_goto_command, handle_restart_command, handle_faster_command, handle_slower_command;
// tuning_commands.c
CommandHandler handle_raise_command, handle_lower_command, handle_invert_command,
    handle_defaults_command, handle_at_command, handle_fix_command, handle_tune_command,
    handle_pin_command, handle_unpin_command;
// rule_commands.c
CommandHandler handle_edit_command, handle_rule_command, handle_keep_command;
// map_commands.c
CommandHandler handle_cursor_command, handle_pick_command, handle_best_command;
// sweep_commands.c
CommandHandler handle_worst_command;
// explain_command.c
CommandHandler handle_why_command;
// scene_commands.c
CommandHandler handle_reseed_command, handle_path_command, handle_move_command,
    handle_method_command, handle_reset_command, handle_undo_command;
// focus_commands.c
CommandHandler handle_next_theme_command, handle_focus_command, handle_zoom_command,
    handle_magnify_command, handle_user_command, handle_atom_command, handle_pane_command,
    handle_next_plane_command;
// screen_commands.c
CommandHandler handle_help_command, handle_prompt_command, handle_menu_command,
    handle_close_command, handle_show_command, handle_pixels_command, handle_quit_command;
// file_commands.c
CommandHandler handle_save_command, handle_figure_command, handle_script_command,
    handle_preset_command, handle_format_command, handle_tour_command, handle_turn_command,
    handle_explore_command;

// Parses `text` into `setting`. In midway mode a hyperparameter changes after the displayed
// iteration.
bool change_setting(const CommandContext *context, const Setting *setting, const char *text);
// Sets a hyperparameter from iteration 0, or after the displayed iteration in midway mode.
bool change_hyperparameter(const CommandContext *context, HyperparameterId hyperparameter,
                           ScaledValue value);

// Returns true if the command comes from a script, not from a key or the prompt.
static inline bool is_in_script(const CommandContext *context)
{
    return context->session->script.depth > 0;
}
// Returns the settings that a command starts from: those of the edited method, or in a script the
// shared ones.
static inline Experiment get_changed_experiment(const CommandContext *context)
{
    return is_in_script(context) ? context->app->settings.experiment
                                 : app_get_edited_experiment(context->app);
}
// Splits the next whitespace-separated token off `*rest`. Returns "" if there is none.
const char *split_next_token(char **rest);
// Parses `text` as an integer from `low` to `high` inclusive.
[[nodiscard]] bool parse_integer_argument(const char *text, int low, int high, int *value,
                                          Error *error);
// Parses the next token as a number from `low` to `high` inclusive. `name` is used in the error.
[[nodiscard]] bool parse_real_argument(char **rest, const char *name, double low, double high,
                                       double *value, Error *error);
// Waits up to Session.timeout_seconds for a result. On timeout, fails and marks the command as
// pending, so that it runs again when the result is ready.
bool wait_for_result(const CommandContext *context, ResultKind result_kind);

#endif
