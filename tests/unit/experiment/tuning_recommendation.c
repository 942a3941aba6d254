// Tests that recommended settings reproduce the result that they predict.
#include "../test_support.h"
#include "dlista/experiment/diagnosis_text.h"
#include "dlista/plot/glyphs.h"
#include "dlista/settings/schedule.h"

#include <string.h>

static const char small_scene[] = "antennas 32; users 2; paths 2; methods dl-ista";

TEST(test_recommendation_reproduces_the_predicted_nmse)
{
    const char *const cases[] = {"mu 6x", "delta 1.5", "mu 0.03x; delta 0.03x", "array ring",
                                 "antennas 64; paths 3; measurements 16; alpha 0.3x"};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        AppState *app = create_app_with_commands(small_scene);
        run_commands(app, cases[i]);
        const double before = get_caption_variable(app, "nmse end");
        const TuningRecommendation *recommendation = wait_for_recommendation(app);
        const DiagnosisText diagnosis_text =
            diagnosis_format_report(get_finished_run(app, "dl-ista"), recommendation);
        assert_string_equal(strstr(diagnosis_text.text, "try ") + strlen("try "),
                            recommendation->flags);
        run_commands(app, "fix");
        assert_contains(
            diagnosis_text.text,
            short_string_format("to end at %.1f dB, try --", get_caption_variable(app, "nmse end"))
                .text);
        assert_true(get_caption_variable(app, "nmse end") < before);
        assert_true(get_finished_run(app, "dl-ista")->diagnosis.status < STATUS_OSCILLATING);
        destroy_app(app);
    }
}

static double get_searched_value(const TuningRecommendation *recommendation, int index,
                                 HyperparameterId hyperparameter)
{
    return recommendation->search.candidates[index].point.values[hyperparameter];
}

static void assert_cause_is_confirmed(AppState *app, const TuningRecommendation *recommendation)
{
    const FailureMode failure_mode = get_finished_run(app, "dl-ista")->diagnosis.failure_mode;
    const double before = get_caption_variable(app, "nmse end");
    const HyperparameterId cause = recommendation->cause;
    const bool is_too_large =
        get_searched_value(recommendation, recommendation->isolating_index, cause) <
        get_searched_value(recommendation, 0, cause);
    assert_contains(diagnosis_format_line(get_finished_run(app, "dl-ista"), recommendation).text,
                    short_string_format("%s is too %s", hyperparameter_get_symbol(cause),
                                        is_too_large ? "large" : "small")
                        .text);
    apply_isolating_change(app, recommendation);
    assert_true(get_finished_run(app, "dl-ista")->diagnosis.failure_mode < failure_mode ||
                get_caption_variable(app, "nmse end") < before - 3);
}

TEST(test_recommendation_never_increases_nmse_and_confirms_causes)
{
    const char *const arrays[] = {"measurements 37", "",
                                  "array ring; antennas 19; measurements auto",
                                  "array modules:3; antennas 18; measurements auto",
                                  "array 6x5; antennas 30; measurements auto"};
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PATHS, 0);
    int search_count = 0;
    int recommendation_count = 0;
    int cause_count = 0;
    for (int i = 0; i < 40; i++) {
        char settings[400];
        LABEL_FORMAT(settings,
                     DISTINCT_SIZES_SCENE "methods dl-ista; iterations 45; %s; seed %d; snr %d",
                     arrays[i % 5], i + 1, -20 + 10 * (i % 7));
        for (HyperparameterId hyperparameter = 0; hyperparameter < HYPERPARAMETER_LINE_SEARCH;
             hyperparameter++)
            LABEL_APPEND(settings, "; %s %.2gx", hyperparameter_get_setting(hyperparameter)->name,
                         0.05 * pow(160, random_sample_uniform(&random)));
        AppState *app = create_app_with_commands(settings);
        const double before = get_caption_variable(app, "nmse end");
        const TuningRecommendation *recommendation = wait_for_recommendation(app);
        const DiagnosisText line =
            diagnosis_format_line(get_finished_run(app, "dl-ista"), recommendation);
        assert_true(glyphs_measure_text(line.text) <= DIAGNOSIS_LINE_WIDTH &&
                    !strstr(line.text, "--"));
        assert_int_equal(strstr(line.text, " is too ") != nullptr,
                         recommendation && recommendation->isolating_index != NONE);
        search_count += recommendation != nullptr;
        recommendation_count += recommendation && recommendation->recommended_index != NONE;
        if (recommendation && recommendation->isolating_index != NONE) {
            cause_count++;
            assert_cause_is_confirmed(app, recommendation);
            run_commands(app, settings);
        }
        run_commands(app, "fix");
        assert_true(get_caption_variable(app, "nmse end") <= before);
        destroy_app(app);
    }
    assert_in_range(search_count, 20, 40);
    assert_in_range(recommendation_count, 4 * search_count / 5, search_count);
    assert_in_range(cause_count, recommendation_count / 3, recommendation_count);
}

