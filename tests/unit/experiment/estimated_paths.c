// Tests of the grouping of atoms into estimated paths.
#include "../test_support.h"

TEST(test_estimated_paths_group_atoms_above_the_noise_floor)
{
    Arena arena = {0};
    AppState *app = create_app_with_commands(
        "users 1; paths 2; methods ls; path 1 1 0.2 20 1; path 1 2 -0.5 30 1");
    const Scene *scene = app_get_scene(app);
    const double deviation = sqrt(scene->data.ls_noise[0]);
    const Location locations[] = {{.coordinates = {0.2, 0.045}},
                                  {.coordinates = {0.2, 0.055}},
                                  {.coordinates = {-0.5, 0.09}},
                                  {.coordinates = {0.7, 0.05}},
                                  {.coordinates = {0.9, 0.05}}};
    const double complex gains[] = {4, 4, 2, 3.1 * deviation, 2.9 * deviation};
    const EstimatedPaths estimates = estimate_paths(
        &arena, &scene->data,
        &(SolverView){.atom_count = 5, .locations = locations, .gains = gains}, nullptr);
    assert_int_equal(estimates.count, 3);
    assert_int_equal(estimates.items[0].atom_count, 2);
    assert_near(estimates.items[0].location.u, 0.05, 1e-5);
    assert_near(estimates.items[1].gain, 2, 1e-9);

    assert_int_equal(
        score_estimates(&arena, &estimates, scene, crb_regions_create(&arena, scene)).found, 1);
    assert_true(estimates.items[0].path == 0 && estimates.items[0].found);
    assert_true(estimates.items[1].path == 1 && !estimates.items[1].found);
    assert_int_equal(estimates.items[2].path, NONE);
    arena_free(arena);
    destroy_app(app);
}

TEST(test_estimated_paths_link_across_all_iterations)
{
    AppState *app = create_app_with_commands("preset classroom; methods dl-ista; last");
    const Run *run = get_finished_run(app, "dl-ista");
    for (int path = 0; path < 3; path++) {
        const EstimatedPath *estimate =
            estimated_paths_find_match(&run_get_last_record(run)->estimates, path);
        int t = run->record_count - 1;
        for (; estimate->previous_index != NONE; t--)
            estimate = &run->records[t - 1].estimates.items[estimate->previous_index];
        assert_int_equal(t, 1);
        assert_true(
            fabs(1 / estimate->location.u - 1 / app_get_scene(app)->paths[path].location.u) > 5);
    }
    assert_true(get_caption_variable(app, "found 10") < 3 &&
                get_caption_variable(app, "found end") == 3);
    assert_true(get_caption_variable(app, "nmse end") < get_caption_variable(app, "ls") - 2);
    destroy_app(app);
}

// With M/4 measurements an atom keeps 1/4 of its energy, so its gain's standard deviation doubles.
TEST(test_estimated_paths_noise_floor_increases_with_a_combiner)
{
    Arena arena = {0};
    AppState *app = create_app_with_commands(
        "antennas 64; measurements 16; users 1; pilots 10; snr 10; methods ls");
    const Location locations[] = {{.coordinates = {0.2, 0.05}}, {.coordinates = {-0.6, 0.05}}};
    const double deviation = 2 * sqrt(0.1 / 10);
    const double complex gains[] = {3.05 * deviation, 2.95 * deviation};
    assert_int_equal(
        estimate_paths_from_atoms(&arena, app_get_scene(app), locations, gains, 2).count, 1);
    arena_free(arena);
    destroy_app(app);
}

TEST(test_estimated_paths_resolve_two_paths_at_one_angle)
{
    Arena arena = {0};
    AppState *app =
        create_app_with_commands("antennas 64; users 1; paths 2; snr 30; methods dl-ista-plus");
    run_commands(app, "path 1 1 0.1 12 1; path 1 2 0.1 35 1");
    const Location locations[] = {app_get_scene(app)->paths[0].location,
                                  app_get_scene(app)->paths[1].location};
    for (int is_single = 0; is_single < 2; is_single++) {
        const SolverView view = {.atom_count = 2,
                                 .locations = locations,
                                 .gains = (double complex[]){5, 5},
                                 .one_atom_per_path = is_single};
        assert_int_equal(estimate_paths(&arena, &app_get_scene(app)->data, &view, nullptr).count,
                         1 + is_single);
    }
    assert_true(fabs(get_caption_variable(app, "miss end")) < 7 &&
                get_caption_variable(app, "sharing end") == 1);
    arena_free(arena);
    destroy_app(app);
}

static const char sparse_methods[] =
    "methods dl-ista,p-sigw,cp-sbl,p-omp,ista,dl-ista-plus,dl-ista-auto";

TEST(test_estimated_paths_have_the_rms_gain_over_subcarriers)
{
    AppState *app = create_app_with_commands(sparse_methods);
    run_commands(app, "antennas 64; users 1; paths 1; path 1 1 0.3 15 2; subcarriers 9");
    for (int i = 0; i < app_get_methods(app).count; i++) {
        const Run *run = get_finished_run(app, app_get_methods(app).items[i]->name);
        const EstimatedPath *estimate =
            estimated_paths_find_match(&run_get_last_record(run)->estimates, 0);
        assert_non_null(estimate);
        assert_near(estimate->gain / app_get_scene(app)->paths[0].magnitude, 1, 0.15);
        assert_near(estimate->location.cos, 0.3, 0.002);
        assert_true(!is_diagnosed_worse_than_ls(run) ||
                    convert_to_db(run_get_last_record(run)->nmse) >
                        get_caption_variable(app, "ls"));
    }
    assert_int_equal(run_get_last_record(get_finished_run(app, "dl-ista-auto"))->estimates.count,
                     1);
    assert_int_equal(run_get_last_record(get_finished_run(app, "p-sigw"))->estimates.count, 1);
    destroy_app(app);
}
