// Runs the parameter search on one scene, and then tests each setting as the cause of the failure.
// docs/diagnosis.md gives the required evidence.
#include "dlista/experiment/tuning_recommendation.h"
#include "dlista/model/crb.h"

#include <stdlib.h>

constexpr int MIN_BUDGET = 8; // candidate runs of the search
constexpr int MAX_BUDGET = 48;
constexpr int CAUSE_TEST_COUNT = 3;
constexpr int MIN_CONFIRMATION_COUNT = 2;
static const double max_search_operations = 1.2e11, max_run_operations = 2e11;
// In dB, for each changed setting.
static const double objective_penalty = 0.065, nmse_penalty = 0.4;
// An NMSE that improves by this many dB counts as resolving a failure other than instability.
static const double decisive_improvement = 3;
static const double min_blamed_increase = 0.005; // relative, of the objective

bool recommendation_is_applicable(const Run *run)
{
    return run_is_complete(run) && run->diagnosis.failure_mode != FAILURE_MODE_NONE &&
           run->plan.method->accepts_recommendation &&
           !crb_describe_model_mismatch(run->plan.scene).text[0] &&
           run_plan_estimate_cost(&run->plan).operations <= max_run_operations;
}

static CandidateResult summarise_run(const Run *run)
{
    if (!run_is_complete(run))
        return (CandidateResult){NAN, NAN, STATUS_DIVERGED, FAILURE_MODE_DIVERGED};
    const IterationRecord *record = run_get_last_record(run);
    // A slow or unconverged run counts as a failure, because the diagnosis line reports it.
    const FailureMode min_failure_mode = record->status == STATUS_SLOW ? FAILURE_MODE_SLOW
                                         : run->diagnosis.is_improving ? FAILURE_MODE_UNFINISHED
                                                                       : FAILURE_MODE_NONE;
    return (CandidateResult){record->objective, record->nmse, record->status,
                             run->diagnosis.failure_mode > min_failure_mode
                                 ? run->diagnosis.failure_mode
                                 : min_failure_mode};
}

static bool is_unstable(const Run *run) { return run->diagnosis.status >= STATUS_OSCILLATING; }

// The NMSE, or without a true channel the reducible part of F, in dB. Values of F for different α
// are not comparable, so a changed α then ranks first if it resolves the failure, and last
// otherwise.
static double compute_score(const TuningRecommendation *recommendation, int index)
{
    static const double resolution_bonus = 1e3;
    const Scene *scene = recommendation->run->plan.scene;
    const CandidateResult *result = &recommendation->results[index];
    const Candidate *candidates = recommendation->search.candidates;
    if (result->status == STATUS_DIVERGED || (index > 0 && result->status == STATUS_OSCILLATING))
        return INFINITY;
    if (scene->has_channel)
        return convert_to_db(result->nmse);
    const double score = convert_to_db(result->objective - scene->data.out_of_span_energy / 2);
    return candidates[index].point.values[HYPERPARAMETER_ALPHA] ==
                   candidates[0].point.values[HYPERPARAMETER_ALPHA]
               ? score
           : result->failure_mode < recommendation->run->diagnosis.failure_mode
               ? score - resolution_bonus
               : INFINITY;
}

// A starting run that is slow or unstable is charged for one change, so that any remedy is
// preferred.
static void record_result(TuningRecommendation *recommendation, int index, const Run *run)
{
    ParameterSearch *search = &recommendation->search;
    const CandidateResult result = recommendation->results[index] = summarise_run(run);
    candidate_record_stage(
        &search->candidates[index],
        compute_score(recommendation, index) +
            (index == 0 && result.status >= STATUS_SLOW ? search->change_penalty : 0),
        result.status >= STATUS_OSCILLATING);
}

// Returns the sum of the logarithmic increases of the objective in the half-step that `step_size`
// controls.
static double sum_objective_increases(const Run *run, HyperparameterId step_size)
{
    double increase = 0;
    for (int t = 1; t < run->record_count; t++) {
        const StepDiagnostics *step = &run->records[t].diagnostics;
        const double after = run->records[t].objective;
        const double between = after - step->move_change;
        increase +=
            fmax(0, log(step_size == HYPERPARAMETER_MU ? between / (between - step->gain_change)
                                                       : after / between));
    }
    return increase;
}

