// Pane: DL-ISTA's final error over the step sizes (μ, δ), and where its runs fail. The axes are in
// multiples of the default step sizes, or of their rules.
#include "dlista/view/charts/trace.h"
#include "dlista/view/pane.h"
#include "dlista/view/style.h"

#include <stdlib.h>

// Minimum plot area width in columns for the long title.
constexpr int MIN_WIDE_WIDTH = 70;
static const double rare_failure_fraction = 0.2, usual_failure_fraction = 0.5;

// The cells' levels in ascending order. A cell's shade is its rank, so that every part of the
// colour scale covers the same number of cells.
typedef struct {
    double levels[MAP_CELL_COUNT];
    int count;
} ColourScale;

static Point get_cell_centre(double mu, double delta)
{
    return (Point){map_get_multiple(mu), map_get_multiple(delta)};
}

// Returns the cell centre offset by 0.01 cell, because the exact centre may lie on a character
// boundary, where rounding is ambiguous.
static Point get_marker_point(MapIndex index)
{
    return get_cell_centre(index.mu - 0.01, index.delta + 0.01);
}

static double get_cell_level(const MapCell *cell)
{
    return cell && cell->status != STATUS_DIVERGED ? convert_to_db(map_get_cell_score(cell)) : NAN;
}

static ShortString format_result(const MapCell *cell)
{
    ShortString result =
        cell->status == STATUS_DIVERGED ? (ShortString){"diverged"}
        : isnan(cell->nmse)
            ? short_string_format("F %s", number_format_rounded(cell->objective, 4).text)
            : style_format_decibels(cell->nmse);
    if (cell->trial_count > 1 && cell->failed_count > 0)
        LABEL_APPEND(result.text, ", %d/%d fail", cell->failed_count, cell->trial_count);
    return result;
}

