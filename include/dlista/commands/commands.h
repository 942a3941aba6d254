// The command table and its dispatcher. Keys, the prompt, the mouse, scripts, presets and lessons
// all run these commands, and every setting is also a command.
#ifndef DLISTA_COMMANDS_COMMANDS_H
#define DLISTA_COMMANDS_COMMANDS_H

#include "dlista/commands/session_query.h"

typedef struct {
    Session *session;
    AppState *app;   // &session->app
    char *arguments; // text after the command name, trimmed; the handler may modify it
    Error *error;
} CommandContext;

typedef struct {
    const char *name, *arguments, *help;
    bool (*handler)(const CommandContext *context);
} Command;

// Returns the table entry at `index`, or nullptr past the end.
const Command *command_get_by_index(int index);
// Parses and runs one command line. Does not record an undo entry or set the error message.
[[nodiscard]] bool command_run_line(Session *session, const char *line, Error *error);
// Runs a command as user input: records it for undo, and stores any error in the session's message.
// While a script is suspended the command is queued, except for turn, tour and quit.
void session_run_command(Session *session, const char *command);

// Call after each command and each wakeup. Updates the application state from its settings, and
// resumes the pending command if its result is ready.
void session_update(Session *session);

#endif
