// Parsing, validation and navigation of lessons.
#include "dlista/lesson/lesson.h"

#include "dlista/commands/script.h"
#include "dlista/commands/session.h"
#include "dlista/lesson/caption_variables.h"
#include "dlista/lesson/lesson_progress.h"
#include "dlista/resources/resource.h"
#include <stdlib.h>
#include <string.h>

static const char last_course_lesson[] = "rules";

static int count_course_lessons(void)
{
    return resource_find_index(RESOURCE_LESSON, last_course_lesson) + 1;
}

bool lesson_is_elective(const LessonState *lesson)
{
    return lesson->index >= count_course_lessons();
}

int lesson_count_sequence_lessons(const LessonState *lesson)
{
    int count = count_course_lessons();
    while (lesson->includes_electives && resource_get_name(RESOURCE_LESSON, count).text[0])
        count++;
    return count;
}

// A lesson file named "all" takes precedence over the sequence name.
bool lesson_is_sequence_name(const char *name)
{
    char path[PATH_SIZE];
    return !name[0] || (string_equals(name, "all") &&
                        !(resource_resolve_path(RESOURCE_LESSON, name, path) && file_exists(path)));
}

static const char *skip_keyword(const char *line, const char *keyword)
{
    const size_t length = strlen(keyword);
    const bool found = string_starts_with(line, keyword) &&
                       (!line[length] || line[length] == ' ' || line[length] == '\t');
    return found ? line + length + strspn(line + length, " \t") : nullptr;
}

[[nodiscard]] static bool add_sentence(const char *keyword, char *text, size_t size,
                                       const char *sentence, Error *error)
{
    const bool continues_line = text[0] && !string_has_suffix(text, "\n");
    return string_append(text, size, "%s%s", continues_line ? " " : "", sentence) ||
           FAIL(error, "the page's '%s' text is longer than %zu bytes", keyword, size - 1);
}

// Ends the caption's current paragraph, and appends `formula` as a line unless it is empty.
[[nodiscard]] static bool end_paragraph(LessonPageText *page_text, const char *formula,
                                        Error *error)
{
    const bool is_open = page_text->caption[0] && !string_has_suffix(page_text->caption, "\n");
    return ((!is_open || STRING_APPEND(page_text->caption, "\n")) &&
            (!formula[0] ||
             STRING_APPEND(page_text->caption, "%c%s\n", FORMULA_PREFIX, formula))) ||
           FAIL(error, "the page's 'say' and 'formula' text is longer than %zu bytes",
                sizeof page_text->caption - 1);
}

[[nodiscard]] static bool add_line(const char *keyword, char *lines, size_t size, const char *line,
                                   Error *error)
{
    const size_t length = strcspn(line, "#");
    // Checked first, so that every entry of `lines` ends in a newline even after a failure.
    return (strlen(lines) + length + 1 < size &&
            string_append(lines, size, "%.*s\n", (int)length, line)) ||
           FAIL(error, "the page's '%s' lines are longer than %zu bytes", keyword, size - 1);
}

[[nodiscard]] static bool add_condition(const AppState *app, const char *keyword, char *lines,
                                        size_t size, const char *line, Error *error)
{
    char condition[LINE_SIZE];
    bool is_satisfied = false;
    if (!STRING_FORMAT(condition, "%.*s", (int)strcspn(line, "#"), line))
        return FAIL(error, "the '%s' condition is longer than %zu bytes", keyword,
                    sizeof condition - 1);
    return condition_evaluate(app, condition, &is_satisfied, error) &&
           add_line(keyword, lines, size, condition, error);
}

[[nodiscard]] static bool add_controls(LessonPageText *page_text, const char *line, Error *error)
{
    char names[LINE_SIZE];
    if (!STRING_FORMAT(names, "%.*s", (int)strcspn(line, "#"), line))
        return FAIL(error, "the 'controls' line is longer than %zu bytes", sizeof names - 1);
    page_text->has_controls = true;
    for (char *rest = names; rest;) {
        const char *name = string_split_token(&rest, " \t,");
        const Setting *setting = setting_find(name);
        if (!name[0] || lesson_page_has_control(page_text, name))
            continue;
        if (!(setting && setting->subcommands & AT_PROMPT) && !string_equals(name, "path") &&
            !string_equals(name, "iteration") && !string_equals(name, "fix"))
            return FAIL(error, "controls: expected a setting, path, iteration or fix, not '%s'",
                        name);
        if (!add_line("controls", page_text->controls, sizeof page_text->controls, name, error))
            return false;
    }
    return true;
}

