// Tests of the parameter search on synthetic scores.
#include "../test_support.h"

// A quadratic bowl in log2 of the multiples of α, μ and δ. Every scene fails above `max_mu`.
typedef struct {
    double optimum[3], curvature[3], max_mu, line_search_offset;
} ScoreModel;

typedef struct {
    SearchPoint point;
    int scene_count; // summed over the candidates
    int dropped_count;
} SearchResult;

static double compute_score(const ScoreModel *model, const SearchPoint *point)
{
    double score = -20 + model->line_search_offset * point->values[HYPERPARAMETER_LINE_SEARCH];
    for (int i = 0; i < 3; i++)
        score += model->curvature[i] * pow(log2(point->values[i] / model->optimum[i]), 2);
    return point->values[HYPERPARAMETER_MU] > model->max_mu ? 0 : score;
}

// With `is_serial`, only the last pending candidate completes in each round.
static SearchResult run_search(const ScoreModel *model, int scene_budget, bool is_serial)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; mu 1x");
    ParameterSearch *search = test_calloc(1, sizeof *search);
    SearchResult result = {0};
    parameter_search_init(search, &get_finished_run(app, "dl-ista")->plan, 100);
    for (int i = 0; i <= HYPERPARAMETER_LINE_SEARCH; i++)
        search->is_searched[i] = true;
    search->change_penalty = 0.1;
    search->scene_budget = scene_budget;
    while (parameter_search_advance(search))
        for (int i = search->candidate_count - 1; i >= 0; i--) {
            Candidate *candidate = &search->candidates[i];
            if (!candidate->is_pending)
                continue;
            const double score = compute_score(model, &candidate->point);
            candidate_record_stage(candidate, score, score == 0);
            if (is_serial)
                break;
        }
    for (int i = 0; i < search->candidate_count; i++) {
        const int stage_count = search->candidates[i].completed_stage_count;
        result.scene_count += stage_count ? search->scene_counts[stage_count - 1] : 0;
        result.dropped_count += stage_count == 1;
    }
    result.point = search->candidates[search->best_index].point;
    test_free(search);
    destroy_app(app);
    return result;
}

TEST(test_parameter_search_finds_random_optima_in_any_completion_order)
{
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PATHS, 0);
    for (int trial = 0; trial < 12; trial++) {
        ScoreModel model = {
            .curvature = {2, 1, 1.5}, .max_mu = INFINITY, .line_search_offset = trial % 2 ? 1 : -1};
        for (int i = 0; i < 3; i++)
            model.optimum[i] = exp2(6 * random_sample_uniform(&random) - 3);
        const SearchResult result = run_search(&model, 6000, false);
        const SearchResult serial = run_search(&model, 6000, true);
        for (int i = 0; i < 3; i++)
            assert_near(log2(result.point.values[i] / model.optimum[i]), 0, 0.5);
        assert_int_equal(result.point.values[HYPERPARAMETER_LINE_SEARCH], trial % 2 == 0);
        assert_int_equal(search_point_count_differences(&result.point, &serial.point), 0);
        assert_true(result.dropped_count >= 10);
    }
}

TEST(test_parameter_search_keeps_a_margin_to_failing_step_sizes)
{
    const ScoreModel model = {{1, 16, 1}, {2, 1, 1.5}, .max_mu = 4.2, .line_search_offset = 9};
    const double mu = run_search(&model, 6000, false).point.values[HYPERPARAMETER_MU];
    assert_true(mu >= 2.5 && 1.25 * mu <= model.max_mu);
}

TEST(test_parameter_search_reverts_changes_below_the_penalty)
{
    const ScoreModel model = {{4, 2, 0.25}, {2, 0.06, 0.2}, INFINITY, 9};
    const SearchPoint point = run_search(&model, 6000, false).point;
    assert_near(point.values[HYPERPARAMETER_ALPHA], 4, 0);
    assert_near(point.values[HYPERPARAMETER_MU], 1, 0);
    assert_near(point.values[HYPERPARAMETER_DELTA], 0.25, 0);
}

// The stability margin is checked outside the budget.
TEST(test_parameter_search_respects_its_budget)
{
    const ScoreModel model = {{1000, 0.001, 1000}, {2, 1, 1.5}, INFINITY, 1};
    const SearchResult result = run_search(&model, 700, false);
    assert_in_range(result.scene_count, 500, 700 + 200);
    assert_true(run_search(&model, 6000, false).scene_count > 2000);
}
