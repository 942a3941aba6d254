// The search is a sequential procedure that stops at the first score that is missing. Each call of
// parameter_search_advance() replays it from the start. docs/diagnosis.md explains the constants.
#include "dlista/experiment/parameter_search.h"

#include "dlista/settings/schedule.h"

constexpr int MAX_PROPOSALS = 2 * MAX_SEARCH_DIMENSIONS + 8;
static const double coarse_factor = 2, fine_factor = 1.41;
static const double stability_margin =
    1.25; // factor on fixed step sizes that must not cause failures
static const double max_margin_failures = 0.03; // fraction of trials that the margin may add
// How far a candidate may trail on part of the scenes, in dB, if the incumbent fails on any.
static const double failure_slack = 1;

typedef struct {
    SearchPoint points[MAX_PROPOSALS];
    int count;
} Proposals;

static ScaledValue get_starting_value(const ParameterSearch *search,
                                      HyperparameterId hyperparameter)
{
    return schedule_get_value(&search->plan.schedule, hyperparameter, search->plan.iteration_count);
}

// An external estimator has fixed step sizes unless the line search is requested.
void parameter_search_init(ParameterSearch *search, const RunPlan *plan, int scene_count)
{
    static const int stage_limits[MAX_STAGES - 1] = {4, 16, 40};
    search->plan = run_plan_strip_history(plan);
    search->plan.scene = nullptr;
    if (method_is_external(plan->method))
        search->plan.schedule = schedule_copy_with_fixed_steps(&plan->schedule);
    while (search->stage_count < MAX_STAGES - 1 &&
           2 * stage_limits[search->stage_count] <= scene_count) {
        search->scene_counts[search->stage_count] = stage_limits[search->stage_count];
        search->stage_count++;
    }
    search->scene_counts[search->stage_count++] = scene_count;
    double *values = search->candidates[search->candidate_count++].point.values;
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_COUNT;
         hyperparameter++)
        values[hyperparameter] = get_starting_value(search, hyperparameter).value;
    values[HYPERPARAMETER_LINE_SEARCH] =
        schedule_uses_line_search(&search->plan.schedule, plan->iteration_count);
    values[DIMENSION_PICKS] = plan->pick_count;
    for (int i = 0; i < plan->parameters.count; i++)
        values[DIMENSION_PARAMETER + i] = plan->parameters.values[i];
}

const char *parameter_search_get_name(const ParameterSearch *search, int dimension)
{
    return dimension < DIMENSION_PICKS
               ? hyperparameter_get_setting((HyperparameterId)dimension)->name
           : dimension == DIMENSION_PICKS
               ? "picks"
               : search->plan.parameters.names[dimension - DIMENSION_PARAMETER];
}

double parameter_search_get_default(const ParameterSearch *search, HyperparameterId hyperparameter)
{
    return get_starting_value(search, hyperparameter).is_multiple
               ? 1
               : hyperparameter_get_default(&search->plan.defaults, hyperparameter);
}

static bool is_switch(int dimension)
{
    return dimension < DIMENSION_PICKS && hyperparameter_is_switch((HyperparameterId)dimension);
}

SearchPoint search_point_set_value(SearchPoint point, int dimension, double value)
{
    if (dimension == DIMENSION_PICKS)
        point.values[dimension] = clamp_double(round(value), 1, setting_find("picks")->maximum);
    else
        number_parse(number_format_rounded(value, 2).text, &point.values[dimension]);
    return point;
}

int search_point_count_differences(const SearchPoint *a, const SearchPoint *b)
{
    int count = 0;
    for (int dimension = 0; dimension < MAX_SEARCH_DIMENSIONS; dimension++)
        count += a->values[dimension] != b->values[dimension];
    return count;
}

static Candidate *find_or_add_candidate(ParameterSearch *search, const SearchPoint *point)
{
    for (int i = 0; i < search->candidate_count; i++)
        if (search_point_count_differences(&search->candidates[i].point, point) == 0)
            return &search->candidates[i];
    if (search->candidate_count == MAX_CANDIDATES)
        return nullptr;
    search->candidates[search->candidate_count] = (Candidate){.point = *point};
    return &search->candidates[search->candidate_count++];
}

const Candidate *parameter_search_request_point(ParameterSearch *search, SearchPoint point)
{
    Candidate *candidate = find_or_add_candidate(search, &point);
    if (candidate)
        candidate->is_pending = candidate->completed_stage_count == 0;
    return candidate;
}

void candidate_record_stage(Candidate *candidate, double score, double failed_fraction)
{
    candidate->scores[candidate->completed_stage_count++] = score;
    candidate->failed_fraction = failed_fraction;
    candidate->is_pending = false;
}