static int compare_levels(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static ColourScale compute_colour_scale(const MapSummary *summary)
{
    ColourScale scale = {0};
    for (int i = 0; i < MAP_CELL_COUNT; i++) {
        const double level =
            get_cell_level(map_find_covering_cell(summary, (MapIndex){i % MAP_SIDE, i / MAP_SIDE}));
        if (isfinite(level))
            scale.levels[scale.count++] = level;
    }
    qsort(scale.levels, (size_t)scale.count, sizeof *scale.levels, compare_levels);
    return scale;
}

static float get_shade(const ColourScale *scale, double level)
{
    int rank = 0;
    while (rank < scale->count && scale->levels[rank] < level)
        rank++;
    return isfinite(level) ? 1 - (float)rank / (float)max_int(scale->count - 1, 1) : NAN;
}

static MarkerShape get_failure_shape(const MapCell *cell)
{
    const double fraction = (double)cell->failed_count / cell->trial_count;
    return fraction == 0                        ? SHAPE_NONE
           : fraction < rare_failure_fraction   ? SHAPE_DOT
           : fraction < usual_failure_fraction  ? SHAPE_PLUS
           : cell->status == STATUS_OSCILLATING ? SHAPE_WAVE
                                                : SHAPE_CROSS;
}

static void shade_cells(Panel *panel, const MapSummary *summary)
{
    float *values = panel_add_heatmap(panel, MAP_SIDE, MAP_SIDE, false, COLOUR_HEAT_HIGH);
    const ColourScale scale = compute_colour_scale(summary);
    for (int i = 0; values && i < MAP_CELL_COUNT; i++) {
        const MapIndex index = {i % MAP_SIDE, MAP_SIDE - 1 - i / MAP_SIDE};
        const MapCell *cell = map_find_covering_cell(summary, index);
        values[i] = get_shade(&scale, get_cell_level(cell));
        if (cell && get_failure_shape(cell) != SHAPE_NONE)
            panel_add_marker(panel, get_marker_point(index), get_failure_shape(cell),
                             isnan(values[i]) ? make_faded_style(COLOUR_BAD, 0.7)
                                              : make_solid_style(values[i] > 0.6 ? COLOUR_BACKGROUND
                                                                                 : COLOUR_TEXT));
    }
}

// Draws each side that a cell without failures shares with a cell that has failures.
static void draw_safe_boundary(Panel *panel, const MapSummary *summary)
{
    static const MapIndex offsets[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    // In character cells, the line lies inside the safe cell, whose characters have no marker.
    const double distance = panel_get_profile(panel)->has_shapes ? 0.5 : 0.45;
    for (int i = 0; i < MAP_CELL_COUNT * COUNT_OF(offsets); i++) {
        const MapIndex index = {i % MAP_SIDE, i / MAP_SIDE % MAP_SIDE};
        const MapIndex offset = offsets[i / MAP_CELL_COUNT];
        const MapIndex other = {clamp_int(index.mu + offset.mu, 0, MAP_SIDE - 1),
                                clamp_int(index.delta + offset.delta, 0, MAP_SIDE - 1)};
        if (map_is_cell_safe(summary, index) &&
            summary->cells[other.mu][other.delta].failed_count > 0)
            panel_add_segment(panel,
                              get_cell_centre(index.mu + distance * (offset.mu - offset.delta),
                                              index.delta + distance * (offset.delta - offset.mu)),
                              get_cell_centre(index.mu + distance * (offset.mu + offset.delta),
                                              index.delta + distance * (offset.delta + offset.mu)),
                              LINE_SOLID, make_bold_style(COLOUR_BAD));
    }
}

static void draw_cursor(Panel *panel, MapIndex index)
{
    static const Point corners[] = {
        {-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}, {-0.5, -0.5}};
    const Point middle = panel_get_position(panel, get_marker_point(index));
    const int half_width = max_int(1, panel->area.width / MAP_SIDE / 2);
    const bool has_shapes = panel_get_profile(panel)->has_shapes;
    Primitive *outline = has_shapes ? panel_add_line(panel, COUNT_OF(corners), LINE_SOLID,
                                                     make_bold_style(COLOUR_TEXT))
                                    : nullptr;
    for (int i = 0; i < COUNT_OF(corners); i++)
        panel_append_point(panel, outline,
                           get_cell_centre(index.mu + corners[i].x, index.delta + corners[i].y));
    for (int side = -1; side <= 1 && !has_shapes; side += 2)
        styled_line_add_text(display_list_add_line(panel->list, (int)middle.x + side * half_width,
                                                   (int)middle.y, ALIGN_LEFT),
                             make_inverse_style(COLOUR_TEXT), side < 0 ? "[" : "]");
}

static void write_title(Panel *panel, const AppState *app, const StepSizeMap *map)
{
    const bool is_wide = panel->area.width >= MIN_WIDE_WIDTH;
    const int scene_count =
        app_get_display(app)->maps_one_scene ? 1 : max_int(map->completed_scene_count, 1);
    const DrawStyle dim = make_solid_style(COLOUR_DIM);
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "%s%s",
                         is_wide && scene_count > 1 ? "median " : "",
                         app_get_scene(app)->has_channel ? "NMSE" : "F");
    if (map->completed_scene_count == 0)
        styled_line_add_text(&panel->title, dim, ", %d%%",
                             min_int(100 * map->completed_count / MAP_CELL_COUNT, 99));
    else if (scene_count == 1)
        styled_line_add_text(&panel->title, dim, is_wide ? ", this scene" : ", 1 scene");
    else if (map->batch.task.finished || !is_wide)
        styled_line_add_text(&panel->title, dim, ", %d scenes", scene_count);
    else
        styled_line_add_text(&panel->title, dim, ", %d of %d scenes", scene_count,
                             map->trial_count);
    if (is_wide && !schedule_uses_line_search(&map->plan.schedule, 1))
        styled_line_add_text(&panel->title, dim, ", fixed steps");
}

static void annotate_cell(Panel *panel, const char *name, const MapSummary *summary, MapIndex index)
{
    const MapCell *cell = &summary->cells[index.mu][index.delta];
    const ShortString result = cell->trial_count > 0 ? format_result(cell) : (ShortString){"…"};
    const ShortString steps = short_string_format(
        "μ %sx δ %sx: ", number_format_rounded(map_get_multiple(index.mu), 2).text,
        number_format_rounded(map_get_multiple(index.delta), 2).text);
    const int width = panel->title.width + glyphs_measure_text(name) +
                      display_list_measure_text(panel->list, steps.text) +
                      glyphs_measure_text(result.text);
    styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_TEXT), "%s%s%s", name,
                         width + 3 <= panel->area.width ? steps.text : "", result.text);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const StepSizeMap *map = app_get_map(app);
    if (!map || (map->batch.task.finished && map->batch.failure.kind != ERROR_NONE)) {
        panel_add_notice(panel, make_solid_style(COLOUR_WARNING),
                         map ? map->batch.failure.text : "…");
        return;
    }
    const MapSummary summary = map_summarise(map, app_get_display(app)->maps_one_scene);
    const double low = map_get_multiple(-0.5);
    const double high = map_get_multiple(MAP_SIDE - 0.5);
    write_title(panel, app, map);
    panel->has_flush_axes = true;
    panel_set_axes(panel, (Axis){SCALE_LOG, low, high, .name = "μ", .tick_suffix = "x"},
                   (Axis){SCALE_LOG, low, high, .name = "δ", .tick_suffix = "x"});
    shade_cells(panel, &summary);
    draw_safe_boundary(panel, &summary);

    MapIndex best;
    const bool has_best = map_find_best_cell(&summary, &best);
    panel_add_clamped_marker(panel,
                             (Point){app_get_step_multiple(app, HYPERPARAMETER_MU),
                                     app_get_step_multiple(app, HYPERPARAMETER_DELTA)},
                             SHAPE_DISC, make_inverse_style(COLOUR_TEXT));
    if (has_best)
        panel_add_marker(panel, get_marker_point(best), SHAPE_STAR,
                         make_inverse_style(COLOUR_GOOD));
    if (panel_get_profile(panel)->is_interactive) {
        draw_cursor(panel, app_get_map_cursor(app));
        annotate_cell(panel, "", &summary, app_get_map_cursor(app));
    } else if (has_best) {
        annotate_cell(panel, "best ", &summary, best);
    }
}

