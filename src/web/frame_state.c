// The part of a frame that the page's script acts on: hit targets in the canvas, and the state of
// playback, the lesson and the URL fragment.
#include "web.h"

#include "dlista/experiment/sweep_points.h"
#include "dlista/plot/json_device.h"
#include "dlista/view/layout.h"
#include "dlista/view/style.h"

#include <string.h>

constexpr int TALL_TAB_ROWS = 22; // for the algorithm listing, or a plane with its side pane

// Writes the drag handle of each true path, as fractions of the canvas size.
static void write_drag_handles(FILE *stream, const DisplayList *list, bool is_draggable)
{
    fputs("[\"handles\"", stream);
    for (const Panel *panel = list->panels; panel < list->panels + list->panel_count; panel++)
        for (const Primitive *item = panel->first; item && is_draggable; item = item->next)
            if (item->path && panel->role != PANE_KIND_PATH_ZOOM)
                fprintf(stream, ",[%.4f,%.4f]", (floor(item->position.x) + 0.5) / list->width,
                        (floor(item->position.y) + 0.5) / list->height);
    fputs("]\n", stream);
}

// Writes the name, left, right and vertical centre of each rule's span, as fractions of the canvas
// size. A phone opens its keyboard only during the tap, so the script cannot wait for the worker.
static void write_rule_targets(FILE *stream, const DisplayList *list, const Session *session)
{
    fputs("[\"rules\"", stream);
    for (const StyledLine *line = list->lines; line; line = line->next) {
        double left = styled_line_get_left(line);
        for (const Span *span = line->first; span; span = span->next) {
            const Setting *setting = span->setting ? setting_find(span->setting) : nullptr;
            const double right = left + glyphs_measure_text(span->text);
            if (setting && setting_get_rule(setting) != RULE_COUNT &&
                controls_is_available(session, setting->name))
                fprintf(stream, ",[\"%s\",%.4f,%.4f,%.4f]", setting->name, left / list->width,
                        right / list->width, (line->y + 0.5) / list->height);
            left = right;
        }
    }
    fputs("]\n", stream);
}

static const char *format_boolean(bool value) { return value ? "true" : "false"; }

// Writes, for each result row, whether its run is stale and being recomputed.
static void write_stale_rows(FILE *stream, const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    fputs("[\"stale\"", stream);
    for (int i = 0; i < methods.count; i++)
        fprintf(stream, ",%s",
                format_boolean(app_get_run(app, methods.items[i]) &&
                               (!app->run_manager.source_is_current ||
                                app_get_method_runs(app, methods.items[i])->pending)));
    fputs("]\n", stream);
}

// Writes the ids of the controls that have no effect in the current state.
static void write_disabled_controls(FILE *stream, const Session *session)
{
    const AppState *app = &session->app;
    const TuningRecommendation *recommendation = app_get_recommendation(app);
    fputs("[\"disabled\"", stream);
    if (!(recommendation && recommendation->flags[0]))
        fputs(",\"fix\"", stream);
    if (!session->undo_stack.latest)
        fputs(",\"undo\"", stream);
    if (app_get_view(app)->needs_sweep ||
        (controls_are_restricted(session) && view_shows_truth_only(app)))
        fputs(",\"play\",\"step\",\"step-back\",\"iteration\"", stream);
    if (app_get_view(app)->needs_sweep) {
        const Experiment experiment = sweep_apply_defaults(&app->settings.experiment);
        fprintf(stream, ",\"save-table\",\"%s%s\"",
                experiment.sweep_variable >= VARY_PARAMETER ? "param-" : "",
                experiment_get_sweep_variable_name(&experiment).text);
    }
    fputs("]\n", stream);
}

// Writes whether the last text input was accepted, and otherwise the 1-based column of its error.
static void write_submission_result(FILE *stream, WebApp *web)
{
    if (!web->submitted_field.text[0])
        return;
    fputs("[\"submitted\",", stream);
    json_device_write_string(stream, web->submitted_field.text);
    fprintf(stream, ",%s,%d]\n", format_boolean(!web->is_submission_rejected),
            web->submission_error_column);
    web->submitted_field.text[0] = '\0';
}

// Returns the rows that the selected pane needs on a small screen, or 0 for the default height.
static int get_required_rows(const WebApp *web)
{
    const AppState *app = &web->session->app;
    const PaneList panes = app_get_panes(app);
    const Pane *pane = pane_get_by_index(&panes, web->selected_pane);
    return pane == &pane_algorithm || layout_tab_has_side_pane(app, pane) ? TALL_TAB_ROWS : 0;
}

static void write_string_field(FILE *stream, const char *name, const char *text)
{
    fprintf(stream, "\"%s\":", name);
    json_device_write_string(stream, text);
    fputc(',', stream);
}

// The page implements the help, menu and prompt in HTML, so an overlay is sent only as a request.
static void write_state(FILE *stream, const WebApp *web)
{
    const Session *session = web->session;
    const AppState *app = &session->app;
    const Overlay *overlay = &session->overlay;
    const PlaybackConfig playback_config = app_get_playback_config(app);
    const char *rule = controls_is_available(session, rule_get_name(app->focus.rule))
                           ? rule_get_name(app->focus.rule)
                           : "";
    bool has_arrows = false;
    for (const KeyBinding *binding = app_get_view(app)->keys; binding->key; binding++)
        has_arrows |= string_equals(binding->key, "Up");
    const struct {
        const char *name;
        bool value;
    } flags[] = {
        {"playing",
         app->playback.playing && !app_get_view(app)->needs_sweep &&
             (app->playback.iteration < playback_config.last_iteration || playback_config.loop)},
        {"busy", !app_has_result(app, RESULT_ALL) || session_is_busy(session) || web->url_fragment},
        {"arrows", has_arrows},
        {"done", session->lesson.progress.is_solved},
        {"isExploring", session->lesson.is_exploring},
        {"isRestricted", controls_are_restricted(session)},
        {"allowsFix", controls_is_available(session, "fix")},
        {"allowsReseed", controls_is_available(session, "seed")},
    };
    fputs("[\"state\",{", stream);
    for (int i = 0; i < COUNT_OF(flags); i++)
        fprintf(stream, "\"%s\":%s,", flags[i].name, format_boolean(flags[i].value));
    write_string_field(stream, "request",
                       overlay->kind == OVERLAY_NONE     ? ""
                       : overlay->kind != OVERLAY_PROMPT ? "more"
                       : overlay->line[0]                ? rule
                                                         : "prompt");
    write_string_field(stream, "selectedRule",
                       app->settings.display.view == VIEW_ALGORITHM ? rule : "");
    write_string_field(stream, "lesson", session->lesson.name);
    write_string_field(stream, "solution", session->lesson.progress.solution);
    fprintf(stream, "\"view\":%d,\"page\":%d,\"requiredRows\":%d,\"fragment\":%s",
            (int)app->settings.display.view, session->lesson.page, get_required_rows(web),
            web->url_fragment ? "null" : "\"");
    if (!web->url_fragment)
        url_state_write_fragment(stream, app, &web->base);
    fputs(web->url_fragment ? "}]\n" : "\"}]\n", stream);
}

void frame_state_write(FILE *stream, WebApp *web)
{
    write_drag_handles(stream, &web->list, controls_is_available(web->session, "path"));
    write_rule_targets(stream, &web->list, web->session);
    write_stale_rows(stream, &web->session->app);
    write_disabled_controls(stream, web->session);
    write_submission_result(stream, web);
    write_state(stream, web);
    web->session->overlay.kind = OVERLAY_NONE;
}