[[nodiscard]] static bool run_lesson_line(Session *session, char *line, Error *error)
{
    LessonPageText *page_text = &session->lesson.page_text;
    if (skip_keyword(line, "lesson"))
        return true;
    if (skip_keyword(line, "page")) {
        Playback *playback = &session->app.playback;
        *page_text = (LessonPageText){0};
        // Start from the iteration at which the previous page stops playing.
        if (playback->playing && playback->stop_iteration > 0)
            playback_seek(playback, playback->stop_iteration);
        playback->playing = false;
        return true;
    }
    if (skip_keyword(line, "heading"))
        return add_sentence("heading", page_text->heading, sizeof page_text->heading,
                            skip_keyword(line, "heading"), error);
    if (skip_keyword(line, "controls"))
        return add_controls(page_text, skip_keyword(line, "controls"), error);
    if (skip_keyword(line, "formula"))
        return end_paragraph(page_text, skip_keyword(line, "formula"), error);
    if (string_equals(line, "say"))
        return end_paragraph(page_text, "", error);
    if (skip_keyword(line, "say"))
        return add_sentence("say", page_text->caption, sizeof page_text->caption,
                            skip_keyword(line, "say"), error);
    if (skip_keyword(line, "try"))
        return add_sentence("try", page_text->exercise, sizeof page_text->exercise,
                            skip_keyword(line, "try"), error);
    if (skip_keyword(line, "expect"))
        return add_condition(&session->app, "expect", page_text->expects, sizeof page_text->expects,
                             skip_keyword(line, "expect"), error);
    if (skip_keyword(line, "goal"))
        return add_condition(&session->app, "goal", page_text->goals, sizeof page_text->goals,
                             skip_keyword(line, "goal"), error);
    if (skip_keyword(line, "answer"))
        return add_line("answer", page_text->answers, sizeof page_text->answers,
                        skip_keyword(line, "answer"), error);
    const bool read_only = session->script.read_only;
    session->script.read_only = true;
    const bool succeeded = script_run_line(session, line, error);
    session->script.read_only = read_only;
    session->message.text[0] = '\0';
    run_manager_clear_previous_runs(&session->app.run_manager);
    return succeeded;
}

static const char *find_next_line(const char *line)
{
    return line + strcspn(line, "\n") + (strchr(line, '\n') != nullptr);
}

// Returns true if `line` starts with `keyword`, and copies the remainder to `rest` if not nullptr.
static bool match_line_keyword(const char *line, const char *keyword, char *rest, size_t size)
{
    char copy[LINE_SIZE];
    LABEL_FORMAT(copy, "%.*s", (int)strcspn(line, "\n"), line);
    const char *after = skip_keyword(string_trim(copy), keyword);
    if (after && rest)
        label_copy(rest, size, after);
    return after != nullptr;
}

void lesson_parse_outline(LessonState *lesson)
{
    lesson->index = resource_find_index(RESOURCE_LESSON, lesson->name);
    lesson->page_count = 0;
    LABEL_COPY(lesson->title, lesson->name);
    for (const char *line = lesson->text; *line; line = find_next_line(line)) {
        match_line_keyword(line, "lesson", lesson->title, sizeof lesson->title);
        lesson->page_count += match_line_keyword(line, "page", nullptr, 0);
    }
}

// Each `page` line clears the page text, so these keywords have no effect before the first page.
[[nodiscard]] static bool check_preamble(const char *text, Error *error)
{
    static const char *const page_keywords[] = {"heading",  "say",    "formula", "try",
                                                "controls", "expect", "goal",    "answer"};
    int line_number = 1;
    for (const char *line = text; *line && !match_line_keyword(line, "page", nullptr, 0);
         line = find_next_line(line), line_number++)
        for (int i = 0; i < COUNT_OF(page_keywords); i++)
            if (match_line_keyword(line, page_keywords[i], nullptr, 0))
                return FAIL(error, "'%s' on line %d is before the first 'page' and is ignored",
                            page_keywords[i], line_number);
    return true;
}

static void append_problem(Error *error, const char *problem)
{
    error->kind = ERROR_FAILURE;
    LABEL_APPEND(error->text, "%s%s", error->text[0] ? "; " : "", problem);
}

