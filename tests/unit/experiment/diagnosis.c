// Tests of the convergence diagnosis.
#include "../test_support.h"
#include "dlista/experiment/diagnosis_text.h"

#include <string.h>

// Each setting is tested with seeds 1 to 20 in a small scene. The default scene, whose search takes
// two seconds, has only the first seeds, and may fail on proportionally fewer.
constexpr int SEED_COUNT = 20;
constexpr int DEFAULT_SCENE_SEED_COUNT = 4;

static const char *const scenes[] = {"methods dl-ista",
                                     "methods dl-ista; antennas 64; users 2; paths 3"};

typedef bool RunPredicate(const AppState *app);

static const Diagnosis *get_diagnosis(const AppState *app)
{
    return &get_finished_run(app, "dl-ista")->diagnosis;
}

static bool has_no_failure(const AppState *app)
{
    return get_diagnosis(app)->failure_mode == FAILURE_MODE_NONE;
}

static bool diagnosis_contains_text(const AppState *app, const char *cause)
{
    return strstr(
        diagnosis_format_line(get_finished_run(app, "dl-ista"), app_get_recommendation(app)).text,
        cause);
}

static void assert_diagnosis_over_seeds(const char *settings, RunPredicate *predicate,
                                        int min_pass_count)
{
    for (int i = 0; i < COUNT_OF(scenes); i++) {
        AppState *app = create_app_with_commands(scenes[i]);
        int pass_count = 0;
        int resolved_count = 0;
        const int seed_count = i == 0 ? DEFAULT_SCENE_SEED_COUNT : SEED_COUNT;
        for (int seed = 1; seed <= seed_count; seed++) {
            char commands[128];
            LABEL_FORMAT(commands, "defaults; seed %d; %s", seed, settings);
            run_commands(app, commands);
            const TuningRecommendation *recommendation = wait_for_recommendation(app);
            pass_count += predicate(app);
            // If the original run scores best, `fix` changes nothing, so apply the isolating value.
            if (recommendation && recommendation->recommended_index == NONE &&
                recommendation->isolating_index != NONE)
                apply_isolating_change(app, recommendation);
            run_commands(app, "fix");
            resolved_count += has_no_failure(app);
        }
        assert_in_range(pass_count, min_pass_count * seed_count / SEED_COUNT, seed_count);
        assert_in_range(resolved_count, min_int(min_pass_count, 18) * seed_count / SEED_COUNT,
                        seed_count);
        destroy_app(app);
    }
}

static bool is_diverged_with_large_mu(const AppState *app)
{
    return get_diagnosis(app)->status == STATUS_DIVERGED &&
           diagnosis_contains_text(app, "μ is too large");
}

static bool is_unstable_with_large_delta(const AppState *app)
{
    return get_diagnosis(app)->status >= STATUS_OSCILLATING &&
           diagnosis_contains_text(app, "δ is too large");
}

static bool is_slow(const AppState *app) { return get_diagnosis(app)->status == STATUS_SLOW; }
static bool reports_large_alpha(const AppState *app)
{
    return diagnosis_contains_text(app, "α is too large");
}
static bool reports_small_alpha(const AppState *app)
{
    return diagnosis_contains_text(app, "α is too small");
}
// Where the small gains make the atoms oscillate, a smaller δ can gain more than a larger μ.
static bool reports_small_mu(const AppState *app)
{
    return diagnosis_contains_text(app, "μ is too small") || is_unstable_with_large_delta(app);
}

static bool is_monotonic_and_below_ls(const AppState *app)
{
    const Run *run = get_finished_run(app, "dl-ista");
    for (int t = 1; t < run->record_count; t++)
        if (run->records[t].objective > run->records[t - 1].objective)
            return false;
    return run_get_last_record(run)->nmse <
           scene_compute_nmse(run->plan.scene, &run->plan.scene->data.ls);
}

TEST(test_diagnosis_reports_no_failure_with_defaults)
{
    assert_diagnosis_over_seeds("", has_no_failure, SEED_COUNT);
}
TEST(test_diagnosis_attributes_divergence_to_large_mu)
{
    assert_diagnosis_over_seeds("mu 6x", is_diverged_with_large_mu, SEED_COUNT);
}
TEST(test_diagnosis_attributes_instability_to_large_delta)
{
    assert_diagnosis_over_seeds("delta 1.5", is_unstable_with_large_delta, 18);
}
TEST(test_diagnosis_reports_small_steps_as_slow)
{
    assert_diagnosis_over_seeds("mu 0.03x; delta 0.03x", is_slow, SEED_COUNT);
}
TEST(test_diagnosis_reports_small_mu)
{
    assert_diagnosis_over_seeds("mu 0.05x", reports_small_mu, SEED_COUNT);
}
TEST(test_diagnosis_reports_large_alpha)
{
    assert_diagnosis_over_seeds("alpha 1000x; iterations 30", reports_large_alpha, SEED_COUNT);
}
TEST(test_diagnosis_reports_small_alpha)
{
    assert_diagnosis_over_seeds("alpha 0.01x", reports_small_alpha, SEED_COUNT);
}
TEST(test_diagnosis_line_search_descends_monotonically)
{
    assert_diagnosis_over_seeds("line-search on; mu 6x; delta 2", is_monotonic_and_below_ls,
                                SEED_COUNT);
}

