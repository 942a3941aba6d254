// Colours, markers and text formats that all panes and widgets share.
#ifndef DLISTA_VIEW_STYLE_H
#define DLISTA_VIEW_STYLE_H

#include "dlista/commands/session_query.h"
#include "dlista/plot/display_list.h"

static inline ColourRole style_get_method_colour(const AppState *app, const Method *method)
{
    return (ColourRole)(COLOUR_SERIES + app_get_method_index(app, method));
}
MarkerShape style_get_method_shape(const AppState *app, const Method *method);
// Returns the dash pattern of `method`: solid if the render profile has colour.
Dash style_get_method_dash(const DisplayList *list, const AppState *app, const Method *method);
ColourRole style_get_status_colour(RunStatus status);

// Returns the label of `method` under the settings of the sweep or of the runs that are displayed.
ShortString style_format_method_label(const AppState *app, const Method *method);
// Appends the title of `method`, or its short title if the title exceeds `max_width` columns.
void style_append_method_title(StyledLine *line, const AppState *app, const Method *method,
                               int max_width);
// Returns true if `method` replays a trace that was recorded on a different scene.
bool view_is_method_outdated(const AppState *app, const Method *method);

// Formats a power ratio as, for example, "−29.6 dB". The result is empty if the level is not
// finite.
ShortString style_format_decibels(double ratio);
// Formats `value` with `digits` significant digits and a Unicode minus sign. NaN gives "?".
ShortString style_format_signed(double value, int digits);

typedef struct {
    char text[128];
} FormulaText;

// Returns the formulas of a run with REPORTS_HALF_STEPS, in which its rules replace the paper's
// steps.
Formulas style_get_formulas(const Run *run);
// Returns `formula`, with Φ removed if `scene` has no combiner.
FormulaText style_format_formula(const Scene *scene, const char *formula);

// Returns the last iteration that playback has completed.
static inline int view_get_completed_iteration(const AppState *app)
{
    return app_get_playback(app)->iteration - (app_get_playback(app)->phase != PHASE_COMPLETE);
}

// Returns the record of `method` at the playback position, or nullptr. The run owns the record.
const IterationRecord *view_get_displayed_record(const AppState *app, const Method *method);

// Returns true if the only method has no atoms (LS), so that the planes show only true paths.
bool view_shows_truth_only(const AppState *app);

// Returns true if the scene has true paths and they are hidden.
static inline bool view_is_truth_hidden(const AppState *app)
{
    return app_count_shown_paths(app) < app_get_scene(app)->path_count;
}

// Returns true if the recommendation is to be shown. A view that delays the diagnosis shows it from
// the failure's onset, or from the last iteration in a presentation or a lesson.
bool view_is_recommendation_due(const Session *session);

// Tags the last span of `line` with `setting` (borrowed), which the mouse wheel then changes.
void style_tag_last_span(const StyledLine *line, const char *setting);
// Appends `symbol` and `value`, both tagged with `setting`.
void style_append_setting(StyledLine *line, const char *setting, const char *symbol,
                          ShortString value, DrawStyle style);

#endif