// Charges `stage` to the budget once per replay. Returns false if its score is missing.
static bool require_stage(ParameterSearch *search, Candidate *candidate, int stage)
{
    if (candidate->visited_stage_count == stage) {
        search->visited_scene_count +=
            search->scene_counts[stage] - (stage ? search->scene_counts[stage - 1] : 0);
        candidate->visited_stage_count++;
    }
    candidate->is_pending = candidate->completed_stage_count <= stage;
    return !candidate->is_pending;
}

static bool require_all_stages(ParameterSearch *search, Candidate *candidate)
{
    for (int stage = 0; stage < search->stage_count; stage++)
        if (!require_stage(search, candidate, stage))
            return false;
    return true;
}

static double get_score(const ParameterSearch *search, const Candidate *candidate, int stage,
                        double change_penalty)
{
    return candidate->scores[stage] +
           change_penalty *
               search_point_count_differences(&candidate->point, &search->candidates[0].point);
}

// Lists the candidates of `proposals` that fit `scene_limit`, by their score in the first stage.
// Returns NONE if a score is missing.
static int rank_proposals(ParameterSearch *search, const Proposals *proposals,
                          double change_penalty, int scene_limit,
                          Candidate *ranking[static MAX_PROPOSALS])
{
    int count = 0;
    bool is_complete = true;
    for (int i = 0; i < proposals->count && search->visited_scene_count < scene_limit; i++) {
        Candidate *candidate = find_or_add_candidate(search, &proposals->points[i]);
        if (!candidate)
            continue;
        is_complete &= require_stage(search, candidate, 0);
        int index = count++;
        for (; index > 0 && get_score(search, ranking[index - 1], 0, change_penalty) >
                                get_score(search, candidate, 0, change_penalty);
             index--)
            ranking[index] = ranking[index - 1];
        ranking[index] = candidate;
    }
    return is_complete ? count : NONE;
}

// Replaces `*best` with the first ranked proposal that improves on it in every stage. `*best` may
// be nullptr. Returns false if a score is missing.
static bool race_proposals(ParameterSearch *search, const Proposals *proposals,
                           double change_penalty, int scene_limit, Candidate **best)
{
    Candidate *ranking[MAX_PROPOSALS];
    const int count = rank_proposals(search, proposals, change_penalty, scene_limit, ranking);
    const double min_improvement = search->change_penalty / 4;
    for (int i = 0; i < count; i++) {
        int stage = 0;
        for (; stage < search->stage_count; stage++) {
            if (*best && stage > 0 && search->visited_scene_count >= scene_limit)
                return true;
            if (!require_stage(search, ranking[i], stage))
                return false;
            const double slack =
                *best && (*best)->failed_fraction > 0 && stage + 1 < search->stage_count
                    ? failure_slack
                    : 0;
            if (*best &&
                !(get_score(search, ranking[i], stage, change_penalty) <
                  get_score(search, *best, stage, change_penalty) + slack - min_improvement))
                break;
        }
        if (stage == search->stage_count) {
            *best = ranking[i];
            return true;
        }
    }
    return count != NONE;
}

// Leaves a dimension that is not searched at its value.
static SearchPoint change_point(const ParameterSearch *search, SearchPoint point, int dimension,
                                double value)
{
    return search->is_searched[dimension] ? search_point_set_value(point, dimension, value) : point;
}

static SearchPoint scale_steps(const ParameterSearch *search, SearchPoint point, double factor)
{
    point =
        change_point(search, point, HYPERPARAMETER_MU, factor * point.values[HYPERPARAMETER_MU]);
    return change_point(search, point, HYPERPARAMETER_DELTA,
                        factor * point.values[HYPERPARAMETER_DELTA]);
}

static void add_proposal(Proposals *proposals, SearchPoint point)
{
    proposals->points[proposals->count++] = point;
}

// The starting values, the defaults and common remedies, by decreasing probability of success.
static Proposals propose_starts(const ParameterSearch *search, double line_search)
{
    const SearchPoint start =
        change_point(search, search->candidates[0].point, HYPERPARAMETER_LINE_SEARCH, line_search);
    SearchPoint defaults = start;
    Proposals proposals = {{start}, 1};
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_LINE_SEARCH;
         hyperparameter++) {
        const double value = parameter_search_get_default(search, hyperparameter);
        add_proposal(&proposals, change_point(search, start, (int)hyperparameter, value));
        defaults = change_point(search, defaults, (int)hyperparameter, value);
    }
    add_proposal(&proposals, defaults);
    const SearchPoint accelerated = change_point(search, defaults, HYPERPARAMETER_MOMENTUM, 1);
    add_proposal(&proposals, line_search != 0 ? change_point(search, accelerated, HYPERPARAMETER_MU,
                                                             4 * defaults.values[HYPERPARAMETER_MU])
                                              : accelerated);
    add_proposal(&proposals, change_point(search, accelerated, HYPERPARAMETER_DELTA,
                                          defaults.values[HYPERPARAMETER_DELTA] / 6));
    for (int dimension = DIMENSION_PARAMETER; dimension < MAX_SEARCH_DIMENSIONS; dimension++)
        for (int exponent = -3; search->is_searched[dimension] && exponent <= 3; exponent += 6)
            add_proposal(&proposals, change_point(search, start, dimension,
                                                  ldexp(start.values[dimension], exponent)));
    return proposals;
}

