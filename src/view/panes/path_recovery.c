// Pane: the count of arrived paths against the iteration, or a table of estimated paths if no true
// path is visible.
#include "dlista/view/charts/end_labels.h"
#include "dlista/view/charts/trace.h"
#include "dlista/view/pane.h"
#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/style.h"

constexpr int LIST_WIDTH = 45;

static double read_arrived_count(const IterationRecord *record)
{
    return convert_count_to_double(record->score.arrived);
}

// Fills the table from top to bottom, then continues in further columns.
static void draw_estimate_table(Panel *panel, const InterpolatedIterate *state)
{
    const EstimatedPaths *estimates = &state->record->estimates;
    const Box area = panel->area;
    const int row_count = max_int(1, area.height - 1);
    const int capacity = row_count * max_int(1, area.width / LIST_WIDTH);
    int count = 0;
    for (int i = 0; i < estimates->count; i++) {
        const EstimatedPath *estimate = &estimates->items[i];
        if (estimate->user != max_int(state->user, 0) || count++ >= capacity)
            continue;
        const ShortString headings[] = {{"path"}, {"cos θ"}, {"r (m)"}, {"gain"}, {"ψ"}};
        const ShortString fields[] = {short_string_format("%d", count),
                                      style_format_signed(estimate->location.cos, 4),
                                      style_format_signed(1 / estimate->location.u, 3),
                                      style_format_signed(estimate->gain / state->unit_gain, 2),
                                      style_format_signed(estimate->location.up, 4)};
        for (int j = 0; j < COUNT_OF(fields) - !state->scene->data.geometry->array.planar; j++) {
            const int x = area.x + (count - 1) / row_count * LIST_WIDTH + 5 + 9 * j;
            const int row = (count - 1) % row_count;
            if (row == 0)
                styled_line_add_text(display_list_add_line(panel->list, x, area.y, ALIGN_RIGHT),
                                     make_solid_style(COLOUR_DIM), "%s", headings[j].text);
            styled_line_add_text(
                display_list_add_line(panel->list, x, area.y + 1 + row, ALIGN_RIGHT),
                make_solid_style(COLOUR_TEXT), "%s", fields[j].text);
        }
    }
    if (count > capacity)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM),
                             "%d more; dlista paths prints all", count - capacity);
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    const int total = app_count_shown_paths(app);
    InterpolatedIterate state;
    if (total == 0) {
        styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT),
                             "estimated paths of user %d", max_int(app_get_user(app), 0) + 1);
        if (interpolated_iterate_init(&state, app, app_get_focused_method(app)))
            draw_estimate_table(panel, &state);
        return;
    }
    EndLabels labels = {0};
    for (int i = 0; i < methods.count; i++) {
        const Method *method = methods.items[i];
        const IterationRecord *record = view_get_displayed_record(app, method);
        const int arrived = record ? record->score.arrived : 0;
        if (arrived != NONE)
            end_labels_add(&labels, end_label_make_for_method(panel->list, app, method, arrived,
                                                              short_string_format("%d", arrived)));
    }
    end_labels_reserve_margin(panel, &labels,
                              glyphs_measure_text(short_string_format("%d", total).text));
    panel_set_axes(
        panel, trace_make_shared_axis(app),
        (Axis){SCALE_INTEGER, 0, total,
               .name = panel_get_profile(panel)->axis_name_width ? "paths arrived" : "paths"});
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "paths arrived");
    styled_line_add_text(&panel->title, make_solid_style(COLOUR_DIM), " of all %d%s", total,
                         app_get_scene(app)->data.user_count > 1 ? ", over every user" : "");
    if (panel_get_profile(panel)->has_annotations)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM),
                             "by place, not by error");
    trace_draw_events(panel, app, app_get_run(app, app_get_primary_method(app)));
    for (int i = 0; i < MAX_PINS; i++)
        trace_draw_run(panel, app_get_pins(app)[i].run, read_arrived_count, INT_MAX,
                       trace_get_pin_dash(panel->list, i),
                       make_faded_style(trace_get_pin_colour(i), 0.7));
    trace_draw_methods(panel, app, read_arrived_count);
    end_labels_draw(panel, labels);
}

const Pane pane_path_recovery = {
    .descriptor = {"arrived", .kind = PANE_KIND_ITERATIONS, .alias = "found"},
    .draw = draw_pane,
};
