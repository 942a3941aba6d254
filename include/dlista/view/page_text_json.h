// Serialises the text around the web canvas as JSON lines, in the format of plot/json_device.h.
#ifndef DLISTA_VIEW_PAGE_TEXT_JSON_H
#define DLISTA_VIEW_PAGE_TEXT_JSON_H

#include "dlista/commands/session_query.h"
#include "dlista/plot/display_list.h"

#include <stdio.h>

// Writes the theme colours, lesson title, header, legend, status lines and results to `stream`.
void page_text_write_json(FILE *stream, const DisplayList *list, const Session *session);
// Writes the colours of `theme` as CSS declarations.
void page_text_write_css_colours(FILE *stream, const Theme *theme);

#endif