static void write_colour_scale(Legend *legend, const MapSummary *summary, bool in_decibels)
{
    StyledLine *line = legend->line;
    const ColourScale scale = compute_colour_scale(summary);
    const int step_count = legend->wide ? 4 : 2;
    const int swatch_count = 2;
    for (int step = 0; scale.count > 0 && step <= step_count; step++) {
        const double level = scale.levels[step * (scale.count - 1) / step_count];
        styled_line_add_text(
            line, make_solid_style(COLOUR_TEXT), "%s%s%s", step > 0 ? " " : "",
            style_format_signed(in_decibels ? level : pow(10, level / 10), in_decibels ? 2 : 3)
                .text,
            step < step_count ? " " : "");
        for (int i = 0; i < swatch_count && step < step_count; i++) {
            const double shade = 1 - (step + (i + 0.5) / swatch_count) / step_count;
            styled_line_add_text(line, make_faded_style(COLOUR_HEAT_HIGH, shade), "%s",
                                 line->list->glyphs == GLYPHS_ASCII
                                     ? (const char *[]){".", ",", ";", "H"}[(int)(4 * shade)]
                                     : "█");
        }
        if (step == step_count && in_decibels)
            styled_line_add_text(line, make_solid_style(COLOUR_TEXT), " dB");
    }
}

static void fill_legend(Legend *legend, const AppState *app)
{
    const StepSizeMap *map = app_get_map(app);
    if (!map)
        return;
    const bool is_one_scene = app_get_display(app)->maps_one_scene;
    const MapSummary summary = map_summarise(map, is_one_scene);
    const DrawStyle text = make_solid_style(COLOUR_TEXT);
    MapIndex best;
    write_colour_scale(legend, &summary, app_get_scene(app)->has_channel);
    if (map_find_best_cell(&summary, &best) || map->completed_scene_count == 0)
        legend_add_marker(legend, SHAPE_STAR, make_solid_style(COLOUR_GOOD),
                          legend->wide ? "best safe cell" : "best");
    else
        legend_add_swatch(legend, "no cell is safe", make_bold_style(COLOUR_WARNING), "");
    if (!is_one_scene && map->completed_scene_count > 1) {
        legend_add_marker(legend, SHAPE_DOT, text, "<20% fail");
        legend_add_marker(legend, SHAPE_PLUS, text, "<50%");
    }
    legend_add_marker(legend, SHAPE_WAVE, text, "oscillates");
    legend_add_marker(legend, SHAPE_CROSS, make_solid_style(COLOUR_BAD), "diverges");
    legend_add_marker(legend, SHAPE_DISC, text, "now");
    legend_add_swatch(legend, "—", make_bold_style(COLOUR_BAD), "no failure inside");
}

const Pane pane_map = {
    .descriptor = {"map", .kind = PANE_KIND_STEP_SIZE_MAP},
    .draw = draw_pane,
    .fill_legend = fill_legend,
};
