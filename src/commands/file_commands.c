// Commands that read or write scripts, lessons and figures.
#include "command_handlers.h"

#include "dlista/commands/saved_state.h"
#include "dlista/commands/script.h"
#include "dlista/lesson/lesson.h"
#include "dlista/lesson/lesson_progress.h"

static bool require_file_argument(const CommandContext *context)
{
    return context->arguments[0] || FAIL_USAGE(context->error, "the FILE argument is missing");
}

static bool check_write_allowed(const CommandContext *context)
{
    return !context->session->script.read_only ||
           FAIL_USAGE(context->error, "writing files is not allowed in a lesson");
}

bool handle_save_command(const CommandContext *context)
{
    if (!check_write_allowed(context) || !require_file_argument(context) ||
        !script_save_state(context->app, context->arguments, context->error))
        return false;
    message_set_info(&context->session->message, "saved %s", context->arguments);
    return true;
}

bool handle_figure_command(const CommandContext *context)
{
    ShortString name = {"dlista-1.svg"};
    for (int number = 2; !context->arguments[0] && file_exists(name.text); number++)
        name = short_string_format("dlista-%d.svg", number);
    return check_write_allowed(context) &&
           (context->session->write_figure ||
            FAIL(context->error, "figure export is not available in this session")) &&
           context->session->write_figure(context->session,
                                          context->arguments[0] ? context->arguments : name.text,
                                          context->error);
}

bool handle_script_command(const CommandContext *context)
{
    return require_file_argument(context) &&
           script_run_file(context->session, context->arguments, context->error);
}

bool handle_preset_command(const CommandContext *context)
{
    return script_run_preset(context->session, context->arguments, context->error);
}

bool handle_format_command(const CommandContext *context)
{
    int version = 0;
    return parse_integer_argument(context->arguments, 1, 1000000, &version, context->error) &&
           (version <= SCRIPT_FORMAT ||
            FAIL(context->error,
                 "version %d requires a newer dlista; the maximum supported version is %d", version,
                 SCRIPT_FORMAT));
}

bool handle_tour_command(const CommandContext *context)
{
    if (is_in_script(context))
        return FAIL_USAGE(context->error, "this command is not allowed in a script");
    if (!string_equals(context->arguments, "off"))
        return lesson_open(context->session, context->arguments, context->error);
    lesson_progress_end(context->session);
    lesson_close(&context->session->lesson);
    return true;
}

bool handle_turn_command(const CommandContext *context)
{
    if (is_in_script(context) || !context->session->lesson.text)
        return FAIL_USAGE(context->error,
                          "requires an open lesson, and is not allowed in a script");
    return lesson_change_page(
        context->session, string_equals(context->arguments, "previous") ? -1 : 1, context->error);
}

bool handle_explore_command(const CommandContext *context)
{
    LessonState *lesson = &context->session->lesson;
    if (is_in_script(context) || !lesson->text)
        return FAIL_USAGE(context->error,
                          "requires an open lesson, and is not allowed in a script");
    lesson->is_exploring = !lesson->is_exploring;
    return lesson->is_exploring ||
           lesson_go_to_page(context->session, lesson->page, context->error);
}
