// Tests of the step-size map.
#include "../test_support.h"

static void assert_best_cell(const MapSummary *summary, int mu, int delta)
{
    MapIndex best = {NONE, NONE};
    assert_true(map_find_best_cell(summary, &best));
    assert_int_equal(best.mu, mu);
    assert_int_equal(best.delta, delta);
}

TEST(test_step_size_map_best_cell_is_inside_the_safe_region)
{
    MapSummary summary = {0};
    assert_false(map_find_best_cell(&summary, &(MapIndex){0}));
    for (int mu = 0; mu < MAP_SIDE; mu++)
        for (int delta = 0; delta < MAP_SIDE; delta++)
            summary.cells[mu][delta] = (MapCell){
                .trial_count = 20, .failed_count = mu > 9, .nmse = 1.0 / (1 + 20 * mu + delta)};
    assert_best_cell(&summary, 8, MAP_SIDE - 2);
    summary.cells[9][MAP_SIDE - 1].failed_count = 1;
    assert_best_cell(&summary, 8, MAP_SIDE - 3);
    for (int delta = 0; delta < MAP_SIDE; delta++)
        for (int mu = 2; mu < 10; mu += 3)
            summary.cells[mu][delta].failed_count = 1;
    assert_false(map_find_best_cell(&summary, &(MapIndex){0}));
}
