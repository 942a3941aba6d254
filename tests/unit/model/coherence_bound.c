// Tests of the coherence bounds against exact inner products.
#include "../test_support.h"

#include "dlista/model/coherence.h"

TEST(test_coherence_bound_rejects_only_incoherent_pairs)
{
    const char *const scenes[] = {"antennas 256",
                                  "antennas 40; r-min 0.5; r-max inf",
                                  "antennas 33; spacing 1.3",
                                  "antennas 64; spacing 0.2",
                                  "antennas 4",
                                  "array 16x16",
                                  "array 12x4",
                                  "array ring; antennas 64",
                                  "array modules:4; antennas 128",
                                  "array 6x6; spacing 1.5"};
    RandomState random = random_create_stream((Seed){1, 0}, STREAM_PROBE, 0);
    for (int s = 0; s < COUNT_OF(scenes); s++) {
        Arena arena = {0};
        AppState *app =
            create_app_with_commands(short_string_format("methods ls; %s", scenes[s]).text);
        const Geometry *geometry = app_get_scene(app)->data.geometry;
        const SplitMatrix vector_pair =
            split_matrix_create(&arena, geometry->array.antenna_count, 2);
        const SplitMatrix scratch = split_matrix_slice(&vector_pair, 1, 1);
        int rejected_count = 0;
        for (int i = 0; i < 20000; i++) {
            Location locations[2];
            for (int j = 0; j < 2; j++) {
                locations[j] = array_map_unit_point(
                    &geometry->array, initialization_draw_point(&random, &geometry->array));
            }
            geometry_compute_steering(geometry, locations[0],
                                      split_matrix_get_column(&vector_pair, 0));
            if (!coherence_bound_is_candidate_pair(&geometry->coherence_bound, locations[0],
                                                   locations[1]) &&
                ++rejected_count)
                assert_true(coherence_compute_at_location(
                                geometry, split_matrix_get_column(&vector_pair, 0), locations[1],
                                &scratch) < COHERENCE_THRESHOLD);
        }
        assert_true(s > 0 || rejected_count > 19000);
        arena_free(arena);
        destroy_app(app);
    }
}

TEST(test_coherence_bound_classification_is_correct_and_rarely_uncertain)
{
    static const char *const scenes[] = {"antennas 256", "antennas 32",
                                         "antennas 100; spacing 0.9; r-min 3"};
    for (int scene = 0; scene < COUNT_OF(scenes); scene++) {
        Arena arena = {0};
        AppState *app =
            create_app_with_commands(short_string_format("methods ls;%s", scenes[scene]).text);
        const Geometry *geometry = app_get_scene(app)->data.geometry;
        const SplitMatrix a = split_matrix_create(&arena, geometry->array.antenna_count, 1);
        const SplitMatrix b = split_matrix_create(&arena, geometry->array.antenna_count, 1);
        RandomState random = random_create_stream((Seed){2, 0}, STREAM_PROBE, 0);
        int uncertain_count = 0;
        for (int i = 0; i < 20000; i++) {
            const Location first = sample_random_location(&random, &geometry->array);
            Location second = sample_random_location(&random, &geometry->array);
            second.cos = clamp_double(first.cos + 4 * second.cos / a.row_count, -1, 1);
            geometry_compute_steering(geometry, first, split_matrix_get_column(&a, 0));
            const bool is_coherent =
                coherence_compute_at_location(geometry, split_matrix_get_column(&a, 0), second,
                                              &b) > COHERENCE_THRESHOLD;
            const CoherenceClass coherence_class = coherence_bound_classify_pair(
                &geometry->coherence_bound, first, second, COHERENCE_THRESHOLD);
            assert_int_not_equal(coherence_class, is_coherent ? COHERENCE_BELOW : COHERENCE_ABOVE);
            assert_true(!is_coherent || fabs(first.cos - second.cos) <
                                            coherence_bound_get_radius(&geometry->coherence_bound,
                                                                       1 / geometry->array.r_min));
            uncertain_count += coherence_class == COHERENCE_UNCERTAIN;
        }
        assert_true(scene > 0 || uncertain_count < 4000);
        destroy_app(app);
        arena_free(arena);
    }
}