// Returns the objective's increase in the half-step that changing `hyperparameter` from `from` to
// `to` shortens. A larger μ shortens the atom update, which is proportional to 1/|gain|.
static double get_attributed_increase(const Run *run, HyperparameterId hyperparameter, double from,
                                      double to)
{
    return !is_unstable(run)
               ? 0
               : sum_objective_increases(run, to > from ? HYPERPARAMETER_DELTA : hyperparameter);
}

// Returns the value around which `hyperparameter` is tested as the cause, or its starting value if
// it cannot be the cause. Instability is only blamed on a half-step that increased the objective.
// Otherwise the value is the best one that the search tried alone, or else the default.
static double choose_test_value(const TuningRecommendation *recommendation,
                                HyperparameterId hyperparameter)
{
    const ParameterSearch *search = &recommendation->search;
    const SearchPoint *start = &search->candidates[0].point;
    const double start_value = start->values[hyperparameter];
    double value = parameter_search_get_default(search, hyperparameter);
    if (!search->is_searched[hyperparameter])
        return start_value;
    if (is_unstable(recommendation->run)) {
        const bool is_mu_small = hyperparameter == HYPERPARAMETER_MU && start_value < value / 2;
        value = is_mu_small || value < start_value / 2 ? value : start_value / 3;
        return get_attributed_increase(recommendation->run, hyperparameter, start_value, value) >
                       min_blamed_increase
                   ? value
                   : start_value;
    }
    double best_score = INFINITY;
    for (const Candidate *candidate = search->candidates + 1;
         candidate < search->candidates + search->candidate_count; candidate++)
        if (candidate->visited_stage_count > 0 && candidate->scores[0] < best_score &&
            search_point_count_differences(&candidate->point, start) == 1 &&
            candidate->point.values[hyperparameter] != start_value) {
            best_score = candidate->scores[0];
            value = candidate->point.values[hyperparameter];
        }
    return value;
}

// Sets `confirmed_index` to the best candidate that changed only `hyperparameter`, if enough such
// candidates resolve the failure, and otherwise to NONE. Returns false while a candidate is
// pending.
static bool test_cause(TuningRecommendation *recommendation, HyperparameterId hyperparameter,
                       int *confirmed_index)
{
    ParameterSearch *search = &recommendation->search;
    const SearchPoint start = search->candidates[0].point;
    const double from = start.values[hyperparameter];
    const double to = choose_test_value(recommendation, hyperparameter);
    const double values[CAUSE_TEST_COUNT] = {to, to > from ? 1.5 * to : to / 1.5,
                                             to > from ? fmax(to / 1.5, sqrt(from * to))
                                                       : fmin(1.5 * to, sqrt(from * to))};
    const double start_score = compute_score(recommendation, 0);
    bool is_complete = true;
    int confirmation_count = 0;
    int best_index = NONE;
    for (int i = 0; i < CAUSE_TEST_COUNT && to != from; i++) {
        const Candidate *candidate = parameter_search_request_point(
            search, search_point_set_value(start, (int)hyperparameter, values[i]));
        is_complete &= !candidate || !candidate->is_pending;
        const int index = candidate ? (int)(candidate - search->candidates) : 0;
        const double improvement = start_score - search->candidates[index].scores[0];
        const bool is_resolved = recommendation->results[index].failure_mode <
                                 recommendation->run->diagnosis.failure_mode;
        if (!is_complete || index == 0 || index == best_index ||
            recommendation->results[index].status >= STATUS_OSCILLATING ||
            !(is_unstable(recommendation->run) ||
              improvement > (is_resolved ? 0 : decisive_improvement)))
            continue;
        confirmation_count++;
        if (best_index == NONE ||
            search->candidates[index].scores[0] < search->candidates[best_index].scores[0])
            best_index = index;
    }
    *confirmed_index = confirmation_count >= MIN_CONFIRMATION_COUNT ? best_index : NONE;
    return is_complete;
}

