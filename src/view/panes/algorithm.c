// Pane: DL-ISTA's steps in the paper's notation, with their editable rules and their results in the
// current iteration. In half-step mode, the step that the plane shows is highlighted.
#include "dlista/plot/formula.h"
#include "dlista/settings/variants.h"
#include "dlista/view/pane.h"
#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/style.h"

static const double min_strong_atom_weight = 0.4; // Gain relative to an average path's gain.

typedef enum {
    LISTING_START,
    LISTING_GRADIENT,
    LISTING_THRESHOLD,
    LISTING_MOVE,
    LISTING_STEP_COUNT
} AlgorithmStep;

// Rows required for the steps, and additional rows for the notation and the spacing.
constexpr int MIN_ROWS = 12;
constexpr int NOTATION_ROWS = 2;
constexpr int GAP_ROWS = 6;
constexpr int RESULT_ROWS = 4;
constexpr int INDENT = 4;
constexpr int RULE_NAME_WIDTH = 12;

typedef struct {
    DisplayList *list;
    Box box;                        // Unused part of the pane.
    int gap;                        // Blank rows between steps.
    AlgorithmStep highlighted_step; // LISTING_STEP_COUNT for none.
    AlgorithmStep reached_step;
    bool compact;        // Show results only for the highlighted step.
    const char *symbol;  // Symbol of the hyperparameter that the last key changed, or nullptr.
    bool shows_formulas; // Also shows the start; a short pane omits both in favour of the rules.
    const Schedule *schedule; // The rules to show, or nullptr.
    RuleId selected_rule;     // RULE_COUNT for none.
    Formulas formulas;
    const InterpolatedIterate *state;
    StepDiagnostics diagnostics;
} Listing;

static DrawStyle get_step_style(const Listing *listing, AlgorithmStep step)
{
    return make_solid_style(step == listing->highlighted_step                 ? COLOUR_ACCENT
                            : listing->highlighted_step == LISTING_STEP_COUNT ? COLOUR_TEXT
                                                                              : COLOUR_DIM);
}

// A row that does not fit is positioned outside the display list, so it is not rendered.
static StyledLine *add_row(Listing *listing, int indent)
{
    const Box row = box_split_top(&listing->box, 1);
    return display_list_add_line(listing->list, row.x + indent,
                                 row.height ? row.y : listing->list->height + 1, ALIGN_LEFT);
}

static void add_formula(const Listing *listing, StyledLine *line, DrawStyle style,
                        const char *formula)
{
    styled_line_add_formula(line, style, style_format_formula(listing->state->scene, formula).text,
                            "ABGPyΦ", listing->symbol);
}

// Writes the step's name and returns that row, to which the caller may append.
static StyledLine *begin_step(Listing *listing, AlgorithmStep step, const char *name)
{
    box_split_top(&listing->box, listing->gap);
    const ColourRole colour = get_step_style(listing, step).colour;
    StyledLine *row = add_row(listing, 2);
    if (step == listing->highlighted_step)
        styled_line_add_text(display_list_add_line(listing->list, row->x - 2, row->y, ALIGN_LEFT),
                             make_bold_style(colour), "▶");
    styled_line_add_text(row,
                         step == listing->highlighted_step ? make_inverse_style(colour)
                                                           : make_bold_style(colour),
                         "%s", name);
    return row;
}

static void add_value(const Listing *listing, const StyledLine *name_row, AlgorithmStep step,
                      const char *symbol, double value)
{
    StyledLine *line = display_list_add_line(listing->list, listing->box.x + listing->box.width,
                                             name_row->y, ALIGN_RIGHT);
    if (!(value >= 0))
        return;
    add_formula(listing, line, get_step_style(listing, step), symbol);
    styled_line_add_text(line, get_step_style(listing, step), " = %s",
                         number_format_rounded(value, 3).text);
}

static void write_formula(Listing *listing, AlgorithmStep step, const char *formula)
{
    if (listing->shows_formulas)
        add_formula(listing, add_row(listing, INDENT), get_step_style(listing, step), formula);
}

