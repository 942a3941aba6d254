// Progress on a lesson page. The caption and the `expect` conditions are evaluated with the page's
// initial settings, and the `goal` conditions with the user's current settings.
#ifndef DLISTA_LESSON_LESSON_PROGRESS_H
#define DLISTA_LESSON_LESSON_PROGRESS_H

#include "dlista/commands/session_query.h"

// Records the page's initial state, once, after the page's script has finished.
void lesson_progress_begin(Session *session);
// Evaluates the page's conditions. Call immediately after app_update().
void lesson_progress_update(Session *session);
// Discards the progress and cancels the page's background runs.
void lesson_progress_end(Session *session);
// Expands the lesson's caption, or else the caption setting, into `text`. Returns false if the
// caption describes settings other than the displayed ones.
bool lesson_progress_format_caption(const Session *session, char *text, size_t size);

// Fails if an `expect` condition is false, or if the goals are satisfied before the `answer`
// commands or unsatisfied after them. Blocks until the runs finish.
[[nodiscard]] bool lesson_progress_check(Session *session, Error *error);

#endif
