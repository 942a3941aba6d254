// Line editing, history and completion for the : prompt.
#ifndef DLISTA_COMMANDS_PROMPT_H
#define DLISTA_COMMANDS_PROMPT_H

#include "dlista/commands/session.h"

// Applies `key` to the prompt. Returns the line submitted by Enter, which `overlay` owns, or
// nullptr. Ambiguous completions are listed in `message`.
const char *prompt_handle_key(Overlay *overlay, Message *message, const char *key);
// Reopens the submitted line, with the cursor at `column` of the expression that follows the
// command's name.
void prompt_reopen_at_column(Overlay *overlay, int column);

#endif
