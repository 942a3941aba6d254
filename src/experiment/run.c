// Run plans, and the task that steps a solver and records its iterations.
#include "dlista/experiment/run.h"

#include "dlista/experiment/iterate_statistics.h"
#include "dlista/methods/common/defaults.h"
#include "dlista/settings/variants.h"
#include "dlista/util/platform.h"

const Observation *run_plan_get_data(const RunPlan *plan)
{
    return plan->derived_data.geometry ? &plan->derived_data : &plan->scene->data;
}

Problem run_plan_get_problem(const RunPlan *plan)
{
    return (Problem){.method = method_get_base(plan->method),
                     .data = run_plan_get_data(plan),
                     .pick_count = plan->pick_count,
                     .shares_support = plan->shares_support,
                     .iteration_count = plan->iteration_count,
                     .thread_count = plan->thread_count,
                     .path_count = plan->scene->paths_per_user,
                     .bandwidth = plan->scene->bandwidth,
                     .parameters = plan->parameters,
                     .hyperparameters = schedule_get_hyperparameters(
                         &plan->schedule, &plan->defaults, &plan->parameters, 1),
                     .in_batch = plan->in_batch};
}

// Gives the plan the initial atoms and the grid of `settings`, if they differ from the scene's.
static void derive_dictionaries(RunPlan *plan, const SceneSettings *settings)
{
    Geometry *geometry = plan->scene->data.geometry;
    const InitialDictionaryConfig initial_config =
        scene_settings_get_initial_config(settings, &geometry->array);
    GridConfig grid = scene_settings_get_grid_config(settings);
    grid.beta = plan->method->uses_far_field_grid ? INFINITY : grid.beta;
    Geometry *derived = geometry_get_derived(geometry, &initial_config, grid);
    plan->is_out_of_memory = !derived;
    if (!derived || derived == geometry)
        return;
    plan->derived_data = plan->scene->data;
    plan->derived_data.geometry = derived;
    if (plan->method->input_flags & READS_STEPS && !isnan(plan->defaults.mu))
        plan->defaults.mu = defaults_compute_mu(&plan->derived_data);
}

RunPlan run_plan_create(const SceneSource *source, const Experiment *experiment,
                        const Method *method)
{
    const Experiment resolved = experiment_resolve_method(experiment, method);
    const MethodInputFlags reads = method->input_flags;
    const int iteration_count =
        resolved.iteration_count ? resolved.iteration_count : DEFAULT_ITERATIONS;
    const int pick_count = resolved.pick_count
                               ? resolved.pick_count
                               : DEFAULT_PICKS_PER_PATH * source->scene->paths_per_user;
    RunPlan plan = {.method = method,
                    .scene = method->scene && method->scene->hash != source->scene->hash
                                 ? method->scene
                                 : source->scene,
                    .method_generation = method_get_generation(method),
                    .schedule = schedule_filter_for_method(&resolved.schedule, reads),
                    .defaults = source->defaults,
                    .iteration_count = reads & READS_ITERATIONS ? iteration_count : 0,
                    .pick_count = reads & READS_PICKS ? pick_count : 0,
                    .shares_support = experiment_shares_support(experiment, method),
                    .parameters = experiment_get_used_parameters(experiment, method),
                    .thread_count = 1};
    if (method->base || method->uses_far_field_grid)
        derive_dictionaries(&plan, &resolved.scene);
    return plan;
}

bool run_plan_is_equivalent(const RunPlan *a, const RunPlan *b)
{
    return a->method == b->method && a->scene == b->scene &&
           a->derived_data.geometry == b->derived_data.geometry &&
           a->iteration_count == b->iteration_count && a->pick_count == b->pick_count &&
           a->shares_support == b->shares_support && a->method_generation == b->method_generation &&
           parameters_are_equal(&a->parameters, &b->parameters) &&
           schedule_equals(&a->schedule, &b->schedule);
}

RunPlan run_plan_strip_history(const RunPlan *plan)
{
    RunPlan stripped = *plan;
    stripped.history_level = HISTORY_RESULT;
    stripped.thread_count = 1;
    stripped.first_stored_iteration = 0;
    stripped.computes_stability = stripped.estimates_paths = stripped.computes_crb_regions = false;
    return stripped;
}

CostEstimate run_plan_estimate_cost(const RunPlan *plan)
{
    const Problem problem = run_plan_get_problem(plan);
    return plan->method->estimate_cost(&problem);
}

int run_plan_get_max_steps(const RunPlan *plan)
{
    const Problem problem = run_plan_get_problem(plan);
    return plan->method->get_max_steps(&problem);
}

