// The status lines between the panes and the footer: captions, formulas, recommendations and
// messages.
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

#include "dlista/commands/keys.h"
#include "dlista/experiment/diagnosis_text.h"
#include "dlista/lesson/caption_variables.h"
#include "dlista/lesson/lesson_progress.h"
#include "dlista/view/layout.h"
#include "dlista/view/pane.h"

#include <string.h>

constexpr int MIN_PANE_ROWS = 12;
constexpr int FORMULA_INDENT = 4;
constexpr int MAX_ERROR_MESSAGE_SIZE =
    243; // Maximum error message size in bytes (about three rows).

// `compact` omits the formulas, for lessons and for the algorithm view.
static void describe_half_step(StatusLine *status_line, const AppState *app, bool compact)
{
    const Run *run = app_get_run(app, app_get_diagnostics_method(app));
    const int t = app_get_playback(app)->iteration;
    status_line->style = make_solid_style(COLOUR_ACCENT);
    if (t == 0 || run_get_nearest_iteration(run, t) != t || !run->plan.method->formulas) {
        LABEL_COPY(status_line->text,
                   "half-steps: → goes through gradient step, threshold and atom move");
        return;
    }
    const StepDiagnostics *step = &run->records[t].diagnostics;
    static const char *const parts[][2] = {
        [PHASE_GRADIENT] = {"1/3 gradient step", "+ grew  ↓ shrank"},
        [PHASE_THRESHOLD] = {"2/3 threshold", "× zeroed  + woke"},
        [PHASE_COMPLETE] = {"3/3 atom move", "lines: the moves"},
    };
    const IterationPhase phase = app_get_playback(app)->phase;
    const Formulas formulas = style_get_formulas(run);
    const char *const lines[] = {[PHASE_GRADIENT] = formulas.gradient,
                                 [PHASE_THRESHOLD] = formulas.threshold,
                                 [PHASE_COMPLETE] = formulas.move};
    LABEL_FORMAT(status_line->text, "%s%s%s   %s", parts[phase][0], compact ? "" : "  ",
                 compact ? "" : style_format_formula(run->plan.scene, lines[phase]).text,
                 parts[phase][1]);
    if (phase != PHASE_GRADIENT && !compact)
        LABEL_APPEND(
            status_line->text, "   ΔF %s",
            style_format_signed(phase == PHASE_COMPLETE ? step->move_change : step->gain_change, 3)
                .text);
}

// The CRB bounds the mean error, so the error for a single scene can be below the CRB. The Monte
// Carlo check (W key) tests whether the mean error is also below the CRB.
static void describe_result_below_crb(StatusLine *status_line, const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    for (int i = 0; i < methods.count && !status_line->text[0]; i++) {
        const Run *run = app_get_run(app, methods.items[i]);
        if (!run_is_under_bound(run) ||
            view_get_displayed_record(app, methods.items[i]) != run_get_last_record(run))
            continue;
        status_line->style = make_solid_style(COLOUR_DIM);
        LABEL_FORMAT(status_line->text,
                     "%s is under the CRB, but this is one scene: W tries %d more",
                     methods.items[i]->short_title, MONTE_CARLO_CHECK_TRIALS);
    }
}

static void describe_recommendation(StatusLine *status_line, const Session *session,
                                    bool is_interactive)
{
    const AppState *app = session_get_app(session);
    const Run *run = app_get_run(app, app_get_primary_method(app));
    if (view_is_recommendation_due(session)) {
        status_line->style = make_solid_style(
            run->diagnosis.status == STATUS_DIVERGED ? COLOUR_BAD : COLOUR_WARNING);
        LABEL_COPY(status_line->text, diagnosis_format_line(run, app_get_recommendation(app)).text);
        if (is_interactive && app_is_seeking_recommendation(app))
            LABEL_APPEND(status_line->text, "; seeking better settings…");
    } else if (is_interactive && !session_get_lesson(session)->text &&
               !app_get_view(app)->needs_sweep) {
        describe_result_below_crb(status_line, app);
    }
}