bool lesson_check_page_text(const Session *session, Error *error)
{
    const LessonPageText *page_text = &session->lesson.page_text;
    const char *const texts[] = {page_text->caption, page_text->exercise,
                                 session->app.settings.display.caption};
    Error problem;
    *error = (Error){0};
    if (session->lesson.page == 0 && !check_preamble(session->lesson.text, &problem))
        append_problem(error, problem.text);
    for (int i = 0; i < COUNT_OF(texts); i++)
        if (!caption_check_variable_names(&session->app, texts[i], &problem))
            append_problem(error, problem.text);
    if (page_text->goals[0] && !page_text->exercise[0])
        append_problem(error, "the page has a 'goal' but no 'try', so the exercise is never shown");
    return error->kind == ERROR_NONE;
}

static char *copy_text_through_page(const char *text, int page)
{
    const char *line = text;
    for (int page_count = 0;
         *line && (page_count += match_line_keyword(line, "page", nullptr, 0)) < page + 2;)
        line = find_next_line(line);
    return strndup(text, (size_t)(line - text));
}

bool lesson_go_to_page(Session *session, int page, Error *error)
{
    LessonState *lesson = &session->lesson;
    char *lines = copy_text_through_page(lesson->text, page);
    if (!lines)
        return FAIL_MEMORY(error);

    lesson->page = min_int(page, lesson->page_count - 1);
    session_discard_scripts(session);
    undo_stack_clear(&session->undo_stack);
    lesson_progress_end(session);
    lesson->page_text = (LessonPageText){0};
    lesson->is_exploring = false;
    app_reset(&session->app);
    session->app.settings.display.hides_recommendations = lesson->no_recommendation;
    run_manager_clear_previous_runs(&session->app.run_manager);
    session->app.playback.playing = false;
    session->message.text[0] = '\0';
    const bool succeeded = script_run_text(session, lesson->name, lines, run_lesson_line, error) ||
                           session_is_busy(session);
    free(lines);
    return succeeded &&
           (lesson->page_count > 0 ||
            FAIL(error, "%s: a lesson requires at least one 'page' line", lesson->name));
}

constexpr int LAST_PAGE = 1000000;

bool lesson_open_text(Session *session, const char *name, char *text, Error *error)
{
    const LessonState old = session->lesson;
    const Settings settings = session->app.settings;
    session->lesson = (LessonState){.text = text};
    session->lesson.no_recommendation =
        old.text ? old.no_recommendation : settings.display.hides_recommendations;
    if (!STRING_COPY(session->lesson.name, name)) {
        session->lesson = old;
        free(text);
        return FAIL_USAGE(error, "the lesson's path is longer than %d bytes", PATH_SIZE - 1);
    }
    lesson_parse_outline(&session->lesson);
    session->lesson.includes_electives = lesson_is_elective(&session->lesson);
    session->script.is_validating = true;
    bool opened = lesson_go_to_page(session, LAST_PAGE, error);
    session->script.is_validating = false;
    opened = opened && lesson_go_to_page(session, 0, error);
    free(opened ? old.text : text);
    if (!opened) {
        session->lesson = old;
        session->app.settings = settings;
    }
    return opened;
}

bool lesson_open(Session *session, const char *name, Error *error)
{
    const ShortString first = resource_get_name(RESOURCE_LESSON, 0);
    const bool all = name[0] && lesson_is_sequence_name(name);
    name = lesson_is_sequence_name(name) ? first.text : name;
    file_registry_add_resource(&session->app.file_registry, RESOURCE_LESSON, name);
    char *text = resource_read(RESOURCE_LESSON, name, error);
    const bool opened = text && lesson_open_text(session, name, text, error);
    session->lesson.includes_electives |= opened && all;
    return opened;
}

bool lesson_change_page(Session *session, int direction, Error *error)
{
    const LessonState *lesson = &session->lesson;
    const int page = lesson->page + direction;
    const int neighbour = lesson->index + direction;
    if (page >= 0 && page < lesson->page_count)
        return lesson_go_to_page(session, page, error);
    if (lesson->index == NONE || neighbour < 0 ||
        neighbour == lesson_count_sequence_lessons(lesson))
        return true;
    const bool electives = lesson->includes_electives;
    const bool opened =
        lesson_open(session, resource_get_name(RESOURCE_LESSON, neighbour).text, error);
    session->lesson.includes_electives = electives;
    return opened && (direction > 0 || lesson_go_to_page(session, LAST_PAGE, error));
}

void lesson_close(LessonState *lesson)
{
    free(lesson->text);
    *lesson = (LessonState){0};
}