// Every span has the rule's setting, so a click anywhere on the row edits the rule.
static void write_rule(Listing *listing, RuleId rule)
{
    if (!listing->schedule)
        return;
    const Setting *setting = setting_find(rule_get_name(rule));
    const ValueText text =
        schedule_format_rule(listing->schedule, rule, listing->state->iteration + 1);
    const bool is_default = string_equals(text.text, rule_expand_name(rule, setting->default_text));
    StyledLine *row = add_row(listing, INDENT);
    styled_line_add_text(row,
                         rule == listing->selected_rule ? make_inverse_style(COLOUR_ACCENT)
                                                        : make_solid_style(COLOUR_ACCENT),
                         "%s", setting->name);
    style_tag_last_span(row, setting->name);
    const int value_width = listing->box.width - INDENT - RULE_NAME_WIDTH;
    styled_line_add_text(row, make_solid_style(COLOUR_TEXT), "%*s", RULE_NAME_WIDTH - row->width,
                         "");
    style_tag_last_span(row, setting->name);
    ValueText shown;
    label_copy(
        shown.text,
        (size_t)clamp_int(value_width + (glyphs_measure_text(text.text) > value_width ? 3 : 1), 4,
                          sizeof shown.text),
        glyphs_measure_text(text.text) > value_width && rule == RULE_THRESHOLD
            ? listing->schedule->rules[rule]
            : text.text);
    styled_line_add_text(
        row, is_default ? make_solid_style(COLOUR_TEXT) : make_bold_style(COLOUR_WARNING), "%-*s",
        value_width, shown.text);
    style_tag_last_span(row, setting->name);
}

// Returns nullptr until `step` is reached. The row is always reserved, so that the layout is
// stable.
static StyledLine *add_result_row(Listing *listing, AlgorithmStep step)
{
    StyledLine *row =
        !listing->compact || step == listing->highlighted_step ? add_row(listing, INDENT) : nullptr;
    return step <= listing->reached_step ? row : nullptr;
}

static void write_result(Listing *listing, AlgorithmStep step, const char *text)
{
    StyledLine *row = add_result_row(listing, step);
    if (row)
        styled_line_add_text(
            row, make_solid_style(step == listing->highlighted_step ? COLOUR_TEXT : COLOUR_DIM),
            "%s", text);
}

static void write_change(Listing *listing, AlgorithmStep step, const char *cause, double change)
{
    StyledLine *row = add_result_row(listing, step);
    const DrawStyle style = make_solid_style(change > 0                          ? COLOUR_WARNING
                                             : step == listing->highlighted_step ? COLOUR_TEXT
                                                                                 : COLOUR_DIM);
    if (!row)
        return;
    styled_line_add_text(row, style, "%s %s ", cause, change > 0 ? "raised" : "lowered");
    add_formula(listing, row, style, listing->diagnostics.omits_penalty ? "‖R‖²/2" : "F");
    styled_line_add_text(row, style, " by %s", style_format_signed(fabs(change), 3).text);
}

static void write_gradient(Listing *listing)
{
    StyledLine *name = begin_step(listing, LISTING_GRADIENT, "1 gradient step");
    if (listing->diagnostics.momentum != 0)
        styled_line_add_text(name, get_step_style(listing, LISTING_GRADIENT), " + momentum");
    add_value(listing, name, LISTING_GRADIENT, "μ", listing->diagnostics.mu);
    write_formula(listing, LISTING_GRADIENT, listing->formulas.gradient);
    write_rule(listing, RULE_MU);
    write_rule(listing, RULE_BETA);
}

static ShortString format_nonzero_count(const Iterate *iterate)
{
    int proposed_count = 0;
    int nonzero_count = 0;
    for (int k = 0; iterate->proposed && k < iterate->user_count; k++)
        for (int q = 0; q < iterate->atom_count; q++) {
            proposed_count += iterate_get_proposed_magnitude(iterate, q, k) > 0;
            nonzero_count += iterate_get_magnitude(iterate, q, k) > 0;
        }
    return short_string_format("%d of %d gains survived", nonzero_count, proposed_count);
}

