// Pane: one zoomed panel per path of a user, at a scale where atom displacements in cos θ are
// visible.
#include "dlista/view/pane.h"
#include "dlista/view/scatter/scatter.h"
#include "dlista/view/style.h"

#include "dlista/model/coherence.h"

constexpr int MIN_PANEL_WIDTH = 12;
constexpr int MAX_VISIBLE_PATHS = MAX_PANELS - 4;
constexpr int RANGE_GUTTER = 5;

// Fills `locations` with the user's true paths or, if there are none, the strongest final
// estimates. Returns the count.
static int collect_locations(const InterpolatedIterate *state, Location locations[static MAX_PATHS])
{
    const Scene *scene = state->scene;
    const EstimatedPaths *estimates = &run_get_last_record(state->run)->estimates;
    int count = 0;
    for (int i = 0; i < scene->path_count; i++)
        if (scene->paths[i].user == state->user)
            locations[count++] = scene->paths[i].location;
    for (int i = 0; scene->path_count == 0 && i < estimates->count; i++)
        if (estimates->items[i].user == state->user && count < scene->paths_per_user)
            locations[count++] = estimates->items[i].location;
    return count;
}

// Draws a heatmap of the squared coherence between the path and an atom at each point.
static void draw_coherence(const Projection *projection, const Geometry *geometry)
{
    Panel *panel = projection->panel;
    const Box area = panel->area;
    const int column_count = panel_get_profile(panel)->has_shapes ? 24 : area.width;
    const int row_count = panel_get_profile(panel)->has_shapes ? 16 : area.height;
    const SplitMatrix vectors =
        split_matrix_create(&panel->list->arena, geometry->array.antenna_count, 2);
    float *values =
        vectors.data ? panel_add_heatmap(panel, column_count, row_count, true, COLOUR_CORRELATION)
                     : nullptr;
    if (!values)
        return;
    const SplitMatrix scratch = split_matrix_slice(&vectors, 1, 1);
    geometry_compute_steering(geometry, projection->centre, split_matrix_get_column(&vectors, 0));
    for (int row = 0; row < row_count; row++)
        for (int column = 0; column < column_count; column++) {
            const Point point =
                panel_get_value(panel, (Point){area.x + (column + 0.5) * area.width / column_count,
                                               area.y + (row + 0.5) * area.height / row_count});
            const Location other =
                location_clip_to_disc(projection_get_location(projection, point));
            *values++ = (float)(0.42 * square(coherence_compute_at_location(
                                           geometry, split_matrix_get_column(&vectors, 0), other,
                                           &scratch)));
        }
}

static void draw_path_panel(Panel *panel, const InterpolatedIterate *state, Location location,
                            int number, PlaneAxes axes)
{
    const Geometry *geometry = state->scene->data.geometry;
    Projection projection = projection_make_plane(panel, &geometry->array, axes);
    projection_set_zoom(&projection, location, 1);
    projection_set_axes(&projection, 1);
    if (state->shows_correlation)
        scatter_draw_correlation(&projection, state);
    else
        draw_coherence(&projection, geometry);
    scatter_draw_markers(&projection, state);
    // All primitives have their cell positions, so the axis can be relabelled in beamwidths from
    // the path.
    const Axis beams = {SCALE_INTEGER, -1, 1, .name = "beams"};
    panel_set_axes(panel, beams, projection.vertical == COORDINATE_U ? panel->y : beams);

    const EstimatedPath *estimate = estimated_paths_find_match(
        &state->record->estimates, state->scene->first_path[state->user] + number);
    const bool arrived = estimate && estimate->arrived;
    styled_line_add_text(&panel->title, make_bold_style(arrived ? COLOUR_GOOD : COLOUR_TEXT),
                         "path %d%s", number + 1,
                         !arrived                 ? ""
                         : panel->area.width < 16 ? " ◉"
                                                  : " arrived");
    if (estimate && estimate->found && panel->area.width >= 24)
        styled_line_add_text(&panel->title, make_solid_style(COLOUR_DIM), "%s found",
                             arrived ? "," : "");
    styled_line_add_text(
        &panel->annotation, make_solid_style(COLOUR_DIM), "%s %s",
        projection_get_coordinate_name(projection.horizontal),
        style_format_signed(round(100 * location.coordinates[projection.horizontal]) / 100, 2)
            .text);
}

static void draw_panels(DisplayList *list, const AppState *app, Box box)
{
    const Method *method = app_get_focused_method(app);
    StyledLine *heading =
        display_list_add_line(list, box.x + 1, box_split_top(&box, 1).y, ALIGN_LEFT);
    Location locations[MAX_PATHS];
    InterpolatedIterate state;
    style_append_method_title(heading, app, method, box.width);
    if (view_is_truth_hidden(app))
        panel_add_notice(display_list_add_panel(list, box, 0), make_solid_style(COLOUR_DIM),
                         "close-ups would give the hidden paths away");
    if (view_is_truth_hidden(app) || !interpolated_iterate_init(&state, app, method))
        return;
    state.user = max_int(state.user, 0);
    scatter_append_score(heading, &state, box.width);

    const int count = collect_locations(&state, locations);
    const int margin = RANGE_GUTTER + display_list_get_profile(list)->axis_name_width;
    const int visible_count =
        min_int(count, clamp_int((box.width - margin) / MIN_PANEL_WIDTH, 1, MAX_VISIBLE_PATHS));
    const int zoomed =
        app_get_zoomed_path(app) == NONE
            ? NONE
            : scene_get_user_path_index(app_get_scene(app), app_get_zoomed_path(app));
    const int first = clamp_int(zoomed - visible_count / 2, 0, count - visible_count);
    if (visible_count < count)
        styled_line_add_text(heading, make_solid_style(COLOUR_TEXT), "  %d of %d paths",
                             visible_count, count);
    styled_line_add_text(heading, make_solid_style(COLOUR_DIM), "   user %d of %d, close up",
                         state.user + 1, state.scene->data.user_count);
    if (box.width > 110 && isfinite(state.record->score.median_range_error) &&
        !array_has_infinite_range(&state.scene->data.geometry->array))
        styled_line_add_text(
            display_list_add_line(list, box.x + box.width - 1, heading->y, ALIGN_RIGHT),
            make_solid_style(COLOUR_DIM), "all users' median miss %s m",
            number_format_rounded(state.record->score.median_range_error, 2).text);
    for (int i = 0; i < visible_count; i++) {
        const int panel_margin = i ? 0 : margin;
        Panel *panel = display_list_add_panel(
            list,
            box_split_left(&box, panel_margin + (box.width - panel_margin) / (visible_count - i)),
            i ? 0 : RANGE_GUTTER);
        panel->role = PANE_KIND_PATH_ZOOM;
        panel->focused = first + i == zoomed;
        draw_path_panel(panel, &state, locations[first + i], first + i,
                        app_get_display(app)->plane);
    }
}

const Pane pane_path_zoom = {
    .descriptor = {"close-ups", .kind = PANE_KIND_PATH_ZOOM},
    .draw_panels = draw_panels,
    .fill_legend = scatter_fill_legend,
};
