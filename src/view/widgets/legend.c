// Legend layout, and the descriptions of pinned runs.

#include "dlista/view/widgets/legend.h"
#include "dlista/view/charts/trace.h"
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

#include <inttypes.h>

constexpr int MIN_WIDE_WIDTH = 112;

Legend legend_begin_rows(DisplayList *list, Box rows)
{
    return (Legend){display_list_add_line(list, rows.x, rows.y, ALIGN_LEFT),
                    display_list_get_profile(list), rows.width, rows.height,
                    rows.width > MIN_WIDE_WIDTH};
}

static bool begin_entry(Legend *legend, int swatch_width, const char *text)
{
    StyledLine *line = legend->line;
    const char *gap = !line->width ? "" : legend->wide ? "   " : "  ";
    const bool fits = line->width + glyphs_measure_text(gap) + swatch_width +
                          display_list_measure_text(line->list, text) <=
                      legend->width;
    if (fits)
        styled_line_add_text(line, make_solid_style(COLOUR_DIM), "%s", gap);
    if (fits || legend->remaining_rows <= 1)
        return fits;
    legend->remaining_rows--;
    legend->line = display_list_add_line(line->list, line->x, line->y + 1, ALIGN_LEFT);
    return begin_entry(legend, swatch_width, text);
}

void legend_add_marker(Legend *legend, MarkerShape shape, DrawStyle style, const char *text)
{
    if (!begin_entry(legend, shape == SHAPE_NONE ? 0 : 2, text))
        return;
    if (shape != SHAPE_NONE)
        styled_line_add_shape(legend->line, style, shape);
    styled_line_add_text(legend->line, make_solid_style(COLOUR_DIM), "%s", text);
}

void legend_add_swatch(Legend *legend, const char *swatch, DrawStyle style, const char *text)
{
    if (!begin_entry(legend, glyphs_measure_text(swatch) + 1, text))
        return;
    styled_line_add_text(legend->line, style, "%s", swatch);
    styled_line_add_text(legend->line, make_solid_style(COLOUR_DIM), " %s", text);
}

void legend_add_text(Legend *legend, const char *text)
{
    legend_add_marker(legend, SHAPE_NONE, make_solid_style(COLOUR_DIM), text);
}

// Lists the method's hyperparameters, and the scene settings that differ from the current ones.
void widgets_describe_pin(StyledLine *line, const AppState *app, int index)
{
    const Run *pin = app_get_pins(app)[index].run;
    const SceneSettings *scene = &app_get_experiment(app)->scene;
    const Hyperparameters hyperparameters = run_get_last_record(pin)->hyperparameters;
    const DrawStyle style = make_solid_style(trace_get_pin_colour(index));
    styled_line_add_text(line, make_bold_style(style.colour), "pin %d: ", index + 1);
    if (pin->plan.method->input_flags & READS_STEPS)
        styled_line_add_text(line, style, "μ %s δ %s",
                             number_format_rounded(hyperparameters.mu, 2).text,
                             number_format_rounded(hyperparameters.delta, 2).text);
    else
        styled_line_add_text(
            line, style, "%s",
            experiment_format_method_label(&app_get_pins(app)[index].experiment, pin->plan.method)
                .text);
    if (pin->plan.method->input_flags & READS_ALPHA)
        styled_line_add_text(line, style, " α %s",
                             number_format_rounded(hyperparameters.alpha, 2).text);
    styled_line_add_text(line, style, "%s%s%s", hyperparameters.line_search ? " search" : "",
                         hyperparameters.momentum ? " momentum" : "",
                         pin->plan.schedule.change_count ? " midway" : "");
    if (pin->settings.snr != scene->snr)
        styled_line_add_text(line, style, " %s dB", style_format_signed(pin->settings.snr, 3).text);
    if (pin->settings.seed != scene->seed)
        styled_line_add_text(line, style, " seed %" PRIu64, pin->settings.seed);
    else if (!scene_settings_are_compatible(&pin->settings, scene))
        styled_line_add_text(line, style, " other scene");
}

int legend_draw_pins(DisplayList *list, const AppState *app, Box box)
{
    int row_count = 0;
    for (int i = 0, x = box.width; i < MAX_PINS && app_get_pins(app)[i].run; i++) {
        StyledLine measured = {.list = list};
        widgets_describe_pin(&measured, app, i);
        if (x + measured.width > box.width) {
            row_count++;
            x = 0;
        }
        if (row_count <= box.height)
            widgets_describe_pin(
                display_list_add_line(list, box.x + x, box.y + row_count - 1, ALIGN_LEFT), app, i);
        x += measured.width + 3;
    }
    return row_count;
}
