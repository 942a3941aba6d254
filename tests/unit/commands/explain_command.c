// The :why command.
#include "../test_support.h"

#include <string.h>

TEST(test_explain_command_compares_over_the_next_twenty_trials)
{
    AppState *app = create_app_with_commands(
        DISTINCT_SIZES_SCENE "measurements auto; methods dl-ista,p-omp; snr 3; trial 2; why");
    const Message message = get_session(app)->message;
    double baseline = 0;
    double error = 0;
    double bound = 0;
    for (int trial = 3; trial <= 22; trial++) {
        run_commands(app, short_string_format("trial %d", trial).text);
        const double nmse = run_get_last_record(get_finished_run(app, "dl-ista"))->nmse;
        baseline += run_get_last_record(get_finished_run(app, "p-omp"))->nmse *
                    app_get_scene(app)->channel_energy;
        error += nmse * app_get_scene(app)->channel_energy;
        bound += app_get_scene(app)->nmse_bound * app_get_scene(app)->channel_energy;
    }
    assert_contains(message.text, short_string_format("and %.1f dB %s over 20",
                                                      fabs(convert_to_db(error / baseline)),
                                                      error < baseline ? "ahead" : "behind")
                                      .text);
    assert_contains(
        message.text,
        short_string_format("%.1f dB above over 20", convert_to_db(error / bound)).text);
    assert_null(strstr(message.text, "outlier"));
    destroy_app(app);
}

TEST(test_explain_command_reports_an_error_below_the_crb_as_an_outlier)
{
    AppState *app = create_app_with_commands("preset classroom; methods dl-ista-auto,p-sigw; last");
    assert_true(is_on_screen(app, "is under the CRB, but this is one scene"));
    run_commands(app, "why");
    assert_contains(get_session(app)->message.text, "this scene is an outlier");
    destroy_app(app);
}

TEST(test_explain_command_includes_the_recommended_flags)
{
    AppState *app =
        create_app_with_commands(DISTINCT_SIZES_SCENE "methods dl-ista,p-omp; mu 9x; last");
    wait_for_recommendation(app);
    assert_true(is_on_screen(app, "μ is too large") && !is_on_screen(app, "--mu"));
    run_commands(app, "why");
    assert_contains(get_session(app)->message.text, "try --");
    destroy_app(app);
}