TEST(test_recommendation_changes_alpha_if_no_step_size_helps)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE
                                             "methods dl-ista; iterations 45; seed 37; snr -10; "
                                             "alpha 0.051x; mu 0.19x; delta 0.13x");
    const double before = get_caption_variable(app, "nmse end");
    assert_int_equal(get_finished_run(app, "dl-ista")->diagnosis.status, STATUS_SLOW);
    assert_contains(wait_for_recommendation(app)->flags, "--alpha");
    run_commands(app, "fix");
    assert_true(get_caption_variable(app, "nmse end") < before - 0.4);
    destroy_app(app);
}

TEST(test_recommendation_improves_nmse_with_a_combiner)
{
    AppState *app =
        create_app_with_commands("antennas 64; measurements 32; users 2; paths 3; methods dl-ista; "
                                 "mu 1x; alpha 0.447x"); // the paper's α
    const double before = get_caption_variable(app, "nmse end");
    run_commands(app, "fix");
    assert_true(get_caption_variable(app, "nmse end") < before - 3);
    destroy_app(app);
}

TEST(test_recommendation_has_a_stability_margin)
{
    AppState *app = create_app_with_commands(small_scene);
    for (int seed = 1; seed <= 6; seed++) {
        run_commands(
            app, short_string_format("defaults; seed %d; mu 0.03x; delta 0.03x; fix", seed).text);
        const Hyperparameters recommended = app_get_hyperparameters(app);
        run_commands(app, short_string_format("mu %.2g; delta %.2g", 1.3 * recommended.mu,
                                              1.3 * recommended.delta)
                              .text);
        assert_int_not_equal(get_finished_run(app, "dl-ista")->diagnosis.status, STATUS_DIVERGED);
    }
    destroy_app(app);
}

TEST(test_recommendation_names_the_setting_that_causes_the_failure)
{
    // A larger δ also converges in the first case, so δ is not its cause.
    const char *const cases[][2] = {{"snr 0; trial 96; mu 0.037; delta 0.44", "mu is too large"},
                                    {"snr 20; alpha 0.32", "above the bound: alpha is too small"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        AppState *app = create_app_with_commands("antennas 128; measurements 64; methods dl-ista");
        run_commands(app, cases[i][0]);
        const TuningRecommendation *recommendation = wait_for_recommendation(app);
        assert_contains(
            diagnosis_format_report(get_finished_run(app, "dl-ista"), recommendation).text,
            cases[i][1]);
        destroy_app(app);
    }
}

TEST(test_recommendation_is_formatted_with_its_cause_and_flags)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; mu 0.4x");
    Run run = *get_finished_run(app, "dl-ista");
    Scene scene = *run.plan.scene;
    scene.nmse_bound = run_get_last_record(&run)->nmse;
    run.plan.scene = &scene;
    run.diagnosis = (Diagnosis){.failure_mode = FAILURE_MODE_SLOW, .description = "slow"};
    TuningRecommendation result = {
        .recommended_index = NONE, .isolating_index = NONE, .flags = "--mu 7x --momentum"};
    parameter_search_init(&result.search, &run.plan, 1);
    assert_string_equal(diagnosis_format_report(&run, &result).text, "slow");
    result.search.candidate_count = 3;
    assert_string_equal(diagnosis_format_report(&run, &result).text,
                        "slow; no significant improvement in 2 candidate runs");
    result.isolating_index = 1;
    result.recommended_index = 2;
    result.cause = HYPERPARAMETER_MU;
    result.search.candidates[1].point.values[HYPERPARAMETER_MU] = 0.53;
    result.results[1].nmse = 0.1;
    result.results[2] = (CandidateResult){.objective = 123.456, .nmse = 0.02};
    run.diagnosis.worse_than = "LS";
    assert_string_equal(diagnosis_format_line(&run, &result).text,
                        "slow: μ is too small; tuning gives −17.0 dB");
    assert_string_equal(
        diagnosis_format_report(&run, &result).text,
        "slow: mu is too small (changing only that, to 0.53x, gives -10.0 dB); "
        "the final NMSE is worse than LS; to end at -17.0 dB, try --mu 7x --momentum");
    result.results[2].nmse = NAN;
    assert_string_equal(diagnosis_format_line(&run, &result).text, "slow: μ is too small");
    assert_contains(diagnosis_format_report(&run, &result).text, "to end at F = 123.5, try");
    destroy_app(app);
}