bool run_plan_check_cost(const RunPlan *plan, double max_operations, Error *error)
{
    const Method *method = plan->method;
    const Geometry *geometry = run_plan_get_data(plan)->geometry;
    const Problem problem = run_plan_get_problem(plan);
    if (method->input_flags & READS_GRID && !geometry->grid)
        return FAIL(error,
                    "%s is too costly for this scene: the polar grid would have millions of atoms; "
                    "increase --r-min from %g m",
                    method->title, geometry->array.r_min);
    const CostEstimate cost = method->estimate_cost(&problem);
    const double bytes_per_iteration =
        sizeof(IterationRecord) + sizeof(Iterate) +
        (plan->history_level == HISTORY_ITERATES
             ? cost.iterate_bytes +
                   16.0 * problem.data->antenna_count * observation_count_columns(problem.data)
             : 0);
    if (!check_memory(
            cost.bytes +
                (method->input_flags & READS_GRID ? grid_estimate_bytes(geometry->grid) : 0) +
                bytes_per_iteration *
                    (method->output_flags & REPORTS_DESCENT && plan->iteration_count
                         ? plan->iteration_count
                         : run_plan_get_max_steps(plan)),
            error))
        return FAIL_WITHIN(error, "%s is too costly for this scene", method->title);
    return cost.operations <= max_operations ||
           FAIL(error, "%s is too costly for this scene: about %s operations; the limit is %s",
                method->title, number_format_rounded(cost.operations, 1).text,
                number_format_rounded(max_operations, 1).text);
}

int run_plan_limit_thread_count(const RunPlan *plan, int thread_count)
{
    return (int)clamp_double(system_get_available_memory() / run_plan_estimate_cost(plan).bytes, 1,
                             thread_count);
}

// CPU time, which is independent of concurrent runs and of the thread count.
static double get_cpu_seconds(const Solver *solver)
{
    return thread_get_cpu_seconds() +
           (solver ? thread_pool_get_cpu_seconds(solver->pool) + solver->external_seconds : 0);
}

static void record_paths(Run *run, const SolverView *view, ThreadPool *pool, int iteration)
{
    const Scene *scene = run->plan.scene;
    IterationRecord *record = &run->records[iteration];
    if (run->plan.computes_crb_regions && !run->crb_regions)
        run->crb_regions = crb_regions_create(&run->arena, scene);
    if (!view->locations)
        return;
    if (iteration > 0 || run->max_steps == 0) // the initial atoms are not estimates
        record->estimates = estimate_paths(&run->arena, &scene->data, view, pool);
    if (iteration > 0)
        estimated_paths_link_iterations(&record->estimates, &record[-1].estimates,
                                        &scene->data.geometry->array);
    // A diverged run has scattered estimates, some of which fall in a CRB region by chance.
    if (scene->path_count > 0 && !run->arena.failed)
        record->score =
            record->status == STATUS_DIVERGED
                ? (PathRecoveryScore){0, 0, INFINITY}
                : score_estimates(&run->arena, &record->estimates, scene, run->crb_regions);
}

static void record_iteration(Run *run, Solver *solver, int iteration, bool last)
{
    IterationRecord *record = &run->records[iteration];
    record->score = undefined_score;
    record->nmse = record->residual = NAN;
    const bool skipped = !last && (run->plan.history_level == HISTORY_RESULT ||
                                   (iteration > 0 && iteration < run->plan.first_stored_iteration));
    const bool costly_view = !(run->plan.method->output_flags & REPORTS_TERMS);
    if (skipped && costly_view)
        return;
    const double start = costly_view ? get_cpu_seconds(solver) : 0;
    const SolverView view = run->plan.method->get_solver_view(solver);
    record->seconds += costly_view ? get_cpu_seconds(solver) - start : 0;
    record->active_count = view.active_count;
    record->phase = view.phase;

    record->phase_step = view.phase_step;
    if (skipped)
        return;
    record->nmse = scene_compute_nmse(run->plan.scene, view.estimate);
    record->residual = observation_compute_residual(solver->data, view.estimate);
    if (run->plan.estimates_paths)
        record_paths(run, &view, solver->pool, iteration);
    if (run->plan.computes_stability && run->plan.method->compute_stability && iteration > 0)
        record->diagnostics.stability = run->plan.method->compute_stability(solver);
    if (last || run->plan.history_level == HISTORY_ITERATES)
        run->iterates[iteration] = iterate_copy_view(&run->arena, solver->data, &view, last);
}

