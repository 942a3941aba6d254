// The footer: the hyperparameters and key hints, or the prompt or the menu.
#include "dlista/commands/keys.h"
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

#include <string.h>

static void add_key_hint(StyledLine *line, const char *setting, const char *keys)
{
    styled_line_add_text(line, make_faded_style(COLOUR_ACCENT, 0.8), " %s", keys);
    style_tag_last_span(line, setting);
}

// Detail levels of the settings, from the widest to the narrowest.
typedef enum { WITH_KEYS, WITH_MULTIPLES, WITH_NAMES, WITH_SHORT_NAMES, VALUES_ONLY } Detail;

// Names each rule that differs from the paper's. The algorithm view has the expressions.
static void describe_rules(StyledLine *line, const Schedule *schedule, MethodInputFlags reads,
                           double beta)
{
    if (beta != 0 && reads & READS_GAIN_RULES)
        style_append_setting(line, "beta", "β", style_format_signed(beta, 2),
                             make_bold_style(COLOUR_WARNING));
    for (RuleId rule = RULE_THRESHOLD; rule < RULE_COUNT; rule++) {
        const Setting *setting = setting_find(rule_get_name(rule));
        const char *text = schedule->rules[rule];
        if (!(reads & setting->method_inputs) ||
            string_equals(rule_expand_name(rule, text),
                          rule_expand_name(rule, setting->default_text)))
            continue;
        styled_line_add_text(line, make_solid_style(COLOUR_WARNING), "  %s",
                             rule_expand_name(rule, text) == text ? setting->name : text);
        style_tag_last_span(line, setting->name);
    }
}

static void describe_settings(StyledLine *line, const AppState *app, Hyperparameters accepted,
                              Detail detail)
{
    static const char *const keys[] = {"a/A", "m/M", "d/D"};
    static const char *const names[] = {"sparsity ", "gain step ", "atom step "};
    static const char *const short_names[] = {"sparsity ", "steps ", ""};
    const Settings *settings = app_get_settings(app);
    const Experiment experiment = app_get_edited_experiment(app);
    const DefaultHyperparameters defaults = app_get_defaults(app);
    const bool hints = detail == WITH_KEYS;
    const Hyperparameters hyperparameters = app_get_hyperparameters(app);
    const MethodInputFlags reads = app_get_input_flags(app);
    if (source_is_recorded(app_get_source(app))) {
        style_append_setting(line, "snr", "SNR", (ShortString){"as recorded"},
                             make_solid_style(COLOUR_DIM));
    } else {
        style_append_setting(
            line, "snr", "SNR",
            short_string_format("%s dB",
                                style_format_signed(settings->experiment.scene.snr, 4).text),
            make_bold_style(COLOUR_TEXT));
        if (hints)
            add_key_hint(line, "snr", "s/S");
    }
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_LINE_SEARCH;
         hyperparameter++) {
        const double value = hyperparameters_get_value(&hyperparameters, hyperparameter);
        const double multiple = value / hyperparameter_get_default(&defaults, hyperparameter);
        const bool is_default = fabs(multiple - 1) < 1e-9;
        if (isnan(value) || !hyperparameter_is_read(hyperparameter, reads))
            continue;
        const char *name = detail < WITH_SHORT_NAMES ? names[hyperparameter]
                           : detail < VALUES_ONLY    ? short_names[hyperparameter]
                                                     : "";
        const double accepted_value = hyperparameters_get_value(&accepted, hyperparameter);
        style_append_setting(
            line, hyperparameter_get_setting(hyperparameter)->name,
            short_string_format("%s%s%s", name, hyperparameter_get_symbol(hyperparameter),
                                experiment.schedule.rules[hyperparameter][0] ? "(t)" : "")
                .text,
            number_format_rounded(is_default ? accepted_value : value, 3),
            make_bold_style(is_default ? COLOUR_TEXT : COLOUR_WARNING));
        if (!is_default && (detail < WITH_NAMES || detail == VALUES_ONLY))
            styled_line_add_text(line, make_solid_style(COLOUR_WARNING), " (%sx)",
                                 number_format_rounded(multiple, 3).text);
        if (!is_default && accepted_value != value)
            styled_line_add_text(line, make_solid_style(COLOUR_TEXT), " → %s",
                                 number_format_rounded(accepted_value, 3).text);
        if (hints)
            add_key_hint(line, hyperparameter_get_setting(hyperparameter)->name,
                         keys[hyperparameter]);
    }
    const ParameterList parameters =
        reads & READS_PARAMETERS
            ? experiment.parameters
            : experiment_get_used_parameters(&settings->experiment, app_get_edited_method(app));
    for (int i = 0; i < parameters.count; i++)
        style_append_setting(line, "param", parameters.names[i],
                             number_format_rounded(parameters.values[i], 3),
                             make_bold_style(COLOUR_TEXT));
    describe_rules(line, &experiment.schedule, reads, hyperparameters.beta);
    if (accepted.line_search)
        styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "  line search");
    styled_line_add_text(line, make_solid_style(COLOUR_WARNING), "%s%s",
                         hyperparameters.momentum &&
                                 hyperparameter_is_read(HYPERPARAMETER_MOMENTUM, reads)
                             ? "  momentum"
                             : "",
                         settings->display.applies_changes_mid_run ? "  midway" : "");
}