static void write_threshold(Listing *listing)
{
    add_value(listing, begin_step(listing, LISTING_THRESHOLD, "2 threshold"), LISTING_THRESHOLD,
              "αμ", listing->diagnostics.alpha * listing->diagnostics.mu);
    write_formula(listing, LISTING_THRESHOLD, listing->formulas.threshold);
    write_rule(listing, RULE_ALPHA);
    write_rule(listing, RULE_THRESHOLD);
    write_result(listing, LISTING_THRESHOLD, format_nonzero_count(listing->state->iterate).text);
    write_change(listing, LISTING_THRESHOLD, "lines 1-2", listing->diagnostics.gain_change);
}

// Returns the largest depth displacement among atoms whose weight exceeds `min_weight`.
// Displacement is proportional to 1/|gain|, so the overall maximum belongs to an atom whose gain is
// below the display threshold.
static double find_max_displacement(const InterpolatedIterate *state, double min_weight)
{
    const Iterate *iterate = state->iterate;
    const AntennaArray *array = &state->scene->data.geometry->array;
    double largest = NAN; // Remains NaN if no weight exceeds `min_weight`.
    for (int q = 0; iterate->origins && q < iterate->atom_count; q++)
        if (interpolated_iterate_get_weight(state, q) > min_weight)
            largest =
                fmax(largest, fabs(array_convert_to_depth(array, iterate->locations[q]).depth -
                                   array_convert_to_depth(array, iterate->origins[q]).depth));
    return largest;
}

static void write_move(Listing *listing)
{
    const AntennaArray *array = &listing->state->scene->data.geometry->array;
    const char *unit = array_has_infinite_range(array) ? "/m" : " m";
    add_value(listing, begin_step(listing, LISTING_MOVE, "3 move each atom"), LISTING_MOVE, "δ",
              listing->diagnostics.delta);
    write_formula(listing, LISTING_MOVE, listing->formulas.move);
    write_rule(listing, RULE_DELTA);
    write_rule(listing, RULE_ATOM_UPDATE);
    const double strong = find_max_displacement(listing->state, min_strong_atom_weight);
    ShortString moves = short_string_format(
        "largest %s%s",
        number_format_rounded(fmax(find_max_displacement(listing->state, 0), 0), 2).text, unit);
    if (!isnan(strong))
        LABEL_APPEND(moves.text, "; strong atoms %s%s", number_format_rounded(strong, 2).text,
                     unit);
    write_result(listing, LISTING_MOVE, moves.text);
    write_change(listing, LISTING_MOVE, "the moves", listing->diagnostics.move_change);
}

static void write_objective(Listing *listing)
{
    const InterpolatedIterate *state = listing->state;
    const double gain_change =
        state->phase == PHASE_THRESHOLD ? listing->diagnostics.gain_change : 0;
    box_split_top(&listing->box, listing->gap);
    StyledLine *row = add_row(listing, 2);
    add_formula(listing, row, make_solid_style(COLOUR_TEXT), listing->formulas.objective);
    styled_line_add_text(row, make_solid_style(COLOUR_TEXT), " = %s",
                         style_format_signed(state->record->objective + gain_change, 5).text);
}

static void write_notation(Listing *listing)
{
    const AntennaArray *array = &listing->state->scene->data.geometry->array;
    box_split_top(&listing->box, listing->gap);
    add_formula(listing, add_row(listing, 2), make_solid_style(COLOUR_DIM),
                "A atoms  G gains  P pilots  y signal");
    StyledLine *row = add_row(listing, 2);
    add_formula(listing, row, make_solid_style(COLOUR_DIM), "ξ");
    styled_line_add_text(row, make_solid_style(COLOUR_DIM), " an atom's ");
    add_formula(listing, row, make_solid_style(COLOUR_DIM), array->planar ? "cos θ, ψ" : "cos θ");
    styled_line_add_text(row, make_solid_style(COLOUR_DIM), " or ");
    add_formula(listing, row, make_solid_style(COLOUR_DIM),
                array_has_infinite_range(array) ? "1/r" : "r");
    add_formula(listing, row, make_solid_style(COLOUR_DIM),
                listing->state->scene->data.geometry->combiner.present ? "  Φ combiner" : "");
}

static AlgorithmStep get_current_step(const InterpolatedIterate *state)
{
    static const AlgorithmStep steps[] = {[PHASE_GRADIENT] = LISTING_GRADIENT,
                                          [PHASE_THRESHOLD] = LISTING_THRESHOLD,
                                          [PHASE_COMPLETE] = LISTING_MOVE};
    return state->iteration == 0 ? LISTING_START : steps[state->phase];
}

