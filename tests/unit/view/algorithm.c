// Tests of the algorithm pane and half-step mode.
#include "../test_support.h"

TEST(test_algorithm_arrow_key_advances_highlight_and_results)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods ls,dl-ista; view algorithm; half-steps on");
    const Run *run = get_finished_run(app, "dl-ista");
    assert_true(is_on_screen(app, "▶ start"));
    run_commands(app, "goto 2");
    press_key(app, "Right");
    assert_true(is_on_screen(app, "▶ 1 gradient") && !is_on_screen(app, "survived"));

    press_key(app, "Right");
    int nonzero_count = 0;
    for (int i = 0; i < 37 * 3; i++)
        nonzero_count += iterate_get_magnitude(&run->iterates[3], i % 37, i / 37) > 0;
    const Hyperparameters hyperparameters = run->records[3].hyperparameters;
    assert_true(is_on_screen(app, "▶ 2 threshold") && !is_on_screen(app, "largest"));
    assert_on_screen(app, GLYPHS_BRAILLE,
                     short_string_format(" %d of 111 gains survived", nonzero_count).text);
    assert_on_screen(
        app, GLYPHS_BRAILLE,
        short_string_format(
            "αμ = %s", number_format_rounded(hyperparameters.alpha * hyperparameters.mu, 3).text)
            .text);

    press_key(app, "Right");
    double largest = 0;
    for (int q = 0; q < 37; q++)
        largest = fmax(largest, fabs(1 / run->iterates[3].locations[q].u -
                                     1 / run->iterates[2].locations[q].u));
    assert_true(is_on_screen(app, "▶ 3 move"));
    assert_on_screen(
        app, GLYPHS_BRAILLE,
        short_string_format("largest %s m ", number_format_rounded(largest, 2).text).text);
    assert_on_screen(
        app, GLYPHS_ASCII,
        short_string_format("|G| = %s", number_format_rounded(run->records[3].objective, 5).text)
            .text);
    assert_on_screen(app, GLYPHS_ASCII, "delta slope/curvature)");
    destroy_app(app);
}

static int count_highlights(const AppState *app, const char *symbol)
{
    DisplayList list = {.width = 80, .height = 24};
    int count = 0;
    view_build_display_list(&list, get_session(app));
    for (const StyledLine *line = list.lines; line; line = line->next)
        for (const Span *span = line->first; span; span = span->next)
            count += span->style.inverse && string_equals(span->text, symbol);
    display_list_clear(&list);
    return count;
}

TEST(test_algorithm_key_highlights_changed_hyperparameter)
{
    static const char *const keys[] = {"A", "m", "D", "Right"};
    static const char *const symbols[] = {"α", "μ", "δ"};
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; view algorithm; goto 2");
    for (int key = 0; key < COUNT_OF(keys); key++) {
        press_key(app, keys[key]);
        for (int i = 0; i < COUNT_OF(symbols); i++)
            assert_int_equal(count_highlights(app, symbols[i]) >= 2, i == key);
    }
    destroy_app(app);
}

// Returns F = ½‖Φ·A·G·P − y‖² + α·Σ|G| for the final gains of `run`, with atoms at `locations`.
static double compute_objective(const Run *run, const Location *locations)
{
    const Observation *data = &run->plan.scene->data;
    const double complex *g = run->iterates[run->record_count - 1].gains;
    Arena arena = {0};
    const SplitMatrix a = split_matrix_create(&arena, 37, 1);
    double complex combined[29][3 * 2] = {0};
    double objective = 0;
    for (int q = 0; q < 37; q++) {
        geometry_compute_steering(data->geometry, locations[q], split_matrix_get_column(&a, 0));
        for (int r = 0; r < 29; r++)
            for (int j = 0; j < 3 * 2; j++)
                combined[r][j] += compute_combiner_output(data, r, split_matrix_get_column(&a, 0)) *
                                  g[get_matrix_offset(q, j, 37)];
        for (int k = 0; k < 3; k++)
            objective += run_get_last_record(run)->hyperparameters.alpha *
                         hypot(cabs(g[get_matrix_offset(q, 2 * k, 37)]),
                               cabs(g[get_matrix_offset(q, 2 * k + 1, 37)]));
    }
    for (int s = 0; s < 2; s++)
        for (int r = 0; r < 29; r++)
            for (int n = 0; n < 7; n++) {
                double complex residual = data->y[get_matrix_offset(r, 7 * s + n, 29)];
                for (int k = 0; k < 3; k++)
                    residual -= combined[r][2 * k + s] * data->p[get_matrix_offset(k, n, 3)];
                objective += compute_abs_squared(residual) / 2;
            }
    arena_free(arena);
    return objective;
}

TEST(test_algorithm_reports_objective_change_per_half_step)
{
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "methods dl-ista; iterations 5; view algorithm; half-steps on; last");
    const Run *run = get_finished_run(app, "dl-ista");
    const double before = run->records[4].objective;
    const double between = compute_objective(run, run->iterates[4].locations);
    const double after = compute_objective(run, run->iterates[5].locations);
    assert_true(is_number_on_screen(app, after, ""));
    assert_true(is_number_on_screen(app, after - between, ""));
    run_commands(app, "back"); // Step back to the half-step before the position update.
    assert_true(is_number_on_screen(app, between, ""));
    assert_true(is_number_on_screen(app, between - before, ""));
    assert_false(is_number_on_screen(app, after - between, ""));
    destroy_app(app);
}

TEST(test_algorithm_half_step_shows_method_formula)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods dl-ista-plus; half-steps on; goto 2; step");
    assert_on_screen(app, GLYPHS_BRAILLE, "μAᴴΦᴴ(ΦAGP − y)Pᴴ");
    run_commands(app, "step");
    assert_on_screen(app, GLYPHS_BRAILLE, "αμ/(1+|G|/ε)");
    run_commands(app, "measurements auto; methods dl-ista; back");
    assert_on_screen(app, GLYPHS_BRAILLE, "μAᴴ(AGP − y)Pᴴ");
    destroy_app(app);
}

static bool is_point_on_curve(const Panel *panel, Point position)
{
    for (const Primitive *line = panel->first; line; line = line->next) {
        const Point *ends = line->points;
        if (line->kind == PRIMITIVE_LINE && line->dash == LINE_SOLID && position.x >= ends[0].x &&
            position.x <= ends[1].x &&
            fabs(interpolate_linear(ends[0].y, ends[1].y,
                                    (position.x - ends[0].x) / (ends[1].x - ends[0].x)) -
                 position.y) < 1e-3)
            return true;
    }
    return false;
}

TEST(test_threshold_pane_plots_gains_on_curve)
{
    static const char *const methods[] = {"methods dl-ista", "methods dl-ista-plus"};
    for (int i = 0; i < COUNT_OF(methods); i++) {
        AppState *app =
            create_app_with_commands(DISTINCT_SIZES_SCENE "snr -3; half-steps on; goto 8; step 2");
        DisplayList list = {.width = 160, .height = 45};
        int nonzero_count = 0;
        run_commands(app, methods[i]);
        view_build_display_list(&list, get_session(app));
        const Panel *side = &list.panels[list.panel_count - 1];
        for (const Primitive *marker = side->first; marker; marker = marker->next) {
            nonzero_count += marker->shape == SHAPE_DOT;
            assert_true(marker->kind != PRIMITIVE_MARKER ||
                        is_point_on_curve(side, marker->position));
        }
        assert_true(nonzero_count > 0);
        display_list_clear(&list);
        destroy_app(app);
    }
}
