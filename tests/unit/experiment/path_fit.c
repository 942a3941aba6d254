// Tests of the fit of L paths to a true channel.
#include "../test_support.h"

#include "dlista/experiment/path_fit.h"

// With 5 paths and 32 antennas, two paths often lie within one beamwidth and must be split. The
// search is local, so a few fits may remain inexact.
TEST(test_path_fit_is_exact_for_closely_spaced_paths)
{
    constexpr int TRIAL_COUNT = 150;
    AppState *app = create_app_with_commands("antennas 32; users 1; paths 5; methods ls");
    int inexact_count = 0;
    for (int trial = 0; trial < TRIAL_COUNT; trial++) {
        Scene *scene = source_create_trial_scene(&app->run_manager.source, trial,
                                                 &(DefaultHyperparameters){0}, &(Error){0});
        const double residual = fit_paths(scene);
        assert_near(residual, 0, 1e-3);
        inexact_count += residual > 1e-9;
        scene_unref(scene);
    }
    assert_in_range(inexact_count, 0, TRIAL_COUNT / 50);
    destroy_app(app);
}