// At iteration 0 only the configured hyperparameters are known; for a self-tuning method the values
// are NaN.
static StepDiagnostics get_step_diagnostics(const InterpolatedIterate *state, bool tunes_itself)
{
    const IterationRecord *record = &state->run->records[state->iteration];
    const Hyperparameters hyperparameters =
        tunes_itself ? (Hyperparameters){NAN, NAN, .delta = NAN} : record->hyperparameters;
    return state->iteration > 0
               ? record->diagnostics
               : (StepDiagnostics){.alpha = hyperparameters.alpha,
                                   .mu = hyperparameters.mu,
                                   .delta = hyperparameters.delta,
                                   .omits_penalty = record->diagnostics.omits_penalty};
}

static void draw_pane(Panel *panel, const AppState *app)
{
    const Method *method = app_get_focused_method(app);
    const bool has_half_steps = method->output_flags & REPORTS_HALF_STEPS;
    const bool tunes_itself = method->is_self_tuning;
    const Box area = panel->area;
    InterpolatedIterate state;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_TEXT), "the algorithm");
    if (!has_half_steps || !interpolated_iterate_init(&state, app, method)) {
        panel_add_notice(panel, make_solid_style(COLOUR_DIM),
                         has_half_steps ? "…"
                                        : "these are DL-ISTA's lines; :method dl-ista shows them");
        return;
    }
    if (tunes_itself)
        styled_line_add_text(&panel->title, make_solid_style(COLOUR_DIM), " (mean steps)");
    const bool half_steps = app_get_display(app)->half_steps;
    const bool shows_rules = method->input_flags & READS_ATOM_RULE &&
                             (!half_steps || area.height >= MIN_ROWS + RULE_COUNT);
    const bool is_editable = shows_rules && panel_get_profile(panel)->is_interactive &&
                             !app_get_display(app)->presenter_mode;
    if (panel_get_profile(panel)->is_interactive && !app_get_display(app)->presenter_mode)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM),
                             half_steps    ? "→ next line"
                             : is_editable ? "↑↓ Enter: edit"
                                           : "h: line by line");
    const Experiment experiment = experiment_resolve_method(app_get_experiment(app), method);
    const int spare_rows = area.height - MIN_ROWS - (shows_rules ? RULE_COUNT : 0);
    const bool has_notation = spare_rows >= NOTATION_ROWS;
    Listing listing = {
        .list = panel->list,
        .box = {area.x + 1, area.y, area.width - 2, area.height},
        .gap = spare_rows >= NOTATION_ROWS + GAP_ROWS,
        .compact = spare_rows < 0,
        .shows_formulas = !shows_rules || spare_rows >= -RESULT_ROWS,
        .schedule = shows_rules ? &experiment.schedule : nullptr,
        .selected_rule = is_editable ? app_get_focus(app)->rule : RULE_COUNT,
        .highlighted_step = app_get_display(app)->half_steps || state.iteration == 0
                                ? get_current_step(&state)
                                : LISTING_STEP_COUNT,
        .reached_step = get_current_step(&state),
        .symbol =
            app_get_focus(app)->hyperparameter != NONE &&
                    app_get_focus(app)->hyperparameter < HYPERPARAMETER_LINE_SEARCH && !tunes_itself
                ? hyperparameter_get_symbol((HyperparameterId)app_get_focus(app)->hyperparameter)
                : nullptr,
        .formulas = style_get_formulas(state.run),
        .state = &state,
        .diagnostics = get_step_diagnostics(&state, tunes_itself),
    };
    if (listing.shows_formulas)
        add_formula(&listing, begin_step(&listing, LISTING_START, "start"),
                    get_step_style(&listing, LISTING_START), "  G = 0, then repeat:");
    write_gradient(&listing);
    write_threshold(&listing);
    write_move(&listing);
    write_objective(&listing);
    if (has_notation)
        write_notation(&listing);
}

const Pane pane_algorithm = {
    .descriptor = {"algorithm", .kind = PANE_KIND_OTHER},
    .gutter = NONE,
    .draw = draw_pane,
};
