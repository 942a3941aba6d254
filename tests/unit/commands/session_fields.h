// A session's state as named text fields, so that a test can list exactly what an input changes.
#ifndef DLISTA_TESTS_UNIT_COMMANDS_SESSION_FIELDS_H
#define DLISTA_TESTS_UNIT_COMMANDS_SESSION_FIELDS_H

#include "../test_support.h"

// One "name=value" line for each setting, playback field, focus field, overlay field and message.
// Panes, paths, users and atoms are numbered from 1, as in commands.
typedef struct {
    char text[16000];
} SessionFields;

// Waits for pending commands and all results, and then returns the fields.
SessionFields read_session_fields(AppState *app);

// Returns the fields of `after` that differ from `before`, separated by " | ". Skips the fields
// in `ignored_names`, a list with a space before and after each name.
SessionFields diff_session_fields(const SessionFields *before, const SessionFields *after,
                                  const char *ignored_names);

// Returns true if exactly the `expected` fields changed since `before`, and otherwise prints both
// lists under the heading `input`. An expected value that ends in * matches as a prefix.
bool check_changed_fields(AppState *app, const SessionFields *before, const char *input,
                          const char *expected);

#endif
