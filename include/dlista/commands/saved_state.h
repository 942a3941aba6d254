// Serializes the application state as a script that restores it, for :save.
#ifndef DLISTA_COMMANDS_SAVED_STATE_H
#define DLISTA_COMMANDS_SAVED_STATE_H

#include "dlista/app/app_state.h"

// Writes the pinned runs, the settings, the focus and the playback position to `stream`.
void script_write_state(const AppState *app, FILE *stream);
// Writes the state script to `path`. Fails if `path` is a registered input file other than a
// script.
[[nodiscard]] bool script_save_state(const AppState *app, const char *path, Error *error);

#endif
