// Method styles, number formats and display predicates that panes share.
#include "dlista/view/style.h"
#include "dlista/model/crb.h"

#include <string.h>

MarkerShape style_get_method_shape(const AppState *app, const Method *method)
{
    // Excludes the shapes of true paths, atoms and estimates.
    static const MarkerShape shapes[] = {
        SHAPE_SQUARE,        SHAPE_TRIANGLE,     SHAPE_TRIANGLE_DOWN, SHAPE_OPEN_SQUARE,
        SHAPE_OPEN_TRIANGLE, SHAPE_CROSS,        SHAPE_PLUS,          SHAPE_OPEN_TRIANGLE_DOWN,
        SHAPE_STAR,          SHAPE_TRIANGLE_LEFT};
    // Variants and external estimators take the shapes from the end, which the default methods
    // lack.
    const int index = app_get_method_index(app, method);
    const int custom_index = index - method_registry_list_built_in().count;
    return shapes[wrap_int(custom_index < 0 ? index : -1 - custom_index, COUNT_OF(shapes))];
}

Dash style_get_method_dash(const DisplayList *list, const AppState *app, const Method *method)
{
    static const Dash dashes[] = {LINE_SOLID,     LINE_DASHED, LINE_DASH_DOT, LINE_SHORT_DASH,
                                  LINE_LONG_DASH, LINE_DOTTED, LINE_SOLID,    LINE_DASH_DOTS};
    return !display_list_get_profile(list)->has_colour
               ? dashes[app_get_method_index(app, method) % COUNT_OF(dashes)]
               : LINE_SOLID;
}

ColourRole style_get_status_colour(RunStatus status)
{
    return status == STATUS_DIVERGED  ? COLOUR_BAD
           : status >= STATUS_SLOW    ? COLOUR_WARNING
           : status == STATUS_RUNNING ? COLOUR_TEXT
                                      : COLOUR_GOOD;
}

ShortString style_format_decibels(double ratio)
{
    const double level = round(10 * convert_to_db(ratio)) / 10;
    return isfinite(level) ? short_string_format("%s%.1f dB", level < 0 ? "−" : "", fabs(level))
                           : (ShortString){""};
}

ShortString style_format_signed(double value, int digits)
{
    if (isnan(value))
        return (ShortString){"?"};
    return short_string_format("%s%s", value < 0 ? "−" : "",
                               isinf(value) ? "∞"
                                            : number_format_rounded(fabs(value), digits).text);
}

Formulas style_get_formulas(const Run *run)
{
    Formulas formulas = *run->plan.method->formulas;
    if (run_get_rule(run, RULE_THRESHOLD)) {
        formulas.threshold = "G ← threshold(|B|) B/|B|";
        formulas.objective = "data term ½‖ΦAGP − y‖²";
        formulas.threshold_name = "threshold";
    }
    if (run_get_rule(run, RULE_ATOM_UPDATE))
        formulas.move = "ξ ← clip(ξ + update(newton))";
    return formulas;
}

FormulaText style_format_formula(const Scene *scene, const char *formula)
{
    FormulaText result = {""};
    for (const char *phi;
         !scene->data.geometry->combiner.present && (phi = strstr(formula, "Φ"));) {
        LABEL_APPEND(result.text, "%.*s", (int)(phi - formula), formula);
        formula = phi + strlen(string_starts_with(phi, "Φᴴ") ? "Φᴴ" : "Φ");
    }
    LABEL_APPEND(result.text, "%s", formula);
    return result;
}

bool view_shows_truth_only(const AppState *app)
{
    return app_get_methods(app).count == 1 && app_get_focused_method(app)->atom_kind == ATOMS_NONE;
}

bool view_is_recommendation_due(const Session *session)
{
    const AppState *app = session_get_app(session);
    const Run *run = app_get_run(app, app_get_primary_method(app));
    if (!run_is_complete(run) || app_get_view(app)->needs_sweep)
        return false;
    if (crb_describe_model_mismatch(run->plan.scene).text[0])
        return true;
    if (run->diagnosis.failure_mode == FAILURE_MODE_NONE)
        return false;
    const int from = app_get_display(app)->presenter_mode || session_get_lesson(session)->text
                         ? run->record_count - 1
                         : run->diagnosis.onset_iteration;
    return !app_get_view(app)->delays_diagnosis || app_get_playback(app)->iteration >= from;
}

const IterationRecord *view_get_displayed_record(const AppState *app, const Method *method)
{
    const Run *run = app_get_run(app, method);
    const int iteration = run_get_nearest_iteration(run, view_get_completed_iteration(app));
    return iteration < 0 ? nullptr : &run->records[iteration];
}

bool view_is_method_outdated(const AppState *app, const Method *method)
{
    return method->scene && method->scene->hash != app_get_scene(app)->hash;
}

ShortString style_format_method_label(const AppState *app, const Method *method)
{
    const Sweep *sweep = app_get_view(app)->needs_sweep ? app_get_sweep(app) : nullptr;
    return experiment_format_method_label(sweep ? &sweep->experiment : app_get_experiment(app),
                                          method);
}

void style_append_method_title(StyledLine *line, const AppState *app, const Method *method,
                               int max_width)
{
    const ShortString label = style_format_method_label(app, method);
    const ShortString title =
        short_string_format("%s%s", method->title, label.text + strlen(method->short_title));
    styled_line_add_text(line, make_bold_style(style_get_method_colour(app, method)), "%s",
                         glyphs_measure_text(title.text) <= max_width ? title.text : label.text);
}

void style_tag_last_span(const StyledLine *line, const char *setting)
{
    if (line->last)
        line->last->setting = setting;
}

void style_append_setting(StyledLine *line, const char *setting, const char *symbol,
                          ShortString value, DrawStyle style)
{
    styled_line_add_text(line, make_solid_style(COLOUR_DIM), "%s%s ", line->width ? "  " : "",
                         symbol);
    style_tag_last_span(line, setting);
    styled_line_add_text(line, style, "%s", value.text);
    style_tag_last_span(line, setting);
}
