// Lessons: scripts divided into pages with captions. Opening a page replays the lesson from its
// first line, so the page's state does not depend on earlier navigation or key presses.
#ifndef DLISTA_LESSON_LESSON_H
#define DLISTA_LESSON_LESSON_H

#include "dlista/commands/session.h"

// Opens the lesson `name` at its first page. "" opens the course, and "all" the course and the
// electives. All pages are validated first, so an invalid line is reported immediately.
[[nodiscard]] bool lesson_open(Session *session, const char *name, Error *error);
// Like lesson_open(), from a script in memory. Takes ownership of the heap string `text`.
[[nodiscard]] bool lesson_open_text(Session *session, const char *name, char *text, Error *error);
// Shows the 0-based `page` of the open lesson, clamped to the last page.
[[nodiscard]] bool lesson_go_to_page(Session *session, int page, Error *error);
// Moves one page in `direction` (1 or -1), continuing into the adjacent built-in lesson.
[[nodiscard]] bool lesson_change_page(Session *session, int direction, Error *error);
// Returns true if `name` selects a sequence of lessons: "" or "all".
bool lesson_is_sequence_name(const char *name);
// Derives the title, index and page count from the lesson's name and text, without running it.
void lesson_parse_outline(LessonState *lesson);
// Reports every line of the current page that is ignored or shown unexpanded during playback.
[[nodiscard]] bool lesson_check_page_text(const Session *session, Error *error);
// Frees the lesson's text and zeroes the state.
void lesson_close(LessonState *lesson);
// Returns true if `lesson` is a built-in lesson outside the course.
bool lesson_is_elective(const LessonState *lesson);
// Returns the number of built-in lessons in the current sequence.
int lesson_count_sequence_lessons(const LessonState *lesson);

#endif
