// Beam pattern heatmaps and beam-domain spectra.
#include "dlista/view/scatter/beam.h"

#include "dlista/model/beamforming.h"
#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/scatter/projection.h"
#include "dlista/view/style.h"

constexpr int FINE_COLUMNS = 45;
constexpr int FINE_ROWS = 40;
static const double max_multiplication_count =
    1.5e6;                                // Maximum complex multiplications per heatmap.
static const double max_intensity = 0.75; // Heatmap limit that keeps the focus marker visible.
static const double half_width_in_beamwidths = 2; // Maximum angle of a drawn path from the target.

static bool select_true_path(BeamTarget *target, const AppState *app)
{
    const Scene *scene = app_get_scene(app);
    const Path *highlighted = &scene->paths[app_get_highlighted_path(app)];
    *target = (BeamTarget){
        scene, highlighted->user, highlighted->location,
        .channel = observation_slice_user(&scene->data, &scene->channel, highlighted->user)};
    for (int i = 0; i < scene->path_count; i++)
        if (scene->paths[i].user == target->user)
            target->paths[target->path_count++] = scene->paths[i].location;
    return true;
}

static bool select_estimated_path(BeamTarget *target, const AppState *app)
{
    InterpolatedIterate state;
    if (!interpolated_iterate_init(&state, app, app_get_focused_method(app)))
        return false;
    const EstimatedPaths *estimates = &state.record->estimates;
    const EstimatedPath *strongest = nullptr;
    for (int i = 0; i < estimates->count; i++)
        if (interpolated_iterate_shows_user(&state, estimates->items[i].user) &&
            (!strongest || estimates->items[i].gain > strongest->gain))
            strongest = &estimates->items[i];
    if (!strongest)
        return false;
    *target = (BeamTarget){state.scene, strongest->user, strongest->location, .estimated = true,
                           .channel = observation_slice_user(
                               &state.scene->data, &state.iterate->estimate, strongest->user)};
    for (int i = 0; i < estimates->count && target->path_count < target->scene->paths_per_user; i++)
        if (estimates->items[i].user == target->user)
            target->paths[target->path_count++] = estimates->items[i].location;
    return true;
}

bool beam_select_target(BeamTarget *target, Panel *panel, const AppState *app)
{
    const bool has_truth = app_get_highlighted_path(app) != NONE && app_get_scene(app)->has_channel;
    if (has_truth ? select_true_path(target, app) : select_estimated_path(target, app))
        return true;
    panel_add_notice(panel, make_solid_style(COLOUR_DIM), "no path is estimated yet");
    return false;
}

// A fraction below 1 is never rounded up to 100%.
static ShortString format_percent(double fraction)
{
    return fraction >= 0.99995 && fraction < 1 - 1e-9
               ? (ShortString){">99.99%"}
               : short_string_format("%.*f%%",
                                     fraction >= 1 - 1e-9 || fraction < 0.9 ? 0
                                     : fraction < 0.999                     ? 1
                                                                            : 2,
                                     100 * fraction);
}

// The y axis covers the search range; the x axis covers the aperture or a few beamwidths at that
// range.
static void set_beam_axes(Panel *panel, const AntennaArray *array)
{
    const double depth = 1.04 * (array_has_infinite_range(array)
                                     ? fmax(array_get_fraunhofer_distance(array), 2 * array->r_min)
                                     : array->r_max);
    const double min_half_width =
        fmax(0.5 * array_get_aperture(array),
             1.25 * depth * fmin(array_get_beamwidth(array, COORDINATE_COS), 0.5));
    // The factor 1.15 separates the tick labels of adjacent panes.
    const double half_width =
        1.15 * axis_fit_range(SCALE_LINEAR, -min_half_width, min_half_width, nullptr).high;
    if (!panel_get_profile(panel)
             ->has_shapes) // An odd width centres the line of sight on a column.
        panel_reserve_margin(panel, 1 - panel->area.width % 2);
    panel_set_axes(
        panel,
        (Axis){SCALE_LINEAR, -half_width, half_width,
               .name = panel->area.width > 24 || panel_get_profile(panel)->axis_name_width
                           ? "across (m)"
                           : "m"},
        (Axis){SCALE_LINEAR, 0, depth, .name = "r (m)"});
}

