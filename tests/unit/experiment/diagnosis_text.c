// Tests of the formatted diagnosis.
#include "../test_support.h"

#include "dlista/experiment/diagnosis_text.h"
#include "dlista/lesson/lesson.h"

#include <string.h>

static DiagnosisText get_diagnosis_report(AppState *app)
{
    const TuningRecommendation *recommendation = wait_for_recommendation(app);
    return diagnosis_format_report(get_finished_run(app, "dl-ista"), recommendation);
}

// In these cases the lowest F, or the default α, has a higher NMSE than the original run.
TEST(test_diagnosis_text_never_recommends_a_higher_nmse)
{
    const char *const cases[] = {
        "antennas 32; measurements 16; users 2; paths 2; iterations 40; seed 2; snr 30; alpha 30x",
        "preset crowded; snr 40"};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        AppState *app = create_app_with_commands("methods dl-ista; iterations 1");
        run_commands(app, cases[i]);
        const double before = get_caption_variable(app, "nmse end");
        assert_non_null(wait_for_recommendation(app));
        run_commands(app, "fix");
        assert_true(get_caption_variable(app, "nmse end") <= before);
        destroy_app(app);
    }
}

TEST(test_diagnosis_text_reports_nmse_above_one)
{
    AppState *app =
        create_app_with_commands("preset classroom; methods dl-ista; snr -20; alpha 1x; last");
    assert_contains(get_diagnosis_report(app).text,
                    short_string_format("%.1f dB worse than guessing zero",
                                        get_caption_variable(app, "nmse end"))
                        .text);
    assert_true(is_on_screen(app, "converged, worse than zero"));
    destroy_app(app);
}

TEST(test_diagnosis_text_reports_only_paths_outside_the_range)
{
    AppState *app =
        create_app_with_commands("preset classroom; methods dl-ista; frequency 28e9; last");
    assert_null(wait_for_recommendation(app));
    assert_string_equal(get_diagnosis_report(app).text, "");
    assert_true(is_on_screen(app, "3 of 3 true paths lie outside the range searched"));
    assert_true(isnan(app_get_scene(app)->nmse_bound));
    destroy_app(app);
}

TEST(test_diagnosis_text_quantifies_a_cause_outside_the_recommendation)
{
    AppState *app = create_app_with_commands("preset ring; methods dl-ista; mu 1x");
    const DiagnosisText diagnosis_text = get_diagnosis_report(app);
    assert_contains(diagnosis_text.text, "oscillating");
    assert_contains(diagnosis_text.text, "try --");
    assert_contains(diagnosis_text.text, "delta is too large (changing only that, to ");
    destroy_app(app);
}

TEST(test_diagnosis_text_reports_zero_delta)
{
    AppState *app = create_app_with_commands("methods dl-ista; delta 0");
    assert_contains(get_diagnosis_report(app).text,
                    "worse than LS: delta = 0 disables atom updates");
    destroy_app(app);
}

TEST(test_diagnosis_text_omits_the_cause_with_no_advice)
{
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista; mu 9x; last");
    assert_contains(get_diagnosis_report(app).text, "mu is too large");
    run_commands(app, "no-advice; fix");
    assert_null(wait_for_recommendation(app));
    assert_true(is_on_screen(app, "recommendations are disabled"));
    assert_int_equal(get_finished_run(app, "dl-ista")->diagnosis.status, STATUS_DIVERGED);
    run_commands(app, "why");
    assert_contains(get_session(app)->message.text, "diverged at iteration");
    assert_null(strstr(get_session(app)->message.text, "mu"));
    destroy_app(app);
}

