// Pane: one method's atoms and the true paths in the (cos θ, r) plane.
#include "dlista/view/layout.h"
#include "dlista/view/pane.h"
#include "dlista/view/scatter/scatter.h"
#include "dlista/view/style.h"

#include <string.h>

// Shows the NMSE only if the main view's error pane is not visible.
static void add_annotation(Panel *panel, const AppState *app, const Method *method,
                           const InterpolatedIterate *state)
{
    const IterationRecord *record = state->record;
    const bool has_fixed_atoms =
        method->input_flags & READS_STEPS && app_get_hyperparameters(app).delta == 0;
    const int max_width = panel->area.width - panel->title.width - 3;
    if (app_get_method_runs(app, method)->pending)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM), "updating");
    else if (view_is_method_outdated(app, method))
        styled_line_add_text(&panel->annotation, make_bold_style(COLOUR_WARNING), "outdated");
    else if (record->status == STATUS_DIVERGED)
        styled_line_add_text(&panel->annotation, make_bold_style(COLOUR_BAD), "diverged");
    else if (!state->iterate->locations)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM), "no atoms");
    else if (app_get_display(app)->maximises_focused_pane ||
             !view_get_current(app)->shows_introduction)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_TEXT), "%s",
                             style_format_decibels(record->nmse).text);
    else if (method->dictionary_description &&
             !has_fixed_atoms) // Truncate to the first word if wider than `max_width`.
        styled_line_add_text(
            &panel->annotation, make_solid_style(style_get_method_colour(app, method)), "%.*s",
            (int)strcspn(method->dictionary_description,
                         glyphs_measure_text(method->dictionary_description) <= max_width ? ""
                                                                                          : " "),
            method->dictionary_description);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const Method *method = pane_get_method(app, panel);
    const Run *run = app_get_run(app, method);
    const double zoom = exp2(-app_get_focus(app)->magnification);
    Projection projection = projection_make_plane(panel, &app_get_scene(app)->data.geometry->array,
                                                  app_get_display(app)->plane);
    if (app_get_zoomed_path(app) != NONE)
        projection_set_zoom(&projection,
                            app_get_scene(app)->paths[app_get_zoomed_path(app)].location, 2 * zoom);
    InterpolatedIterate state;
    if (view_shows_truth_only(app))
        styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT),
                             "paths by angle and range");
    else
        style_append_method_title(&panel->title, app, method,
                                  panel->area.width -
                                      (int)sizeof " 4/5 within 1.5 m   refined picks");
    projection_set_axes(&projection, zoom);
    if (run && run->task.finished && !run_is_complete(run)) {
        panel_add_notice(panel, make_solid_style(COLOUR_WARNING), run->failure.text);
    } else if (!interpolated_iterate_init(&state, app, method)) {
        scatter_draw_true_paths(&projection, app);
    } else {
        if (state.shows_correlation)
            scatter_draw_correlation(&projection, &state);
        scatter_draw_markers(&projection, &state);
        if (!view_is_method_outdated(app, method))
            scatter_append_score(&panel->title, &state, panel->area.width);
        if (!view_shows_truth_only(app))
            add_annotation(panel, app, method, &state);
    }
}

const Pane pane_plane = {
    .descriptor = {"plane", .kind = PANE_KIND_PLANE},
    .always_titled = true,
    .draw = draw_pane,
    .fill_legend = scatter_fill_legend,
};
