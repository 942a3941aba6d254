// Pane: top view of the scene, in metres.
#include "dlista/view/charts/trace.h"
#include "dlista/view/pane.h"
#include "dlista/view/scatter/scatter.h"
#include "dlista/view/style.h"

constexpr int ARC_POINTS = 64;
constexpr int WAVEFRONT_COUNT = 4;

static void draw_arc(Panel *panel, Point centre, double radius, double middle, double half_angle,
                     Dash dash, DrawStyle style)
{
    Primitive *line = panel_add_line(panel, ARC_POINTS + 1, dash, style);
    for (int i = 0; i <= ARC_POINTS; i++) {
        const double angle = middle + half_angle * (2.0 * i / ARC_POINTS - 1);
        panel_append_point(panel, line,
                           (Point){centre.x + radius * cos(angle), centre.y + radius * sin(angle)});
    }
}

// Sets equal x and y scales, corrected for the 1:2 cell aspect ratio. Returns the y range in
// metres.
static double set_equal_axes(Panel *panel, const AntennaArray *array)
{
    const double fraunhofer = array_get_fraunhofer_distance(array);
    const double radius =
        array_has_infinite_range(array) ? fmax(1.2 * fraunhofer, 2 * array->r_min) : array->r_max;
    const double aspect_ratio =
        fmax(1, panel->area.width - 1) / (2.0 * fmax(1, panel->area.height - 1));
    const double depth = 1.08 * fmax(radius, 2 * radius / aspect_ratio);
    panel_set_axes(
        panel,
        (Axis){SCALE_LINEAR, -depth * aspect_ratio / 2, depth * aspect_ratio / 2, .name = "metres"},
        (Axis){SCALE_LINEAR, 0, depth, .name = "metres"});
    return depth;
}

static void draw_wavefronts(const Projection *projection, Location source, double depth)
{
    Panel *panel = projection->panel;
    const Point centre = projection_get_point(projection, source);
    const double r = hypot(centre.x, centre.y);
    for (int i = 1; i <= WAVEFRONT_COUNT; i++) {
        const double radius =
            r - fmin(r, depth) * (WAVEFRONT_COUNT - i + 0.3) / (WAVEFRONT_COUNT + 0.3);
        draw_arc(panel, centre, radius, atan2(-centre.y, -centre.x),
                 fmin(0.7, 0.22 * depth / radius), LINE_SOLID,
                 make_faded_style(COLOUR_ACCENT, 0.8));
    }
}

static void draw_pane(Panel *panel, const AppState *app)
{
    InterpolatedIterate state;
    const bool has_atoms = interpolated_iterate_init(&state, app, app_get_focused_method(app));
    const Scene *scene = has_atoms ? state.scene : app_get_scene(app);
    const AntennaArray *array = &scene->data.geometry->array;
    const double depth = set_equal_axes(panel, array);
    const double fraunhofer = array_get_fraunhofer_distance(array);
    const double half_aperture = array_get_aperture(array) / 2;
    const Projection projection = {panel, array, .is_top_view = true};
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "the room from above");

    draw_arc(panel, (Point){0, 0}, fraunhofer, PI / 2, PI / 2, LINE_DASHED,
             make_solid_style(COLOUR_DIM));
    panel_add_label(
        panel, (Point){0, fraunhofer}, ALIGN_CENTRE, make_solid_style(COLOUR_DIM),
        short_string_format("Fraunhofer distance %s m", number_format_rounded(fraunhofer, 3).text)
            .text);
    if (fraunhofer > depth)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM), "Fraunhofer %s m",
                             number_format_rounded(fraunhofer, 3).text);
    if (app_get_highlighted_path(app) != NONE)
        draw_wavefronts(&projection,
                        app_get_scene(app)->paths[app_get_highlighted_path(app)].location, depth);
    if (has_atoms) {
        scatter_draw_markers(&projection, &state);
        scatter_append_score(&panel->title, &state, panel->area.width);
    } else {
        scatter_draw_true_paths(&projection, app);
    }
    panel_add_segment(panel, (Point){-half_aperture, 0}, (Point){half_aperture, 0}, LINE_SOLID,
                      make_bold_style(COLOUR_TEXT));
    panel_add_marker(panel, (Point){0, 0}, SHAPE_SQUARE, make_solid_style(COLOUR_TEXT));
}

const Pane pane_top_view = {
    .descriptor = {"room", .kind = PANE_KIND_TOP_VIEW},
    .always_titled = true,
    .draw = draw_pane,
    .fill_legend = scatter_fill_legend,
};
