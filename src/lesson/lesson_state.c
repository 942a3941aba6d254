// Queries on the text of a lesson page.
#include "dlista/lesson/lesson_state.h"

#include <string.h>

bool lesson_page_has_control(const LessonPageText *page_text, const char *name)
{
    for (const char *line = page_text->controls; *line; line = strchr(line, '\n') + 1)
        if (string_starts_with(line, name) && line[strlen(name)] == '\n')
            return true;
    return false;
}