// Warns if most of the energy is at r_min or r_max. The method clamps its atoms to the range, so
// without true paths, boundary energy is the only indicator of an incorrect search range.
static void check_range(Run *run, const Iterate *iterate)
{
    const AntennaArray *array = &run->plan.scene->data.geometry->array;
    if (run->plan.scene->path_count > 0 || !iterate->locations ||
        !(run->plan.method->input_flags & READS_INITIALIZATION) ||
        run->diagnosis.status >= STATUS_OSCILLATING)
        return;
    const BoundaryEnergyFractions fractions = iterate_compute_boundary_fractions(iterate, array);
    const bool near = fractions.near > fractions.far;
    if (fmax(fractions.near, fractions.far) > 0.5)
        LABEL_FORMAT(run->warning,
                     "%.0f%% of the estimate's energy is at %s m, the range's %s edge",
                     100 * fmax(fractions.near, fractions.far),
                     number_format_rounded(near ? array->r_min : array->r_max, 3).text,
                     near ? "near" : "far");
}

static void finalize_diagnosis(Run *run, int last, StepResult result)
{
    const Iterate *iterate = &run->iterates[last];
    const double threshold = run->records[last].hyperparameters.alpha /
                             observation_get_atom_energy(&run->plan.scene->data);
    run->diagnosis = diagnose_run(run->records, last, run->plan.scene, run->plan.method,
                                  iterate_count_fitted_samples(iterate, threshold));
    if (result == STEP_CONVERGED)
        run->diagnosis.status = STATUS_CONVERGED;
    run->records[last].status = run->diagnosis.status;
    check_range(run, iterate);
}

// `requirement` is a suffix of the message.
static bool report_rule_error(Run *run, const char *rule, const char *value, int iteration,
                              const char *requirement)
{
    run->has_rule_error = true;
    return FAIL(&run->failure, "the rule %s gave %s at iteration %d%s", rule, value, iteration,
                requirement);
}

[[nodiscard]] static bool check_schedules(Run *run, const Hyperparameters *hyperparameters,
                                          int iteration)
{
    const double values[] = {[RULE_ALPHA] = hyperparameters->alpha,
                             [RULE_MU] = hyperparameters->mu,
                             [RULE_DELTA] = hyperparameters->delta,
                             [RULE_BETA] = hyperparameters->beta};
    for (RuleId rule = 0; rule <= RULE_BETA; rule++) {
        const double value = values[rule];
        const bool is_in_range = rule == RULE_MU ? value > 0 : rule == RULE_BETA || value >= 0;
        if (run->rules.items[rule] && !(isfinite(value) && is_in_range))
            return report_rule_error(run, rule_get_name(rule),
                                     isnan(value) ? "NaN" : number_format_rounded(value, 3).text,
                                     iteration,
                                     !isfinite(value)  ? ""
                                     : rule == RULE_MU ? "; the value must be positive"
                                                       : "; the value must not be negative");
    }
    return true;
}

// Returns false on failure, and while an external estimator is still running.
static bool create_solver(Run *run)
{
    const Method *method = run->plan.method;
    const RunPlan *plan = &run->plan;
    if (plan->is_out_of_memory)
        return FAIL_MEMORY(&run->failure);
    if (!run->external_task &&
        !schedule_compile_rules(&plan->schedule, &plan->defaults, &plan->parameters, &run->arena,
                                &run->rules, &run->failure))
        return false;
    Problem problem = run_plan_get_problem(plan);
    problem.threshold = run->rules.items[RULE_THRESHOLD];
    problem.atom_update = run->rules.items[RULE_ATOM_UPDATE];
    if (!check_schedules(run, &problem.hyperparameters, 1))
        return false;
    if (method->launch_task && !run->external_task)
        run->external_task = method->launch_task(&problem, &run->failure);
    if (method->launch_task && (!run->external_task || task_step(run->external_task)))
        return false;
    problem.launched_task = run->external_task;
    run->solver = method->create_solver(&problem, &run->failure);
    if (run->solver)
        run->custom_traces = run->solver->custom_traces;
    if (run->solver && run->solver->program_output)
        LABEL_COPY(run->program_output, run->solver->program_output);
    return run->solver != nullptr;
}