// Returns the range in metres at which to sample `row`. The depth of focus can be much less than
// the row height, so a row that contains a path is sampled at the path's range.
static double get_row_range(const Projection *projection, const BeamTarget *target, int row,
                            int row_count)
{
    const Box area = projection->panel->area;
    const double height = (double)area.height / row_count;
    const double middle = area.y + (row + 0.5) * height;
    for (int l = 0; l < target->path_count; l++) {
        const Point position = projection_get_point(projection, target->paths[l]);
        if (projection_contains_direction(projection, target->paths[l]) &&
            fabs(panel_get_position(projection->panel, position).y - middle) <= height / 2)
            return position.y;
    }
    return panel_get_value(projection->panel, (Point){area.x, middle}).y;
}

// All panes share one scale: the maximum is the power at the target when the weights equal its
// channel.
static void draw_power_heatmap(const Projection *projection, const BeamTarget *target,
                               const SplitMatrix *weights)
{
    Panel *panel = projection->panel;
    const Geometry *geometry = target->scene->data.geometry;
    const Box area = panel->area;
    const bool has_shapes = panel_get_profile(panel)->has_shapes;
    const int column_count = has_shapes ? FINE_COLUMNS : area.width;
    const int row_count = (int)clamp_double(max_multiplication_count / column_count /
                                                weights->row_count / weights->column_count,
                                            2, has_shapes ? FINE_ROWS : area.height);
    Arena arena = {0};
    const SplitMatrix w = beam_normalise_weights(&arena, geometry, weights);
    const SplitMatrix best = beam_normalise_weights(&arena, geometry, &target->channel);
    const SplitMatrix scratch = split_matrix_create(&arena, weights->row_count, 1);
    float *values = arena.failed
                        ? nullptr
                        : panel_add_heatmap(panel, column_count, row_count, true, COLOUR_TEXT);
    const double reference_power = values ? beam_compute_power(geometry, &best, target->location,
                                                               split_matrix_get_column(&scratch, 0))
                                          : 0;
    for (int row = 0; values && row < row_count; row++) {
        const double range = get_row_range(projection, target, row, row_count);
        for (int column = 0; column < column_count; column++) {
            const Point position = {
                panel_get_value(
                    panel, (Point){area.x + (column + 0.5) * area.width / column_count, area.y})
                    .x,
                range};
            const double relative_power =
                position.y > 0 && reference_power > 0
                    ? beam_compute_power(
                          geometry, &w,
                          location_clip_to_disc(projection_get_location(projection, position)),
                          split_matrix_get_column(&scratch, 0)) /
                          reference_power
                    : 0;
            *values++ = (float)(max_intensity * pow(fmin(relative_power, 1), 1.5));
        }
    }

    arena_free(arena);
}

static void draw_path_markers(const Projection *projection, const BeamTarget *target)
{
    for (int l = 0; l < target->path_count; l++) {
        Primitive *marker =
            projection_contains_direction(projection, target->paths[l])
                ? panel_add_clamped_marker(
                      projection->panel, projection_get_point(projection, target->paths[l]),
                      target->estimated ? SHAPE_DIAMOND : SHAPE_RING,
                      make_bold_style(target->estimated ? COLOUR_ACCENT : COLOUR_TRUTH))
                : nullptr;
        if (marker && !target->estimated)
            marker->path = target->scene->first_path[target->user] + l + 1;
    }
}

void beam_draw_pattern(Panel *panel, const BeamTarget *target, const SplitMatrix *weights)
{
    const AntennaArray *array = &target->scene->data.geometry->array;
    const double half_aperture =
        array_get_aperture(array) / 2 * sqrt(fmax(0, 1 - square(target->location.cos)));
    Projection projection = projection_make_plane(panel, array, PLANE_COS_R);
    projection.is_top_view = true;
    projection_set_zoom(&projection, target->location, half_width_in_beamwidths);
    set_beam_axes(panel, array);
    if (weights->data)
        draw_power_heatmap(&projection, target, weights);
    panel_add_segment(panel, (Point){-half_aperture, 0}, (Point){half_aperture, 0}, LINE_SOLID,
                      make_bold_style(COLOUR_TEXT));
    draw_path_markers(&projection, target);
}

