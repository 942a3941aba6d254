// Legend entries for the markers of the scatter panes.
#include "dlista/view/pane.h"
#include "dlista/view/scatter/scatter.h"
#include "dlista/view/style.h"

static void add_zoom_entries(Legend *legend, const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    const int index = app_get_zoomed_path(app);
    const Path *path = &scene->paths[index];
    const Run *run = app_get_run(app, app_get_focused_method(app));
    const IterationRecord *record = view_get_displayed_record(app, app_get_focused_method(app));
    const EstimatedPath *estimate =
        record ? estimated_paths_find_match(&record->estimates, index) : nullptr;
    const bool arrived = estimate && estimate->arrived;
    const bool wide = legend->wide;
    legend_add_marker(legend, arrived ? SHAPE_BULLSEYE : SHAPE_RING,
                      make_bold_style(arrived ? COLOUR_GOOD : COLOUR_TRUTH),
                      short_string_format("path %d of user %d",
                                          scene_get_user_path_index(scene, index) + 1,
                                          path->user + 1)
                          .text);
    if (estimate) {
        const double degrees =
            (acos(clamp_double(estimate->location.cos, -1, 1)) - acos(path->location.cos)) * 180 /
            PI;
        legend_add_marker(
            legend, SHAPE_DIAMOND, make_solid_style(arrived ? COLOUR_GOOD : COLOUR_ACCENT),
            short_string_format(
                "%s %s°, %s m", wide ? "estimate, off by" : "off",
                number_format_rounded(fabs(degrees), 2).text,
                style_format_signed(fabs(1 / estimate->location.u - 1 / path->location.u), 2).text)
                .text);
    }
    if (record && index < run->plan.scene->path_count) {
        const CoordinateVector deviation = run->crb_regions[index].deviation;
        const AntennaArray *array = &scene->data.geometry->array;
        const double metres = deviation.depth / square(path->location.u);
        char text[128];
        LABEL_FORMAT(
            text, "%s ±%s°, ", wide ? "the box is 3 times the CRB, which is" : "CRB",
            style_format_signed(deviation.cos / sqrt(1 - square(path->location.cos)) * 180 / PI, 2)
                .text);
        if (metres < array->r_max - array->r_min)
            LABEL_APPEND(text, "±%s m", style_format_signed(metres, 2).text);
        else
            LABEL_APPEND(text, "range unknowable");
        LABEL_APPEND(text, "%s",
                     wide && estimate && estimate->found ? "; the estimate is inside" : "");
        legend_add_text(legend, text);
    }
    legend_add_marker(legend, SHAPE_DISC,
                      make_solid_style(style_get_method_colour(app, app_get_focused_method(app))),
                      "atom");
    if (legend->profile->is_interactive)
        legend_add_text(legend, "] closer  [ wider  z next  Esc all");
}

static void add_path_entries(Legend *legend, const AppState *app)
{
    const bool wide = legend->wide;
    const Method *method = app_get_focused_method(app);
    const bool truth = app_count_shown_paths(app) > 0;
    const bool estimates = !view_shows_truth_only(app) && !app_get_display(app)->half_steps;
    if (view_is_truth_hidden(app))
        legend_add_swatch(legend, "true paths hidden", make_bold_style(COLOUR_TRUTH),
                          legend->profile->is_interactive ? "(T reveals)" : "");
    if (truth)
        legend_add_marker(legend, SHAPE_RING, make_bold_style(COLOUR_TRUTH),
                          view_get_primary_pane(app)->descriptor.kind == PANE_KIND_TOP_VIEW
                              ? "scatterer"
                              : "true path");
    if (!view_shows_truth_only(app))
        legend_add_marker(legend, SHAPE_DISC,
                          make_solid_style(style_get_method_colour(app, method)),
                          !estimates || method->atom_kind != ATOMS_FREE ? "atom"
                          : wide ? "atom; its tail is where it has been"
                                 : "atom, with its tail");
    if (estimates)
        legend_add_marker(legend, SHAPE_DIAMOND, make_solid_style(COLOUR_ACCENT),
                          wide ? "estimate: the linked atoms' sum" : "estimate, their sum");
    if (estimates && !truth)
        legend_add_marker(legend, SHAPE_OPEN_DIAMOND, make_faded_style(COLOUR_ACCENT, 0.6),
                          "a weak one");
    if (estimates && truth)
        legend_add_marker(legend, SHAPE_BULLSEYE, make_bold_style(COLOUR_GOOD),
                          wide ? "arrived in its ring" : "arrived");
}

static void add_plane_entries(Legend *legend, const AppState *app)
{

    const bool is_top_view = view_get_primary_pane(app)->descriptor.kind == PANE_KIND_TOP_VIEW;
    const bool is_zoomed = view_get_primary_pane(app)->descriptor.kind == PANE_KIND_PATH_ZOOM;
    const bool wide = legend->wide;
    const bool atoms = !view_shows_truth_only(app);
    if (!legend->profile->has_annotations && app_get_user(app) != ALL_USERS &&
        app_get_scene(app)->data.user_count > 1)
        legend_add_text(legend, short_string_format("user %d of %d:", app_get_user(app) + 1,
                                                    app_get_scene(app)->data.user_count)
                                    .text);
    if (is_top_view)
        legend_add_marker(legend, SHAPE_SQUARE, make_solid_style(COLOUR_TEXT), "array");
    add_path_entries(legend, app);

    if (app_get_focus(app)->atom != NONE)
        legend_add_marker(legend, SHAPE_DISC, make_inverse_style(COLOUR_ACCENT), "inspected");
    if (is_zoomed && app_count_shown_paths(app) > 0)
        legend_add_text(legend, wide ? "box: 3 times the CRB, inside which a path is found"
                                     : "box: CRB target");

    const MethodList methods = app_get_methods(app);
    if (app_get_display(app)->shows_dictionary && method_list_find_by_input(&methods, READS_GRID))
        legend_add_text(legend, "dotted: the grid");
    if (app_get_display(app)->shows_correlation_heatmap)
        legend_add_text(legend, wide ? "shade: what is still unexplained" : "shade: unexplained");
    else if (is_zoomed && !view_is_truth_hidden(app))
        legend_add_text(legend, "shade: the path's beam");
    if (is_top_view && app_count_shown_paths(app) > 0)
        legend_add_marker(legend, SHAPE_WAVE, make_solid_style(COLOUR_ACCENT), "wavefronts");
    if (atoms)
        legend_add_marker(legend, SHAPE_UP, make_solid_style(COLOUR_ACCENT), "off the plot");
    if (atoms && legend->profile->is_interactive && !app_get_display(app)->presenter_mode &&
        (is_zoomed || app_get_scene(app)->path_count == 0))
        legend_add_text(legend, is_zoomed ? "u next user" : "7 lists them");
}

void scatter_fill_legend(Legend *legend, const AppState *app)
{
    if (app_get_zoomed_path(app) != NONE &&
        view_get_primary_pane(app)->descriptor.kind != PANE_KIND_PATH_ZOOM &&
        !view_shows_truth_only(app))
        add_zoom_entries(legend, app);
    else
        add_plane_entries(legend, app);
}
