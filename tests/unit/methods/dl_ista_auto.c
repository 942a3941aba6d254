// Tests of the greedy gridless estimator.
#include "../test_support.h"

TEST(test_dl_ista_auto_estimates_the_path_count)
{
    assert_false(find_built_in_method("dl-ista-auto")->input_flags &
                 (READS_PICKS | READS_ALPHA | READS_STEPS));
    AppState *app = create_app_with_commands(
        "users 1; paths 3; snr 20; methods dl-ista-auto; path 1 1 -0.5 15 1; path "
        "1 2 0.1 30 1; path 1 3 0.6 20 1");
    assert_int_equal(run_get_last_record(get_finished_run(app, "dl-ista-auto"))->active_count, 3);
    destroy_app(app);
}