static Proposals propose_neighbours(const ParameterSearch *search, SearchPoint point, double factor)
{
    Proposals proposals = {0};
    for (int dimension = search->fixes_alpha; dimension < MAX_SEARCH_DIMENSIONS; dimension++) {
        const double value = point.values[dimension];
        if (!search->is_searched[dimension] || dimension == HYPERPARAMETER_LINE_SEARCH)
            continue;
        add_proposal(&proposals,
                     search_point_set_value(point, dimension,
                                            is_switch(dimension) ? 1 - value : value * factor));
        if (!is_switch(dimension))
            add_proposal(&proposals, search_point_set_value(point, dimension, value / factor));
    }
    return proposals;
}

static Proposals propose_reversions(const ParameterSearch *search, SearchPoint point)
{
    const SearchPoint *start = &search->candidates[0].point;
    Proposals proposals = {{*start}, 1};
    for (int dimension = 0; dimension < MAX_SEARCH_DIMENSIONS; dimension++) {
        SearchPoint reverted = point;
        SearchPoint isolated = *start;
        reverted.values[dimension] = start->values[dimension];
        isolated.values[dimension] = point.values[dimension];
        if (point.values[dimension] == start->values[dimension])
            continue;
        add_proposal(&proposals, reverted);
        add_proposal(&proposals, isolated);
    }
    return proposals;
}

static void record_best(ParameterSearch *search, const Candidate *candidate)
{
    const int last = search->stage_count - 1;
    if (candidate->scores[last] < search->candidates[search->best_index].scores[last])
        search->best_index = (int)(candidate - search->candidates);
}

static bool descend_by_factor(ParameterSearch *search, double factor, int scene_limit,
                              Candidate **best)
{
    for (const Candidate *previous = nullptr; *best != previous;) {
        const Proposals neighbours = propose_neighbours(search, (*best)->point, factor);
        record_best(search, *best);
        previous = *best;
        if (!race_proposals(search, &neighbours, 0, scene_limit, best))
            return false;
    }
    return true;
}

// Fixed step sizes and the line search have separate optima, so each has its own coarse descent,
// and the better one is refined.
static bool find_optimum(ParameterSearch *search, int scene_limit, Candidate **best)
{
    const int last = search->stage_count - 1;
    Candidate *branches[2] = {};
    int branch_count = 0;
    for (int i = 0; i < 1 + search->is_searched[HYPERPARAMETER_LINE_SEARCH]; i++) {
        const Proposals starts = propose_starts(
            search, fabs(search->candidates[0].point.values[HYPERPARAMETER_LINE_SEARCH] - i));
        branches[branch_count] = i == 0 ? *best : nullptr;
        if (!race_proposals(search, &starts, 0, scene_limit, &branches[branch_count]))
            return false;
        branch_count += branches[branch_count] != nullptr;
    }
    const int first = branch_count == 2 && branches[1]->scores[last] < branches[0]->scores[last];
    for (int i = 0; i < branch_count; i++) {
        Candidate *branch = branches[first ^ i];
        if (!descend_by_factor(search, coarse_factor, scene_limit, &branch))
            return false;
        *best = branch->scores[last] < (*best)->scores[last] ? branch : *best;
    }
    return descend_by_factor(search, fine_factor, scene_limit, best);
}

// Reverts each change that does not improve the score by the penalty.
static bool simplify_candidate(ParameterSearch *search, Candidate **best)
{
    for (const Candidate *previous = nullptr; *best != previous;) {
        const Proposals reversions = propose_reversions(search, (*best)->point);
        previous = *best;
        if (!race_proposals(search, &reversions, search->change_penalty, search->scene_budget,
                            best))
            return false;
    }
    return true;
}

static bool needs_margin(const ParameterSearch *search, const Candidate *candidate)
{
    return candidate != search->candidates &&
           candidate->point.values[HYPERPARAMETER_LINE_SEARCH] == 0;
}

// Returns the best candidate that completed every stage and has not been excluded.
static Candidate *select_candidate(ParameterSearch *search, const bool *is_excluded,
                                   bool accepts_fixed_steps)
{
    const int last = search->stage_count - 1;
    Candidate *best = search->candidates;
    for (Candidate *candidate = best + 1; candidate < search->candidates + search->candidate_count;
         candidate++)
        if (candidate->visited_stage_count > last && !is_excluded[candidate - search->candidates] &&
            (accepts_fixed_steps || !needs_margin(search, candidate)) &&
            get_score(search, candidate, last, search->change_penalty) <
                get_score(search, best, last, search->change_penalty))
            best = candidate;
    return best;
}

