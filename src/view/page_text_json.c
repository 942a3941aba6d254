// Writes the text around the web canvas as JSON lines.
#include "dlista/view/page_text_json.h"
#include "dlista/plot/json_device.h"
#include "dlista/view/pane.h"
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

void page_text_write_css_colours(FILE *stream, const Theme *theme)
{
    static const char *const names[] = {
        [COLOUR_TEXT] = "text",   [COLOUR_BACKGROUND] = "background", [COLOUR_DIM] = "dim",
        [COLOUR_FRAME] = "frame", [COLOUR_ACCENT] = "accent",         [COLOUR_GOOD] = "good",
        [COLOUR_BAD] = "bad"};
    const Colour *colours = theme->colours;
    fprintf(stream, "color-scheme: %s;",
            colour_get_luma(colours[COLOUR_BACKGROUND]) > 0.5 ? "light" : "dark");
    for (int i = 0; i < COUNT_OF(names); i++)
        if (names[i])
            fprintf(stream, " --%s: #%02x%02x%02x;", names[i], colours[i].red, colours[i].green,
                    colours[i].blue);
}

static void write_element(FILE *stream, const char *element, const Span *first, const Theme *theme)
{
    fprintf(stream, "[\"words\",\"%s\",", element);
    json_device_write_spans(stream, first, theme);
    fputs("]\n", stream);
}

// The pane that the legend describes may be on another tab, or replaced by a side pane.
static bool is_primary_pane_drawn(const DisplayList *list, const AppState *app)
{
    bool is_drawn = false;
    for (const Panel *panel = list->panels; panel < list->panels + list->panel_count; panel++)
        is_drawn |= panel->index != NONE &&
                    (panel->role == (int)view_get_primary_pane(app)->descriptor.kind ||
                     panel->role == PANE_KIND_BEAM);
    return is_drawn;
}

// Lays out each element on one line; the browser wraps the text.
static void write_header_and_legend(FILE *stream, const DisplayList *list, const Session *session)
{
    const AppState *app = session_get_app(session);
    const Box line = {.width = display_list_get_profile(list)->has_pane_tabs ? 76 : 400,
                      .height = 1};
    DisplayList scratch = {.width = line.width, .profile_id = PROFILE_REPLAY};
    widgets_draw_header(&scratch, session, line);
    if (scratch.lines && scratch.lines->next) {
        write_element(stream, "clock", scratch.lines->first, app_get_theme(app));
        write_element(stream, "scene", scratch.lines->next->first, app_get_theme(app));
    }
    if (is_primary_pane_drawn(list, app))
        widgets_draw_legend(&scratch, app, line);
    else
        display_list_add_line(&scratch, 0, 0, ALIGN_LEFT);
    write_element(stream, "legend", scratch.lines ? scratch.lines->first : nullptr,
                  app_get_theme(app));
    widgets_draw_footer(&scratch, session, (Box){.width = 400, .height = 1});
    const Experiment experiment = app_get_edited_experiment(app);
    for (RuleId rule = 0; scratch.lines && rule < RULE_COUNT; rule++)
        if (experiment.schedule.rules[rule][0])
            styled_line_add_text(scratch.lines, make_solid_style(COLOUR_TEXT), "  %s %s",
                                 rule_get_name(rule), experiment.schedule.rules[rule]);
    write_element(stream, "settings", scratch.lines ? scratch.lines->first : nullptr,
                  app_get_theme(app));
    StyledLine pins = {.list = &scratch};
    for (int i = 0; i < MAX_PINS && app_get_pins(app)[i].run; i++) {
        widgets_describe_pin(&pins, app, i);
        styled_line_add_text(&pins, make_solid_style(COLOUR_TEXT), "   ");
    }
    write_element(stream, "pins", pins.first, app_get_theme(app));
    display_list_clear(&scratch);
}

static void write_results(FILE *stream, const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    fputs("[\"results\"", stream);
    for (int i = 0; app_get_scene(app) && !app_get_view(app)->needs_sweep && i < methods.count;
         i++) {
        const IterationRecord *record = view_get_displayed_record(app, methods.items[i]);
        const ShortString level = !record ? (ShortString){""}
                                  : record->status == STATUS_DIVERGED
                                      ? (ShortString){"diverged"}
                                      : style_format_decibels(record->nmse);
        Span number = {level.text, make_solid_style(COLOUR_TEXT), .next = nullptr};
        fputc(',', stream);
        json_device_write_spans(
            stream,
            &(Span){style_format_method_label(app, methods.items[i]).text,
                    make_bold_style(style_get_method_colour(app, methods.items[i])),
                    .next = &number},
            app_get_theme(app));
    }
    fputs("]\n", stream);
}

// A narrow canvas has no room for the sweep pane's own trial count.
static void describe_unfinished_sweep(StatusLine *status_line, const AppState *app)
{
    const Sweep *sweep = app_get_sweep(app);
    if (!app_get_view(app)->needs_sweep || !sweep || sweep->batch.task.finished)
        return;
    status_line->style = make_bold_style(COLOUR_WARNING);
    LABEL_FORMAT(status_line->text, "Still computing: %d of %d scenes", (int)sweep->completed_count,
                 (int)sweep->scene_count);
}

void page_text_write_json(FILE *stream, const DisplayList *list, const Session *session)
{
    static const char *const elements[STATUS_LINE_COUNT] = {"caption", "task", "detail", "message"};
    const LessonState *lesson = session_get_lesson(session);
    const Theme *theme = app_get_theme(session_get_app(session));
    StatusLine status_lines[STATUS_LINE_COUNT] = {0};

    fputs("[\"inks\",\"", stream);
    page_text_write_css_colours(stream, theme);
    fputs("\"]\n[\"lesson\",", stream);
    json_device_write_string(stream, lesson->title);
    fputc(',', stream);
    json_device_write_string(stream, lesson->page_text.heading);
    fprintf(stream, ",%d,%d]\n", lesson->page + 1, lesson->page_count);
    write_header_and_legend(stream, list, session);
    widgets_collect_status_lines(status_lines, session, list);
    describe_unfinished_sweep(&status_lines[2], session_get_app(session));
    for (int i = 0; i < STATUS_LINE_COUNT; i++)
        write_element(stream, elements[i],
                      status_lines[i].text[0]
                          ? &(Span){status_lines[i].text, status_lines[i].style, .next = nullptr}
                          : nullptr,
                      theme);
    write_results(stream, session_get_app(session));
}
