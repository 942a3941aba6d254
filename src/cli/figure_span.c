// Determines which lesson pages --figure exports.
#include "dlista/app/app_state.h"
#include "dlista/lesson/lesson.h"
#include "options.h"

ExportScope get_export_scope(const Invocation *invocation)
{
    const Settings *settings = &invocation->app->settings;
    Error unused;
    const ExportFormat *format = export_find_format(settings->command_line.figure, &unused);
    const bool is_multi_page =
        invocation->options->subcommand->mask & IN_TOUR && settings->command_line.page == 0 &&
        format && format->multi_page &&
        figure_get_animation_kind(settings->command_line.figure) != ANIMATION_FILES;
    return !is_multi_page ? SCOPE_VIEW
           : invocation->operand_count && !lesson_is_sequence_name(invocation->operands[0])
               ? SCOPE_LESSON
               : SCOPE_TOUR;
}
