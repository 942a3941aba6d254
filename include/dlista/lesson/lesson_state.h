// The open lesson, the text of its current page, and the user's progress on that page.
#ifndef DLISTA_LESSON_LESSON_STATE_H
#define DLISTA_LESSON_LESSON_STATE_H

#include "dlista/app/app_query.h"

constexpr int LINE_SIZE = 2400; // buffer size in bytes for one script or lesson line

constexpr char FORMULA_PREFIX = '\t'; // first byte of a caption line that is a formula

// The text of a lesson page. `caption` has one paragraph or formula per line. `expects`, `goals`,
// `answers` and `controls` have one newline-terminated entry per line.
typedef struct {
    char heading[128], caption[4 * CAPTION_SIZE], exercise[CAPTION_SIZE];
    char expects[2 * CAPTION_SIZE], goals[CAPTION_SIZE], answers[CAPTION_SIZE];
    char controls[CAPTION_SIZE]; // setting names, "path", "iteration" and "fix"
    bool has_controls;           // the page has a `controls` line, which may be empty
} LessonPageText;

// Returns true if the page's `controls` include `name`.
bool lesson_page_has_control(const LessonPageText *page_text, const char *name);

// The user's progress on the current page.
typedef struct {
    bool is_started;                       // the page's script has finished
    AppSnapshot initial_state;             // the state after the page's script
    bool is_modified;                      // the settings or focus differ from `initial_state`
    bool is_evaluated;                     // `caption` and `failed_expectation` are final
    char caption[2 * LINE_SIZE];           // expanded with the results of the page's runs
    char failed_expectation[CAPTION_SIZE]; // first false `expect` condition, or empty
    bool is_solved;                        // all goals have been satisfied
    char solution[CAPTION_SIZE];           // changes that satisfied the goals, as a URL fragment
} LessonPageProgress;

typedef struct {
    char *text; // nullptr outside a lesson
    char name[PATH_SIZE], title[128];
    int page, page_count;
    int index;               // 0-based index among the built-in lessons, or NONE
    bool includes_electives; // the sequence continues after the course
    bool no_recommendation;  // value of no-advice before the lesson; restored for each page
    bool is_exploring;       // all controls are shown and the goal is suspended, on this page
    LessonPageText page_text;
    LessonPageProgress progress;
} LessonState;

#endif