// Iteration 0 records the initial state and the setup time.
static bool step_run(Task *task, int thread_index)
{
    (void)thread_index;
    Run *run = (Run *)task;
    const Method *method = run->plan.method;
    const int t = run->record_count;
    const double start = get_cpu_seconds(run->solver);
    if (t == 0 && !create_solver(run))
        return run->failure.kind == ERROR_NONE;

    Solver *solver = run->solver;
    IterationRecord *record = &run->records[t];
    record->hyperparameters =
        schedule_evaluate_rules(&run->plan.schedule, &run->plan.defaults, &run->rules, t);
    if (!check_schedules(run, &record->hyperparameters, t))
        return false;
    for (int i = 0; i < run->plan.schedule.change_count; i++)
        record->follows_change |= run->plan.schedule.changes[i].after_iteration == t - 1;
    const StepResult result =
        t > 0 ? method->step_solver(solver, &record->hyperparameters) : STEP_TAKEN;
    if (solver->failed_rule)
        return report_rule_error(run, solver->failed_rule, "a value that is not finite", t,
                                 ", from finite inputs");
    record->seconds = run->seconds += get_cpu_seconds(solver) - start;
    record->objective = solver->objective;
    record->diagnostics = solver->diagnostics;
    if (t == 0 && method->input_flags & READS_ALPHA)
        record->diagnostics.alpha = record->hyperparameters.alpha;
    record->status =
        result == STEP_FAILED ? STATUS_DIVERGED : diagnosis_get_interim_status(run->records, t);
    const bool last =
        t == run->max_steps || result != STEP_TAKEN || record->status == STATUS_DIVERGED;
    record_iteration(run, solver, t, last);
    if (run->arena.failed)
        return FAIL_MEMORY(&run->failure);
    if (last)
        finalize_diagnosis(run, t, result);
    run->record_count = t + 1;
    if (run->seconds >= run->plan.report_delay_seconds && t >= run->plan.first_stored_iteration)
        task_notify_progress(task);
    return !last;
}

static void finish_run(Task *task)
{
    Run *run = (Run *)task;
    if (run->failure.kind != ERROR_NONE)
        error_prefix(&run->failure, "%s", run->plan.method->title);
    solver_destroy(run->solver);
    task_unref(run->external_task);
}

static void destroy_run(Task *task)
{
    const Run *run = (Run *)task;
    scene_unref(run->plan.scene);
    arena_free(run->arena);
}

Run *run_create(const RunPlan *plan)
{
    static const TaskOps task_ops = {
        .step = step_run, .free_workspace = finish_run, .destroy = destroy_run};
    Arena arena = {0};
    const int max_steps = run_plan_get_max_steps(plan);
    Run *run = ARENA_NEW(&arena, Run, 1);
    IterationRecord *records = ARENA_NEW(&arena, IterationRecord, max_steps + 1);
    Iterate *iterates = ARENA_NEW(&arena, Iterate, max_steps + 1);
    if (arena.failed) {
        arena_free(arena);
        return nullptr;
    }
    *run = (Run){.task = task_create(&task_ops),
                 .plan = *plan,

                 .max_steps = max_steps,
                 .records = records,
                 .iterates = iterates,
                 .arena = arena};
    scene_ref(plan->scene);
    return run;
}

void run_mark_failed(Run *run, const Error *reason)
{
    run->failure = *reason;
    run->task.finished = run->task.ended = true;
}

Run *run_ref(Run *run) { return (Run *)task_ref((Task *)run); }

void run_unref(Run *run) { task_unref((Task *)run); }

bool run_is_complete(const Run *run)
{
    return task_is_finished((const Task *)run) && run->failure.kind == ERROR_NONE;
}

double run_get_final_nmse_db(const Run *run)
{
    return run->diagnosis.status == STATUS_DIVERGED
               ? INFINITY
               : round(10 * convert_to_db(run_get_last_record(run)->nmse)) / 10;
}

bool run_is_under_bound(const Run *run)
{
    return run_is_complete(run) &&
           convert_to_db(run_get_last_record(run)->nmse / run->plan.scene->nmse_bound) < -0.5;
}

int run_get_nearest_iteration(const Run *run, int iteration)
{
    return run ? min_int(iteration > 0 ? max_int(iteration, run->plan.first_stored_iteration)
                                       : iteration,
                         run->record_count - 1)
               : -1;
}

const Expression *run_get_rule(const Run *run, RuleId rule)
{
    return run && run->record_count > 0 ? run->rules.items[rule] : nullptr;
}

const char *run_get_objective_name(const Run *run)
{
    return run_get_rule(run, RULE_THRESHOLD) ? "data term" : run->plan.method->objective_name;
}

const IterationRecord *run_get_last_record(const Run *run)
{
    return &run->records[run->record_count - 1];
}