// Reports the best method's NMSE improvement in dB over the second-best method and over LS. Returns
// true if both improvements are positive.
static bool summarise_results(StatusLine *status_line, const AppState *app, bool wide)
{
    const Scene *scene = app_get_scene(app);
    const Run *best = app_has_result(app, RESULT_ALL) ? app_get_best_run(app, nullptr) : nullptr;
    const Run *second = best ? app_get_best_run(app, best) : nullptr;
    if (!second || app_get_playback(app)->iteration < app_get_playback_config(app).last_iteration)
        return false;
    const double margin = run_get_final_nmse_db(second) - run_get_final_nmse_db(best);
    const double gain = round(10 * convert_to_db(scene_compute_nmse(scene, &scene->data.ls))) / 10 -
                        run_get_final_nmse_db(best);
    LABEL_FORMAT(
        status_line->text, "Here %s has the least error, by %s%.1f dB, and %.1f dB less than %s",
        style_format_method_label(app, best->plan.method).text, margin < gain / 3 ? "only " : "",
        margin, gain, wide ? "least squares (LS). That is one scene: W tries more." : "LS.");
    return margin > 0 && gain > 0;
}

// Writes a one-sentence description of the focused method for new users.
static void write_introduction(StatusLine *status_line, const DisplayList *list,
                               const AppState *app)
{
    const Method *method = app_get_focused_method(app);
    const MethodList methods = app_get_methods(app);
    const bool wide = list->width > 125;
    const bool moves = method->atom_kind == ATOMS_FREE && (!(method->input_flags & READS_STEPS) ||
                                                           app_get_hyperparameters(app).delta > 0);
    status_line->style = make_solid_style(COLOUR_TEXT);
    if (!app_get_scene(app) || !view_get_current(app)->shows_introduction ||
        !view_shows_locations(app) || !method->dictionary_description ||
        app_get_zoomed_path(app) != NONE ||
        (app_get_display(app)->presenter_mode && app_get_playback(app)->iteration > 0) ||
        ((display_list_get_profile(list)->is_interactive ||
          display_list_get_profile(list)->has_pane_tabs) &&
         summarise_results(status_line, app, wide)))
        return;
    LABEL_FORMAT(status_line->text, "%s%s %s %s", wide ? "From noisy pilots alone, " : "",
                 method->short_title,
                 moves ? "moves its guesses (atoms) to" : "picks guesses (atoms) near",
                 wide ? "where a user's radio signal came from" : "a signal's sources");
    int fixed = view_count_planes(app_get_experiment(app)) - 1;
    while (fixed >= 0 && !(moves && methods.items[fixed]->atom_kind == ATOMS_FIXED_ON_GRID))
        fixed--;
    LABEL_APPEND(status_line->text, fixed < 0 ? "." : "; %s's never move.",
                 methods.items[max_int(fixed, 0)]->short_title);
}

static void describe_tuner(StatusLine *status_line, const Tuner *tuner)
{
    status_line->style = make_solid_style(COLOUR_ACCENT);
    LABEL_FORMAT(status_line->text, "tuning %s on %d scenes: %d of at most %d runs; Esc cancels",
                 tuner->experiment.methods.items[0]->short_title, tuner->experiment.trial_count,
                 min_int(tuner->completed_count, tuner->max_run_count), tuner->max_run_count);
}

static void describe_rule_error(StatusLine *status_line, const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    for (int i = methods.count - 1; i >= 0; i--) {
        const Run *run = app_get_run(app, methods.items[i]);
        if (!task_is_finished((const Task *)run) || !run->has_rule_error)
            continue;
        status_line->style = make_solid_style(COLOUR_BAD);
        LABEL_COPY(status_line->text, run->failure.text);
    }
}

static void describe_run_warning(StatusLine *status_line, const AppState *app)
{
    const Run *run = app_get_run(app, app_get_primary_method(app));
    if (status_line->text[0] || !run_is_complete(run) || !run->warning[0])
        return;
    status_line->style = make_solid_style(COLOUR_WARNING);
    LABEL_FORMAT(status_line->text, "%s: %s", run->plan.method->short_title, run->warning);
}

// Reports an external run's failure.
static void describe_external_runs(StatusLine *status_line, const AppState *app)
{
    const MethodList methods = app_get_methods(app);
    for (int i = 0; i < methods.count && !status_line->text[0]; i++) {
        const Run *run = app_get_run(app, methods.items[i]);
        if (!task_is_finished((const Task *)run) || run_is_complete(run) ||
            !method_list_has_method(&app_get_experiment(app)->added_methods, methods.items[i]))
            continue;
        status_line->style = make_solid_style(COLOUR_BAD);
        label_copy(status_line->text, MAX_ERROR_MESSAGE_SIZE, run->failure.text);
    }
}

