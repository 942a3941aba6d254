// Pane: one path's wavefront delay across the array, relative to a plane wave.
#include "dlista/view/pane.h"
#include "dlista/view/style.h"

constexpr int ARC_POINTS = 64;

static void draw_path_difference(Panel *panel, const AntennaArray *array, Location location,
                                 Dash dash, DrawStyle style)
{
    Primitive *line = panel_add_line(panel, ARC_POINTS + 1, dash, style);
    for (int i = 0; i <= ARC_POINTS; i++) {
        const double offset =
            interpolate_linear(panel->x.low, panel->x.high, (double)i / ARC_POINTS);
        panel_append_point(panel, line,
                           (Point){offset, array_compute_wavefront_lag(
                                               array, location,
                                               (AntennaPosition){offset / array->wavelength, 0})});
    }
}

// Draws the front view of the array at equal scales. Intensity increases with the delay relative to
// a plane wave.
static void draw_planar_array(Panel *panel, const AntennaArray *array, const Location *source)
{
    const double aspect_ratio =
        fmax(1, panel->area.width - 1) / (2.0 * fmax(1, panel->area.height - 1));
    const double radius = 0.55 * array_get_aperture(array);
    double maximum = 0;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "the array");
    styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_ACCENT),
                         source ? "bright: lags most" : " ");
    panel_set_axes(panel,
                   (Axis){SCALE_LINEAR, -radius * fmax(aspect_ratio, 1),
                          radius * fmax(aspect_ratio, 1), .name = "metres"},
                   (Axis){SCALE_LINEAR, -radius / fmin(aspect_ratio, 1),
                          radius / fmin(aspect_ratio, 1), .name = "metres"});
    for (int m = 0; source && m < array->antenna_count; m++)
        maximum = fmax(maximum, array_compute_wavefront_lag(array, *source, array->positions[m]));
    for (int m = 0; m < array->antenna_count; m++) {
        const AntennaPosition position = array->positions[m];
        const double lag = source && maximum > 0
                               ? array_compute_wavefront_lag(array, *source, position) / maximum
                               : 1;
        Primitive *marker = panel_add_marker(
            panel, (Point){position.x * array->wavelength, position.z * array->wavelength},
            panel_get_profile(panel)->has_shapes ? SHAPE_DOT : SHAPE_POINT,
            make_faded_style(COLOUR_ACCENT, 0.45 + 0.55 * lag));
        if (marker)
            marker->size = 0.05;
    }
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const AntennaArray *array = &app_get_scene(app)->data.geometry->array;
    const double edge = array_get_aperture(array) / 2;
    if (array->planar) {
        draw_planar_array(panel, array,
                          app_get_highlighted_path(app) == NONE
                              ? nullptr
                              : &app_get_scene(app)->paths[app_get_highlighted_path(app)].location);
        return;
    }
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "wavefront's lag");
    if (app_get_highlighted_path(app) == NONE) {
        panel_add_notice(panel, make_solid_style(COLOUR_DIM),
                         view_is_truth_hidden(app) ? "the true paths are hidden"
                                                   : "the file gives no true paths");
        return;
    }
    const Location location = app_get_scene(app)->paths[app_get_highlighted_path(app)].location;
    const double maximum = fmax(
        array_compute_wavefront_lag(array, (Location){.cos = 0, .u = 1 / array->r_min},
                                    (AntennaPosition){array->aperture / 2, 0}),
        array_compute_wavefront_lag(array, location, (AntennaPosition){array->aperture / 2, 0}));
    panel_set_axes(panel,
                   (Axis){SCALE_LINEAR, -edge, edge,
                          .name = panel->area.width > 44 ? "along the array (m)" : "array (m)"},
                   axis_fit_range(SCALE_LINEAR, 0, maximum,
                                  panel_get_profile(panel)->axis_name_width ? "wavelengths" : "λ"));
    styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_ACCENT), "r %s m",
                         style_format_signed(1 / location.u, 3).text);
    panel_add_hline(panel, 0, LINE_DASHED, make_solid_style(COLOUR_DIM));
    panel_add_label(panel, (Point){0, 0}, ALIGN_CENTRE, make_solid_style(COLOUR_DIM), "flat");
    draw_path_difference(panel, array, location, array->positions ? LINE_DOTTED : LINE_SOLID,
                         array->positions ? make_faded_style(COLOUR_ACCENT, 0.6)
                                          : make_bold_style(COLOUR_ACCENT));
    for (int m = 0; array->positions && m < array->antenna_count; m++) {
        Primitive *marker = panel_add_marker(
            panel,
            (Point){array_get_offset(array, m),
                    array_compute_wavefront_lag(array, location, array->positions[m])},
            SHAPE_DOT, make_solid_style(COLOUR_ACCENT));
        if (marker)
            marker->size = 0.2;
    }
}

const Pane pane_wavefront = {
    .descriptor = {"wavefront", .kind = PANE_KIND_OTHER},
    .draw = draw_pane,
};