// The best fixed step sizes are usually next to those that fail. A candidate is excluded if
// slightly larger steps add failures, and slightly smaller ones are tried instead.
static bool require_stability_margin(ParameterSearch *search, Candidate **best)
{
    constexpr int MAX_ATTEMPTS = 4;
    bool is_excluded[MAX_CANDIDATES] = {};
    for (int attempt = 0;; attempt++) {
        *best = select_candidate(search, is_excluded, attempt < MAX_ATTEMPTS);
        if (!needs_margin(search, *best))
            return true;
        const SearchPoint larger_steps = scale_steps(search, (*best)->point, stability_margin);
        Candidate *larger = find_or_add_candidate(search, &larger_steps);
        if (larger && !require_all_stages(search, larger))
            return false;
        if (larger && larger->failed_fraction <= (*best)->failed_fraction + max_margin_failures)
            return true;
        const SearchPoint smaller_steps = scale_steps(search, (*best)->point, 1 / stability_margin);
        Candidate *smaller = find_or_add_candidate(search, &smaller_steps);
        if (smaller && !require_all_stages(search, smaller))
            return false;
        is_excluded[*best - search->candidates] = true;
        is_excluded[(larger ? larger : *best) - search->candidates] = true;
    }
}

bool parameter_search_advance(ParameterSearch *search)
{
    Candidate *best = search->candidates;
    search->visited_scene_count = search->best_index = 0;
    for (int i = 0; i < search->candidate_count; i++)
        search->candidates[i].visited_stage_count = 0;
    const int optimum_limit = search->scene_budget - search->scene_budget / 6;
    if (!require_all_stages(search, best) || !find_optimum(search, optimum_limit, &best) ||
        !simplify_candidate(search, &best) || !require_stability_margin(search, &best))
        return true;
    search->best_index = (int)(best - search->candidates);
    return false;
}

bool parameter_search_sets_dimension(const ParameterSearch *search, const SearchPoint *point,
                                     int dimension)
{
    const double *start = search->candidates[0].point.values;
    const bool sets_step = point->values[HYPERPARAMETER_MU] != start[HYPERPARAMETER_MU] ||
                           point->values[HYPERPARAMETER_DELTA] != start[HYPERPARAMETER_DELTA];
    return point->values[dimension] != start[dimension] ||
           (dimension == HYPERPARAMETER_LINE_SEARCH && point->values[dimension] != 0 && sets_step);
}

static ScaledValue make_scaled_value(const ParameterSearch *search, const SearchPoint *point,
                                     HyperparameterId hyperparameter)
{
    const ScaledValue start = get_starting_value(search, hyperparameter);
    return (ScaledValue){.value = point->values[hyperparameter],
                         .is_multiple =
                             start.is_multiple && !hyperparameter_is_switch(hyperparameter),
                         .scales_rule = start.scales_rule};
}

void parameter_search_apply_point(const ParameterSearch *search, const SearchPoint *point,
                                  RunPlan *plan)
{
    Error unused;
    for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_COUNT;
         hyperparameter++)
        if (parameter_search_sets_dimension(search, point, (int)hyperparameter))
            (void)schedule_add_entry(
                &plan->schedule,
                (ScheduleEntry){0, hyperparameter,
                                make_scaled_value(search, point, hyperparameter)},
                &unused);
    if (parameter_search_sets_dimension(search, point, DIMENSION_PICKS))
        plan->pick_count = (int)point->values[DIMENSION_PICKS];
    for (int i = 0; i < plan->parameters.count; i++)
        if (parameter_search_sets_dimension(search, point, DIMENSION_PARAMETER + i))
            plan->parameters.values[i] = point->values[DIMENSION_PARAMETER + i];
}

SettingChange parameter_search_format_change(const ParameterSearch *search,
                                             const SearchPoint *point, int dimension)
{
    const char *name = parameter_search_get_name(search, dimension);
    SettingChange change = {.setting =
                                setting_find(dimension < DIMENSION_PARAMETER ? name : "param")};
    if (dimension < DIMENSION_PICKS)
        change.value =
            schedule_format_value(&search->plan.schedule, (HyperparameterId)dimension,
                                  make_scaled_value(search, point, (HyperparameterId)dimension));
    else if (dimension == DIMENSION_PICKS)
        LABEL_FORMAT(change.value.text, "%.0f", point->values[dimension]);
    else
        LABEL_FORMAT(change.value.text, "%s=%s", name,
                     number_format_exact(point->values[dimension]).text);
    return change;
}