static bool reports_large_alpha_and_worse_than_ls(const AppState *app)
{
    return reports_large_alpha(app) && diagnosis_contains_text(app, "dB worse than LS") &&
           get_caption_variable(app, "nmse end") > get_caption_variable(app, "ls");
}

TEST(test_diagnosis_reports_large_alpha_when_worse_than_ls)
{
    assert_diagnosis_over_seeds("alpha 12x", reports_large_alpha_and_worse_than_ls, 18);
    assert_diagnosis_over_seeds("alpha 45x", reports_large_alpha_and_worse_than_ls, 18);
}

TEST(test_diagnosis_accepts_moderate_alpha)
{
    assert_diagnosis_over_seeds("alpha 0.5x", has_no_failure, 18);
    assert_diagnosis_over_seeds("alpha 3x", has_no_failure, 18);
}

TEST(test_diagnosis_residual_test_agrees_with_true_nmse)
{
    // A pick count below the path count simulates a channel that is not sparse.
    const char *const cases[] = {"paths 3; picks auto", "paths 24; picks 2", "paths 3; picks 1"};
    AppState *app = create_app_with_commands(
        "antennas 64; users 2; methods p-sigw,p-omp,dl-ista,cp-sbl,dl-ista-plus");
    int worse_count = 0;
    int better_count = 0;
    for (int i = 0; i < 3 * COUNT_OF(cases); i++) {
        run_commands(app, short_string_format("%s; snr %d", cases[i / 3], 15 * (i % 3) - 5).text);
        const MethodList methods = app_get_methods(app);
        for (int m = 0; m < methods.count; m++) {
            const Run *run = app_get_run(app, methods.items[m]);
            const double excess_db =
                convert_to_db(run_get_last_record(run)->nmse) - get_caption_variable(app, "ls");
            if (fabs(excess_db) > 1.5)
                assert_int_equal(is_diagnosed_worse_than_ls(run), excess_db > 0);
            worse_count += excess_db > 1.5;
            better_count += excess_db < -1.5;
        }
    }
    assert_true(worse_count >= 5 && better_count >= 5);
    destroy_app(app);
}

// F changes linearly from 1 to `end` over ten iterations.
static RunStatus get_status_after_ten_steps(double end, double lag)
{
    IterationRecord records[11] = {0};
    for (int t = 0; t <= 10; t++)
        records[t] = (IterationRecord){.objective = interpolate_linear(1, end, t / 10.0),
                                       .diagnostics.remaining_gain_fraction = lag};
    assert_int_not_equal(diagnosis_get_interim_status(records, 9), STATUS_CONVERGED);
    return diagnosis_get_interim_status(records, 10);
}

TEST(test_diagnosis_status_thresholds_match_the_manual)
{
    assert_int_equal(get_status_after_ten_steps(1 - 0.9e-4, 0), STATUS_CONVERGED);
    assert_int_equal(get_status_after_ten_steps(1 - 1.1e-4, 0), STATUS_RUNNING);
    assert_int_equal(get_status_after_ten_steps(1, 0.029), STATUS_CONVERGED);
    assert_int_equal(get_status_after_ten_steps(1, 0.031), STATUS_RUNNING);
    assert_int_equal(get_status_after_ten_steps(99, 0), STATUS_RUNNING);
    assert_int_equal(get_status_after_ten_steps(101, 0), STATUS_DIVERGED);
    assert_int_equal(get_status_after_ten_steps(NAN, 0), STATUS_DIVERGED);
}

TEST(test_diagnosis_of_alpha_holds_with_subcarriers)
{
    AppState *app =
        create_app_with_commands("antennas 64; users 2; subcarriers 8; methods dl-ista");
    assert_string_equal(get_finished_run(app, "dl-ista")->diagnosis.description, "");
    run_commands(app, "alpha 30x");
    wait_for_recommendation(app);
    assert_true(reports_large_alpha(app));
    run_commands(app, "alpha 0.01x; atoms 128");
    wait_for_recommendation(app);
    assert_true(reports_small_alpha(app));
    destroy_app(app);
}

TEST(test_diagnosis_residual_threshold_is_three_standard_deviations)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "measurements auto; methods ls");
    Scene scene = *app_get_scene(app);
    const Observation *data = &scene.data;
    const double sample_count = (double)data->measurement_count * observation_count_columns(data);
    const double fitted_fraction = 0.13;
    // The root of x + 2·fitted_fraction = 2 + 3·√(2x/sample_count), as a quadratic in √x.
    const double half = 1.5 * sqrt(2 / sample_count);
    const double limit = square(half + sqrt(square(half) + 2 - 2 * fitted_fraction));
    scene.has_channel = false;
    for (int side = -1; side <= 1; side += 2) {
        const double residual_energy =
            limit * (1 + 1e-3 * side) * data->noise_variance * sample_count;
        const IterationRecord end = {.residual = (residual_energy + data->out_of_span_energy) /
                                                 data->energy};
        assert_int_equal(diagnose_run(&end, 0, &scene, find_built_in_method("p-omp"),
                                      fitted_fraction * data->measurement_count)
                             .failure_mode,
                         side > 0 ? FAILURE_MODE_WORSE_THAN_LS : FAILURE_MODE_NONE);
    }
    destroy_app(app);
}
