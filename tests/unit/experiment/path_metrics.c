// Tests of the `found` and `arrived` criteria.
#include "../test_support.h"

TEST(test_path_metrics_crb_region_bounds_every_coordinate)
{
    Arena arena = {0};
    AppState *app = create_app_with_commands(
        "array 12x8; users 1; paths 1; methods ls; path 1 1 0.2 20 1 -0.3");
    const Scene *scene = app_get_scene(app);
    const CrbRegion *region = crb_regions_create(&arena, scene);
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        for (int tenths = -31; tenths <= 31; tenths += 2) {
            Location location = scene->paths[0].location;
            location.coordinates[c] += tenths * region->deviation.components[c] / 10;
            const EstimatedPaths estimates =
                estimate_paths_from_atoms(&arena, scene, &location, &(double complex){5}, 1);
            score_estimates(&arena, &estimates, scene, region);
            assert_int_equal(estimates.items[0].path, 0);
            assert_int_equal(estimates.items[0].found, tenths * tenths < 900);
        }
    arena_free(arena);
    destroy_app(app);
}

TEST(test_path_metrics_arrived_count_increases_with_snr)
{
    double before = -1;
    AppState *app = create_app_with_commands("methods dl-ista");
    for (int snr = -10; snr <= 20; snr += 15) {
        run_commands(app, short_string_format("snr %d", snr).text);
        assert_true(get_caption_variable(app, "arrived end") > before);
        before = get_caption_variable(app, "arrived end");
    }
    destroy_app(app);
}

TEST(test_path_metrics_arrival_tolerance_matches_its_definition)
{
    const struct {
        const char *scene;
        Location location;
        bool arrived;
    } cases[] = {{"", {.coordinates = {0.2, 1 / 21.5}}, true},
                 {"", {.coordinates = {0.2, 1 / 21.6}}, false},
                 {"", {.coordinates = {0.2 + 0.24 / 32, 1 / 20.0}}, true},
                 {"", {.coordinates = {0.2 - 0.26 / 32, 1 / 20.0}}, false},
                 {"r-min 10; r-max inf", {.coordinates = {0.2, 0.0549}}, true},
                 {"r-min 10; r-max inf", {.coordinates = {0.2, 0.0449}}, false}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Arena arena = {0};
        AppState *app =
            create_app_with_commands("antennas 64; users 1; paths 1; methods ls; path 1 1 0.2 20");
        run_commands(app, cases[i].scene);
        EstimatedPath estimate = {.location = cases[i].location, .path = NONE};
        const PathRecoveryScore score =
            score_estimates(&arena, &(EstimatedPaths){&estimate, 1}, app_get_scene(app), nullptr);
        assert_int_equal(score.arrived, cases[i].arrived);
        assert_near(score.median_range_error, fabs(1 / cases[i].location.u - 20), 1e-9);
        assert_int_equal(score.found, NONE);
        destroy_app(app);
    }
}