// Hints are listed in order of increasing priority. Leading hints are omitted until the line fits
// `max_width`.
static void add_hints(StyledLine *line, const Session *session, int max_width)
{
    static const char *const default_hints[][2] = {{":", "command"},  {"1-9", "views"},
                                                   {"W", "why"},      {"←→", "step"},
                                                   {"space", "play"}, {"?", "help"}};
    static const char *const lesson_hints[][2] = {{"q", "quit"},    {"space", "play"},
                                                  {"←→", "step"},   {"?", "help"},
                                                  {"PgUp", "back"}, {"PgDn", "next"}};
    static const char *const static_lesson_hints[][2] = {
        {"", ""}, {"", ""}, {"q", "quit"}, {"?", "help"}, {"PgUp", "back"}, {"PgDn", "next"}};
    static const char *const recommendation_hints[][2] = {{"3", "map"},   {"2", "diagnostics"},
                                                          {"←→", "step"}, {"space", "play"},
                                                          {"?", "help"},  {"x", "fix it"}};
    static const char *const map_hints[][2] = {{"", ""},      {":", "command"},  {"?", "help"},
                                               {"b", "best"}, {"Enter", "load"}, {"k", "1/all"}};
    const char *const(*hints)[2] =
        session_get_lesson(session)->text
            ? (view_shows_truth_only(session_get_app(session)) ||
                       app_get_view(session_get_app(session))->needs_sweep
                   ? static_lesson_hints
                   : lesson_hints)
        : view_is_recommendation_due(session) && app_get_recommendation(session_get_app(session)) &&
                app_get_recommendation(session_get_app(session))->flags[0]
            ? recommendation_hints
        : app_get_view(session_get_app(session))->needs_map ? map_hints
                                                            : default_hints;
    int first = COUNT_OF(default_hints);
    for (; first > 0 && hints[first - 1][0][0]; first--) {
        max_width -= 3 + display_list_measure_text(line->list, hints[first - 1][0]) +
                     glyphs_measure_text(hints[first - 1][1]);
        if (max_width < 0)
            break;
    }
    for (int i = first; i < COUNT_OF(default_hints); i++) {
        styled_line_add_text(line, make_faded_style(COLOUR_ACCENT, 0.8), "  %s", hints[i][0]);
        styled_line_add_text(line, make_solid_style(COLOUR_DIM), " %s", hints[i][1]);
    }
}

// Scrolls a line that exceeds `max_width`, so that the cursor remains visible.
static void draw_prompt(StyledLine *line, const Overlay *overlay, int max_width)
{
    const char *cursor = strchr(overlay->line, '\0') - overlay->tail_length;
    const char *tail = cursor;
    char head[LINE_SIZE];
    LABEL_FORMAT(head, "%.*s", (int)(cursor - overlay->line), overlay->line);
    const char *input = head;
    while (display_list_measure_text(line->list, input) >
           max_width - 2 - min_int(overlay->tail_length, max_width / 4))
        utf8_decode_next(&input);
    utf8_decode_next(&tail);
    styled_line_add_text(line, make_bold_style(COLOUR_ACCENT), ":");
    styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "%s", input);
    styled_line_add_text(line, (DrawStyle){COLOUR_TEXT, 1, false, true}, "%.*s",
                         max_int((int)(tail - cursor), 1), *cursor ? cursor : " ");
    styled_line_add_text(line, make_solid_style(COLOUR_TEXT), "%s", tail);
}

static void draw_menu(StyledLine *line, int position)
{
    const KeyBinding *binding = menu_get_entry(position);
    styled_line_add_text(line, make_solid_style(COLOUR_DIM), "%2d/%d ", position + 1,
                         menu_count_entries());
    styled_line_add_text(line, (DrawStyle){COLOUR_ACCENT, 1, true, true}, " %-34s",
                         binding ? key_binding_get_label(binding) : "close this menu");
    styled_line_add_text(line, make_solid_style(COLOUR_DIM), "  PgUp PgDn choose  . do  Esc close");
}

void widgets_draw_footer(DisplayList *list, const Session *session, Box row)
{
    const AppState *app = session_get_app(session);
    StyledLine *left = display_list_add_line(list, row.x + 1, row.y, ALIGN_LEFT);
    if (display_list_get_profile(list)->is_interactive &&
        session_get_overlay(session)->kind == OVERLAY_PROMPT) {
        draw_prompt(left, session_get_overlay(session), row.width - 2);
    } else if (display_list_get_profile(list)->is_interactive &&
               session_get_overlay(session)->kind == OVERLAY_MENU) {
        draw_menu(left, session_get_overlay(session)->position);
    } else if (app_get_scene(app)) {
        const bool hints =
            display_list_get_profile(list)->is_interactive && !app_get_display(app)->presenter_mode;
        Detail detail = hints ? WITH_KEYS : WITH_MULTIPLES;
        const Hyperparameters accepted = app_get_applied_hyperparameters(app);
        // Measure with the step sizes halved four times, so that the detail level is constant
        // during playback.
        Hyperparameters widest_values = app_get_hyperparameters(app);
        widest_values.line_search = accepted.line_search;
        widest_values.mu /= accepted.line_search ? 16 : 1;
        widest_values.delta /= accepted.line_search ? 16 : 1;
        for (; detail < VALUES_ONLY; detail++) {
            StyledLine measured = {.list = list};
            describe_settings(&measured, app, widest_values, detail);
            if (measured.width + (hints ? glyphs_measure_text("  x fix it") : 0) <= row.width - 2)
                break;
        }
        describe_settings(left, app, accepted, detail);
        if (hints)
            add_hints(display_list_add_line(list, row.x + row.width - 1, row.y, ALIGN_RIGHT),
                      session, row.width - left->width - 2);
    }
}
