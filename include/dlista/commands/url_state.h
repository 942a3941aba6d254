// Encodes the difference between the application state and a base state as a URL fragment, such as
// snr=0&mu=2x&at=40.
#ifndef DLISTA_COMMANDS_URL_STATE_H
#define DLISTA_COMMANDS_URL_STATE_H

#include "dlista/commands/session.h"

#include <stdio.h>

// Writes the fragment, without the leading #, to `stream`.
void url_state_write_fragment(FILE *stream, const AppState *app, const AppSnapshot *base);
// Restores `base` and applies `fragment`. An invalid fragment leaves the state at `base`.
[[nodiscard]] bool url_state_apply_fragment(Session *session, const AppSnapshot *base,
                                            const char *fragment, Error *error);

// Fails if `experiment` reads files or exceeds the size limits for mobile browsers. With
// `as_sweep`, also checks every sweep point.
[[nodiscard]] bool check_web_limits(const Experiment *experiment, bool as_sweep, Error *error);

#endif
