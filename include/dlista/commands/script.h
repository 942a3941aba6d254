// The script interpreter: one command per line. Saved states, presets and lessons are scripts.
#ifndef DLISTA_COMMANDS_SCRIPT_H
#define DLISTA_COMMANDS_SCRIPT_H

#include "dlista/commands/session.h"

constexpr int SCRIPT_FORMAT = 5;

typedef bool LineHandler(Session *session, char *line, Error *error);

// Passes each line of a copy of `text` to the line handler. An invalid line fails with `name` and
// the line number, and restores the settings. A line whose result is not ready also returns false,
// with the script suspended for script_resume().
[[nodiscard]] bool script_run_text(Session *session, const char *name, const char *text,
                                   LineHandler *handle_line, Error *error);
// Resumes the suspended script at the current nesting depth.
[[nodiscard]] bool script_resume(Session *session, Error *error);
// Reads and runs the script file at `path`.
[[nodiscard]] bool script_run_file(Session *session, const char *path, Error *error);
// Runs the preset `name`.
[[nodiscard]] bool script_run_preset(Session *session, const char *name, Error *error);
// Runs one script line, which may be blank or contain a comment. Modifies the line in place.
LineHandler script_run_line;

#endif