// Appends the keys that change the control `name`, or else its command.
static void append_control_keys(StatusLine *status_line, const char *name)
{
    const char *command = string_equals(name, "seed") ? "reseed" : name;
    const Setting *setting = setting_find(name);
    HyperparameterId hyperparameter = 0;
    ShortString keys = {""};
    for (const KeyBinding *binding = default_keys; binding->key; binding++)
        if (string_equals(binding->command, command) ||
            string_has_suffix(binding->command, short_string_format(" %s", command).text))
            LABEL_APPEND(keys.text, "%s%s", keys.text[0] ? "/" : "", binding->key);
    if (string_equals(name, "iteration"))
        LABEL_APPEND(status_line->text, "←/→ iteration");
    else if (string_equals(name, "path"))
        LABEL_APPEND(status_line->text, "mouse or :move");
    else if (!keys.text[0])
        LABEL_APPEND(status_line->text, ":%s%s",
                     setting && setting->kind == SETTING_RULE ? "edit " : "", name);
    else
        LABEL_APPEND(status_line->text, "%s %s", keys.text,
                     setting && setting_get_hyperparameter(setting, &hyperparameter)
                         ? hyperparameter_get_symbol(hyperparameter)
                         : name);
}

static void describe_exercise(StatusLine *status_line, const Session *session, bool shows_keys)
{
    const LessonState *lesson = session_get_lesson(session);
    const LessonPageText *page_text = &lesson->page_text;
    const bool is_suspended = lesson->is_exploring && page_text->goals[0];
    status_line->style = is_suspended                 ? make_solid_style(COLOUR_DIM)
                         : lesson->progress.is_solved ? make_bold_style(COLOUR_GOOD)
                                                      : make_solid_style(COLOUR_ACCENT);
    LABEL_COPY(status_line->text, is_suspended                 ? "Task suspended: "
                                  : lesson->progress.is_solved ? "✓ Done: "
                                  : page_text->goals[0]        ? "Task: "
                                                               : "Try: ");
    const size_t used = strlen(status_line->text);
    caption_expand_variables(session_get_app(session), page_text->exercise,
                             status_line->text + used, sizeof status_line->text - used);
    if (!shows_keys || !page_text->controls[0])
        return;
    for (const char *line = page_text->controls; *line; line = strchr(line, '\n') + 1) {
        LABEL_APPEND(status_line->text, line == page_text->controls ? " [" : ", ");
        append_control_keys(status_line,
                            short_string_format("%.*s", (int)strcspn(line, "\n"), line).text);
    }
    LABEL_APPEND(status_line->text, "]");
}

// Draws the page's heading, and each paragraph and formula of `caption` on rows of its own. Returns
// the required row count.
static int draw_caption(DisplayList *list, const Session *session, Box box, Align align,
                        StatusLine caption)
{
    const bool has_caption = !display_list_get_profile(list)->has_external_captions;
    int row_count = display_list_add_paragraph(
        list, box, align, make_bold_style(COLOUR_TEXT),
        has_caption ? session_get_lesson(session)->page_text.heading : "");
    for (char *rest = has_caption ? caption.text : nullptr; rest;) {
        const bool is_formula = rest[0] == FORMULA_PREFIX;
        const int indent = is_formula && align == ALIGN_LEFT ? FORMULA_INDENT : 0;
        row_count += display_list_add_paragraph(
            list,
            (Box){box.x + indent, box.y + row_count, box.width - indent, box.height - row_count},
            align, is_formula ? make_bold_style(caption.style.colour) : caption.style,
            string_split_token(&rest, "\n"));
    }
    return row_count;
}

void widgets_collect_status_lines(StatusLine status_lines[static STATUS_LINE_COUNT],
                                  const Session *session, const DisplayList *list)
{
    const bool is_interactive = display_list_get_profile(list)->is_interactive ||
                                display_list_get_profile(list)->panes_only;
    const AppState *app = session_get_app(session);
    const LessonState *lesson = session_get_lesson(session);
    const bool in_lesson = lesson->page_text.caption[0] != '\0';
    const bool current =
        lesson_progress_format_caption(session, status_lines[0].text, sizeof status_lines[0].text);
    status_lines[0].style = !current                               ? make_solid_style(COLOUR_DIM)
                            : app_get_display(app)->presenter_mode ? make_bold_style(COLOUR_TEXT)
                                                                   : make_solid_style(COLOUR_TEXT);
    if (lesson->page_text.exercise[0] && is_interactive)
        describe_exercise(&status_lines[1], session, !display_list_get_profile(list)->panes_only);
    if (lesson->progress.failed_expectation[0]) {
        status_lines[2].style = make_solid_style(COLOUR_WARNING);
        LABEL_FORMAT(status_lines[2].text, "This caption may be wrong: it expects %s",
                     lesson->progress.failed_expectation);
    } else if (app_get_display(app)->half_steps) {
        describe_half_step(&status_lines[2], app, in_lesson || view_get_current(app)->has_formulas);
    }
    if (!app_get_display(app)->presenter_mode) {
        describe_external_runs(&status_lines[2], app);
        describe_run_warning(&status_lines[2], app);
    }
    describe_rule_error(&status_lines[2], app);
    if (app_get_tuner(app))
        describe_tuner(&status_lines[2], app_get_tuner(app));
    if (session_get_message(session)->text[0] && is_interactive) {
        status_lines[3].style =
            make_solid_style(session_get_message(session)->is_error ? COLOUR_BAD : COLOUR_TEXT);
        LABEL_COPY(status_lines[3].text, session_get_message(session)->text);
    } else if (!app_get_display(app)->presenter_mode || in_lesson || !status_lines[0].text[0]) {
        describe_recommendation(&status_lines[3], session, is_interactive);
    }
    if (!session_get_lesson(session)->text && !status_lines[0].text[0] &&
        !status_lines[2].text[0] && !status_lines[3].text[0])
        write_introduction(&status_lines[3], list, app);
}

