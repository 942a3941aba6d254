// Added methods, pinned runs and the map cursor.
#include "../test_support.h"

#include "dlista/commands/commands.h"

typedef struct {
    Method method;
    const Run *recorded;
} ReplayMethod;

typedef struct {
    Solver base;
    const Run *recorded;
    int t;
} ReplaySolver;

static const Run *get_recorded_run(const Problem *problem)
{
    return ((const ReplayMethod *)problem->method)->recorded;
}
static int get_max_steps(const Problem *problem)
{
    return get_recorded_run(problem)->record_count - 1;
}
static CostEstimate estimate_cost(const Problem *problem)
{
    return (CostEstimate){.operations = get_max_steps(problem)};
}

static Solver *create_solver(const Problem *problem, Error *error)
{
    const Run *recorded = get_recorded_run(problem);
    if (recorded->plan.scene->data.antenna_count != problem->data->antenna_count) {
        (void)FAIL(error, "the recorded antenna count differs");
        return nullptr;
    }
    ReplaySolver *self = (ReplaySolver *)solver_alloc_workspace(problem, sizeof *self);
    self->recorded = recorded;
    self->base.objective = recorded->records[0].objective;
    return solver_check_allocations(&self->base, error);
}

static StepResult step_solver(Solver *solver, const Hyperparameters *hyperparameters)
{
    (void)hyperparameters;
    ReplaySolver *self = (ReplaySolver *)solver;
    solver->objective = self->recorded->records[++self->t].objective;
    return STEP_TAKEN;
}

static SolverView get_solver_view(Solver *solver)
{
    const ReplaySolver *self = (const ReplaySolver *)solver;
    const Iterate *iterate = &self->recorded->iterates[self->t];
    return (SolverView){.estimate = &iterate->estimate,
                        .atom_count = iterate->atom_count,
                        .locations = iterate->locations};
}

TEST(test_app_runs_an_added_method_and_reports_its_errors)
{
    static char screen[40000];
    static const char scene[] = DISTINCT_SIZES_SCENE "methods dl-ista; last";
    AppState *source = create_app_with_commands(scene);
    const ReplayMethod replay = {{.name = "replay",
                                  .title = "Replay",
                                  .short_title = "Replay",
                                  .objective_name = "F",
                                  .atom_kind = ATOMS_FREE,
                                  .get_max_steps = get_max_steps,
                                  .estimate_cost = estimate_cost,
                                  .create_solver = create_solver,
                                  .step_solver = step_solver,
                                  .get_solver_view = get_solver_view},
                                 get_finished_run(source, "dl-ista")};
    AppState *app = create_app_with_commands(scene);
    Error error;
    assert_false(command_run_line(get_session(app), "methods replay", &error));
    assert_true(app_add_method(app, &replay.method, &error));
    assert_false(app_add_method(app, &replay.method, &error));
    run_commands(app, "methods replay,ls");
    assert_near(get_caption_variable(app, "nmse replay 5"), get_caption_variable(source, "nmse 5"),
                0);
    assert_near(get_caption_variable(app, "edges replay end"),
                get_caption_variable(source, "edges end"), 0);
    assert_contains(render_screen(app, 160, 45, GLYPHS_BRAILLE, screen, sizeof screen), "Replay");
    assert_false(command_run_line(get_session(source), "methods replay", &error));
    run_commands(app, "antennas 29; measurements auto");
    assert_contains(render_screen(app, 160, 45, GLYPHS_BRAILLE, screen, sizeof screen),
                    "Replay: the recorded antenna count differs");
    assert_true(get_caption_variable(app, "nmse ls end") < -10);
    destroy_app(app);
    destroy_app(source);
}

TEST(test_app_limits_pinned_runs_to_four)
{
    Error error;
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE
        "methods dl-ista; pin; mu 0.5x; pin; mu 0.6x; pin; mu 0.7x; pin; mu 0.8x");
    assert_false(command_run_line(get_session(app), "pin", &error));
    assert_contains(error.text, "4 runs are pinned");
    destroy_app(app);
}

TEST(test_app_loads_the_best_map_cell)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; threads 2; trials 1; best");
    const MapSummary summary = map_summarise(app->run_manager.map, false);
    const MapCell *cell = &summary.cells[app->focus.cell.mu][app->focus.cell.delta];
    assert_near(run_get_last_record(get_finished_run(app, "dl-ista"))->nmse, cell->nmse, 0);
    assert_true(cell->nmse <= summary.cells[9][9].nmse);
    destroy_app(app);
}

TEST(test_app_map_cursor_starts_at_the_current_step_sizes)
{
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "methods dl-ista; iterations 2; cursor left; mu 0.05x; delta 8x");
    assert_true(app_get_map_cursor(app).mu == 0 && app_get_map_cursor(app).delta == MAP_SIDE - 1);
    destroy_app(app);
}

TEST(test_app_algorithm_view_focuses_the_primary_method_only_if_it_has_a_plane)
{
    static const struct {
        const char *methods;
        int expected_plane;
    } cases[] = {{"methods dl-ista,ls,p-omp,p-sigw", 0},
                 {"methods ls,dl-ista,p-omp,p-sigw", 1},
                 {"methods ls,p-omp,dl-ista,p-sigw", 2},
                 {"methods ls,p-omp,p-sigw,dl-ista", 0}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
        run_commands(app, cases[i].methods);
        run_commands(app, "view algorithm");
        assert_int_equal(app_get_focus(app)->plane, cases[i].expected_plane);
        destroy_app(app);
    }
}