// Of several causes, selects that of the half-step that increased the objective most, and then the
// one that gains most. Returns false while a candidate is pending.
static bool find_cause(TuningRecommendation *recommendation)
{
    const Candidate *candidates = recommendation->search.candidates;
    bool is_complete = true;
    double max_increase = -1;
    recommendation->isolating_index = NONE;
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_LINE_SEARCH;
         hyperparameter++) {
        int index = NONE;
        is_complete &= test_cause(recommendation, hyperparameter, &index);
        if (index == NONE)
            continue;
        const double increase = get_attributed_increase(
            recommendation->run, hyperparameter, candidates[0].point.values[hyperparameter],
            candidates[index].point.values[hyperparameter]);
        if (increase > max_increase ||
            (increase == max_increase &&
             candidates[index].scores[0] < candidates[recommendation->isolating_index].scores[0])) {
            recommendation->isolating_index = index;
            recommendation->cause = hyperparameter;
            max_increase = increase;
        }
    }
    return is_complete;
}

static void select_recommended_settings(TuningRecommendation *recommendation)
{
    const ParameterSearch *search = &recommendation->search;
    const SearchPoint *point = &search->candidates[search->best_index].point;
    if (!(compute_score(recommendation, search->best_index) < compute_score(recommendation, 0)))
        return;
    recommendation->recommended_index = search->best_index;
    for (int dimension = 0; dimension < HYPERPARAMETER_COUNT; dimension++) {
        if (!parameter_search_sets_dimension(search, point, dimension))
            continue;
        const SettingChange change = parameter_search_format_change(search, point, dimension);
        LABEL_APPEND(recommendation->flags, "%s--%s", recommendation->flags[0] ? " " : "",
                     change.setting->name);
        if (setting_is_switch(change.setting)) {
            LABEL_APPEND(recommendation->flags, "%s", point->values[dimension] == 0 ? "=off" : "");
        } else {
            LABEL_APPEND(recommendation->flags, " ");
            label_append_shell_quoted(recommendation->flags, sizeof recommendation->flags,
                                      change.value.text);
        }
    }
}

// job->index is a candidate index.
static bool plan_candidate(Batch *batch, const BatchJob *job, RunPlan *plan)
{
    TuningRecommendation *recommendation = (TuningRecommendation *)batch;
    const Candidate *candidate = &recommendation->search.candidates[job->index];
    if (job->run_count > 0)
        record_result(recommendation, job->index, job->runs[0]);
    if (!candidate->is_pending)
        return false;
    *plan = run_plan_strip_history(&recommendation->run->plan);
    parameter_search_apply_point(&recommendation->search, &candidate->point, plan);
    return scene_ref(plan->scene);
}

static int start_next_round(Task *task)
{
    TuningRecommendation *recommendation = (TuningRecommendation *)task;
    ParameterSearch *search = &recommendation->search;
    if (parameter_search_advance(search) || !find_cause(recommendation))
        return batch_start_round(
            &recommendation->batch, search->candidate_count,
            run_plan_limit_thread_count(&recommendation->run->plan, recommendation->thread_count));
    select_recommended_settings(recommendation);
    return 0;
}

static void destroy_recommendation(Task *task)
{
    run_unref(((TuningRecommendation *)task)->run);
    free(task);
}

// α defines the objective rather than the solver, so it is no remedy for instability. F cannot rank
// two new values of α.
TuningRecommendation *recommendation_create(Run *run, int thread_count)
{
    static const TaskOps task_ops = {start_next_round, batch_step_thread, batch_release_jobs,
                                     destroy_recommendation};
    TuningRecommendation *recommendation = calloc(1, sizeof *recommendation);
    if (!recommendation)
        return nullptr;
    recommendation->batch = (Batch){task_create(&task_ops), .plan_next_run = plan_candidate,
                                    .tolerates_rule_errors = true};
    recommendation->run = run_ref(run);
    recommendation->thread_count = thread_count;
    recommendation->recommended_index = recommendation->isolating_index = NONE;
    ParameterSearch *search = &recommendation->search;
    parameter_search_init(search, &run->plan, 1);
    for (HyperparameterId hyperparameter = is_unstable(run); hyperparameter < HYPERPARAMETER_COUNT;
         hyperparameter++)
        search->is_searched[hyperparameter] =
            hyperparameter_is_read(hyperparameter, run->plan.method->input_flags);
    search->fixes_alpha = !run->plan.scene->has_channel;
    search->change_penalty = run->plan.scene->has_channel ? nmse_penalty : objective_penalty;
    search->scene_budget =
        (int)clamp_double(max_search_operations / run_plan_estimate_cost(&run->plan).operations,
                          MIN_BUDGET, MAX_BUDGET);
    record_result(recommendation, 0, run);
    return recommendation;
}