void widgets_draw_legend(DisplayList *list, const AppState *app, Box rows)
{
    Legend legend = legend_begin_rows(list, rows);
    if (view_get_primary_pane(app)->fill_legend &&
        (app_get_scene(app) || app_get_view(app)->needs_sweep))
        view_get_primary_pane(app)->fill_legend(&legend, app);
}

// The status area has its default height unless the text requires more rows, so that the pane
// layout is stable.
Box widgets_draw_status_lines(DisplayList *list, const Session *session, Box *box)
{
    const AppState *app = session_get_app(session);
    StatusLine status_lines[STATUS_LINE_COUNT] = {0};
    const int width = box->width - 2;
    widgets_collect_status_lines(status_lines, session, list);
    int required_rows =
        draw_caption(list, session, (Box){.width = width}, ALIGN_LEFT, status_lines[0]);
    for (int i = 1; i < STATUS_LINE_COUNT; i++)
        required_rows += display_list_add_paragraph(list, (Box){0, 0, width, 0}, ALIGN_LEFT,
                                                    status_lines[i].style, status_lines[i].text);
    const bool present = app_get_display(app)->presenter_mode;

    const int pin_rows =
        app_get_view(app)->needs_sweep ? 0 : legend_draw_pins(list, app, (Box){.width = width});
    const int default_height =
        display_list_get_profile(list)->is_interactive && session_get_lesson(session)->text
            ? (width > 140 ? 4 : 5)
            : 2;
    required_rows += pin_rows + 1;
    Box strip = box_split_bottom(
        box, min_int(max_int(required_rows, default_height), box->height - MIN_PANE_ROWS));
    strip.x++;
    strip.width = width;
    const Box legend_row = box_split_top(&strip, required_rows <= strip.height);
    if (pin_rows > 0)
        legend_draw_pins(list, app, box_split_top(&strip, pin_rows));
    box_split_top(&strip, draw_caption(list, session, strip, present ? ALIGN_CENTRE : ALIGN_LEFT,
                                       status_lines[0]));
    for (int i = 1; i < STATUS_LINE_COUNT; i++)
        box_split_top(&strip,
                      display_list_add_paragraph(list, strip, present ? ALIGN_CENTRE : ALIGN_LEFT,
                                                 status_lines[i].style, status_lines[i].text));
    return legend_row;
}

// The legend is omitted for views whose axis labels are sufficient.
void widgets_draw_print_caption(DisplayList *list, const Session *session, Box *box)
{
    const AppState *app = session_get_app(session);
    const int width = box->width - 2;
    StatusLine status_lines[STATUS_LINE_COUNT] = {0};
    widgets_collect_status_lines(status_lines, session, list);
    const int caption =
        draw_caption(list, session, (Box){.width = width}, ALIGN_LEFT, status_lines[0]);
    const int pins = legend_draw_pins(list, app, (Box){.width = width});
    const int legend =
        min_int(view_shows_locations(app) ? 2 : view_get_current(app)->printed_legend_rows,
                1 + (width < 70));
    Box strip = box_split_bottom(box, min_int(legend + pins + caption, box->height / 2));
    strip.x++;
    strip.width = width;
    if (legend > 0)
        widgets_draw_legend(list, app, box_split_top(&strip, legend));
    legend_draw_pins(list, app, box_split_top(&strip, pins));
    draw_caption(list, session, strip, ALIGN_LEFT, status_lines[0]);
}