void beam_append_gain(StyledLine *title, const Scene *scene, int user, const SplitMatrix *weights)
{
    if (!weights->data || !scene->has_channel)
        return;
    const SplitMatrix h = observation_slice_user(&scene->data, &scene->channel, user);
    const double gain = beam_compute_gain(scene->data.geometry, weights, &h);
    if (isfinite(gain))
        styled_line_add_text(title, make_bold_style(COLOUR_TEXT), " %s", format_percent(gain).text);
}

void beam_fill_legend(Legend *legend, const AppState *app)
{
    const bool wide = legend->wide;
    const bool truth = app_count_shown_paths(app) > 0;
    if (truth)
        legend_add_marker(legend, SHAPE_RING, make_bold_style(COLOUR_TRUTH),
                          wide ? "true path" : "path");
    else
        legend_add_marker(legend, SHAPE_DIAMOND, make_solid_style(COLOUR_ACCENT),
                          view_is_truth_hidden(app) ? "estimate (truth hidden)" : "estimate");
    legend_add_text(legend, wide ? "shade: the array's gain there" : "shade: the beam");
    if (app_get_scene(app)->has_channel)
        legend_add_text(legend, wide ? "%: the user's power, against perfect knowledge"
                                     : "%: of a perfect beam's power");
    if (truth && legend->profile->is_interactive && !app_get_display(app)->presenter_mode &&
        !app_get_experiment(app)->scene.input[0])
        legend_add_swatch(legend, "↓↑", make_faded_style(COLOUR_ACCENT, 0.8), "move it");
    legend_add_swatch(legend, "─", make_bold_style(COLOUR_TEXT), "array");
}

// In character cells a bar is a single vertical line.
static void draw_bar(Panel *panel, double x, double height)
{
    const double half_width = panel_get_profile(panel)->has_shapes ? 0.36 : 0;
    const Point corners[] = {{x - half_width, 0},
                             {x - half_width, height},
                             {x + half_width, height},
                             {x + half_width, 0}};
    for (int filled = 0; filled <= (half_width > 0); filled++) {
        Primitive *line =
            panel_add_line(panel, COUNT_OF(corners), LINE_SOLID, make_bold_style(COLOUR_TEXT));
        for (int i = 0; i < COUNT_OF(corners); i++)
            panel_append_point(panel, line, corners[i]);
        if (line)
            line->filled = filled;
    }
}

// The axes fit a path at the minimum range, so they do not change while a path is moved.
void beam_draw_spectrum(Panel *panel, const BeamTarget *target, double u)
{
    const Geometry *geometry = target->scene->data.geometry;
    const int radius =
        1 + beam_get_leakage_radius(&geometry->array,
                                    fmax(target->location.u, 1 / geometry->array.r_min));
    const int beam_count = beam_count_significant_beams(geometry, target->location, u);
    const double *fractions =
        beam_compute_energy_fractions(&panel->list->arena, geometry, target->location, u, radius);
    panel_set_axes(panel, (Axis){SCALE_INTEGER, -radius - 1, radius + 1, .name = "beams aside"},
                   (Axis){SCALE_LINEAR, 0, 100,
                          .name = panel_get_profile(panel)->axis_name_width ? "energy (%)" : "%"});
    for (int i = -radius; fractions && i <= radius; i++)
        if (fractions[radius + i] >= 0.002)
            draw_bar(panel, i, fmin(100 * fractions[radius + i], 100));
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_ACCENT), "  %d needed", beam_count);
    if (panel->area.width > 56)
        styled_line_add_text(&panel->title, make_solid_style(COLOUR_DIM), " for 90%%");
    styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM), "%s at %s m",
                         target->estimated ? "an estimate" : "one path",
                         style_format_signed(1 / target->location.u, 3).text);
}
