// Tests of antenna positions and layout fitting.
#include "../test_support.h"

static bool fit_and_check_layout(const double *coordinates, int antenna_count, int axis_count,
                                 bool *planar, Error *error)
{
    Arena arena = {0};
    ArrayLayout layout;
    const bool fitted =
        layout_fit_coordinates(&layout, coordinates, antenna_count, axis_count, &arena, error);
    *planar = false;
    for (int m = 0; fitted && m < antenna_count; m++) {
        double expected = 0;
        for (int i = 0; i < axis_count; i++)
            expected += square(coordinates[get_matrix_offset(m, i, antenna_count)] -
                               coordinates[get_matrix_offset(0, i, antenna_count)]);
        assert_near(square(layout.positions[m].x - layout.positions[0].x) +
                        square(layout.positions[m].z - layout.positions[0].z),
                    expected, 1e-12);
        *planar |= layout.positions[m].z != 0;
    }
    arena_free(arena);
    return fitted;
}

TEST(test_layout_preserves_distances_or_reports_the_error)
{
    Error error;
    bool planar = false;
    assert_true(fit_and_check_layout((double[]){0, 1, 0, 1, 0, 0, 1, 1, 5, 6, 7, 8}, 4, 3, &planar,
                                     &error));
    assert_true(planar);
    assert_true(fit_and_check_layout((double[]){0, 1, 3, 4, 2, 4, 8, 10}, 4, 2, &planar, &error));
    assert_false(planar);
    assert_false(fit_and_check_layout((double[]){0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}, 4, 3, &planar,
                                      &error));
    assert_contains(error.text, "not in one plane");
    assert_false(fit_and_check_layout((double[]){0, 1, 2, 1}, 4, 1, &planar, &error));
    assert_contains(error.text, "antennas 2 and 4 are at the same position");
}

TEST(test_layout_centres_modules_with_gaps_of_one_module_width)
{
    const double expected[] = {-2.25, -1.75, -0.25, 0.25, 1.75, 2.25}; // in wavelengths
    AppState *app = create_app_with_commands("antennas 6; array modules:3; methods ls");
    const AntennaArray *array = &app_get_scene(app)->data.geometry->array;
    for (int m = 0; m < COUNT_OF(expected); m++)
        assert_near(array_get_position(array, m).x, expected[m], 1e-12);
    destroy_app(app);
}

// Truncated to 47 digits, the first column count would parse as 4 instead of 4000.
TEST(test_layout_rejects_an_overlong_count_and_quotes_it_in_full)
{
    const char *text = "00000000000000000000000000000000000000000000004000x4";
    ArrayShapeSpec shape;
    Error error;
    assert_false(layout_parse_shape(text, &shape, &error));
    assert_contains(error.text, text);
}