TEST(test_diagnosis_text_no_advice_flag_persists_across_lesson_pages)
{
    static const char lesson[] = "antennas 16\nmethods ls\npage\npage\nno-advice on\npage\n";
    for (int flag = 0; flag < 2; flag++) {
        AppState *app = create_app();
        Error error;
        app->settings.display.hides_recommendations = flag;
        assert_true(lesson_open_text(get_session(app), "own", strdup(lesson), &error));
        for (int step = 0; step < 6; step++) {
            assert_true(lesson_go_to_page(get_session(app), step % 3, &error));
            assert_int_equal(app->settings.display.hides_recommendations, flag || step % 3 > 0);
        }
        destroy_app(app);
    }
}

// H is a simulated channel plus `error_scale` times a component orthogonal to its true paths.
static AppState *create_app_with_model_error(double error_scale, double *unexplained_fraction)
{
    constexpr int M = 37;
    constexpr int K = 3;
    constexpr int L = 2;
    double re[M * K];
    double im[M * K];
    double cosines[K * L];
    double ranges[K * L];
    Arena arena = {0};
    AppState *source =
        create_app_with_commands("antennas 37; users 3; paths 2; frequency 28e9; methods ls");
    const Scene *scene = app_get_scene(source);
    const SplitMatrix extra = make_random_columns(&arena, M, K);
    const SplitMatrix a = split_matrix_create(&arena, M, 1);
    for (int i = 0; i < 200 * K * L; i++) { // alternating projections onto the complement
        const Path *path = &scene->paths[i % (K * L)];
        const SplitMatrix user_column = split_matrix_slice(&extra, path->user, 1);
        geometry_compute_steering(scene->data.geometry, path->location,
                                  split_matrix_get_column(&a, 0));
        scene->data.geometry->kernels->add_scaled_vector(
            a.padded_length, -compute_reference_inner_product(&a, &user_column),
            split_matrix_get_column(&a, 0), split_matrix_get_column(&user_column, 0));
        cosines[path->user + K * (i % L)] = path->location.cos;
        ranges[path->user + K * (i % L)] = 1 / path->location.u;
    }
    for (int i = 0; i < M * K; i++) {
        const double complex h =
            split_vector_get_element(split_matrix_get_column(&scene->channel, i / M), i % M) +
            error_scale * split_vector_get_element(split_matrix_get_column(&extra, i / M), i % M);
        re[i] = creal(h);
        im[i] = cimag(h);
    }
    const double added = square(error_scale) * split_matrix_compute_energy(&extra);
    *unexplained_fraction = added / (added + scene->channel_energy);
    arena_free(arena);
    destroy_app(source);
    const TestMatVariable variables[] = {{"H", M, K, re, im},
                                         {"path_cos", K, L, cosines, nullptr},
                                         {"path_r", K, L, ranges, nullptr}};
    return create_app_from_variables(variables, COUNT_OF(variables),
                                     "frequency 28e9; snr 20; methods dl-ista,p-omp; last");
}

TEST(test_diagnosis_text_reports_the_unexplained_fraction)
{
    double unexplained_fraction = 0;
    AppState *app = create_app_with_model_error(0.3, &unexplained_fraction);
    const ShortString sentence =
        short_string_format("the true paths leave %s%% of H unexplained",
                            number_format_rounded(100 * unexplained_fraction, 2).text);
    assert_near(app_get_scene(app)->unexplained_fraction, unexplained_fraction, 1e-6);
    assert_true(isnan(app_get_scene(app)->nmse_bound));
    assert_null(wait_for_recommendation(app));
    get_session(app)->message.text[0] = '\0';
    assert_true(is_on_screen(app, sentence.text));
    run_commands(app, "why");
    assert_contains(get_session(app)->message.text, sentence.text);
    assert_null(strstr(get_session(app)->message.text, "DL-ISTA"));
    destroy_app(app);

    app = create_app_with_model_error(0.003, &unexplained_fraction);
    assert_true(unexplained_fraction > 1e-6 &&
                unexplained_fraction < app_get_scene(app)->nmse_bound);
    assert_false(is_on_screen(app, "unexplained"));
    destroy_app(app);
}
