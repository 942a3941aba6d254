// Tests of the initial atom locations.
#include "../test_support.h"

static double find_max_angle_gap(const char *kind_name)
{
    AppState *app = create_app_with_commands(
        short_string_format("antennas 64; methods dl-ista; start %s", kind_name).text);
    const Iterate *iterate = &get_finished_run(app, "dl-ista")->iterates[0];
    double max_gap = 0;
    for (int q = 0; q < iterate->atom_count; q++) {
        double next = 1;
        for (int other = 0; other < iterate->atom_count; other++)
            next = iterate->locations[other].cos > iterate->locations[q].cos
                       ? fmin(next, iterate->locations[other].cos)
                       : next;
        max_gap = fmax(max_gap, next - iterate->locations[q].cos);
    }
    destroy_app(app);
    return max_gap;
}

TEST(test_initialization_sobol_has_the_smallest_angle_gaps)
{
    assert_true(2 * find_max_angle_gap("sobol") < find_max_angle_gap("random"));
    assert_true(2 * find_max_angle_gap("sobol") < find_max_angle_gap("grid"));
}

static UnitPoint get_sobol_point(int index)
{
    return initialization_get_point(&(InitialDictionaryConfig){.kind = INITIALIZATION_SOBOL},
                                    &(AntennaArray){0}, index);
}

TEST(test_initialization_sobol_points_match_reference_values)
{
    const UnitPoint expected[] = {{0, 0, 0},
                                  {0.5, 0.5, 0.5},
                                  {0.75, 0.25, 0.25},
                                  {0.25, 0.75, 0.75},
                                  {0.375, 0.375, 0.625},
                                  {0.875, 0.875, 0.125},
                                  {0.625, 0.125, 0.875},
                                  {0.125, 0.625, 0.375}};
    for (int i = 0; i < COUNT_OF(expected); i++) {
        assert_near(get_sobol_point(i).direction, expected[i].direction, 0);
        assert_near(get_sobol_point(i).depth, expected[i].depth, 0);
        assert_near(get_sobol_point(i).rotation, expected[i].rotation, 0);
    }
    int cell_counts[16][16] = {0};
    for (int i = 0; i < 256; i++)
        assert_int_equal(++cell_counts[(int)(16 * get_sobol_point(i).direction)]
                                      [(int)(16 * get_sobol_point(i).depth)],
                         1);
}

// 12 atoms form a lattice of 4 columns in cos θ and 3 rows in range, from 10 to 40 m.
TEST(test_initialization_grid_uses_lattice_cell_centres)
{
    const double cosines[] = {-0.75, -0.25, 0.25, 0.75};
    const double ranges[] = {15, 25, 35};
    AppState *app = create_app_with_commands(
        "antennas 8; r-min 10; r-max 40; atoms 12; start grid; methods dl-ista; "
        "iterations 1");
    const Location *locations = get_finished_run(app, "dl-ista")->iterates[0].locations;
    for (int q = 0; q < 12; q++) {
        assert_near(locations[q].cos, cosines[q % 4], 1e-12);
        assert_near(1 / locations[q].u, ranges[q / 4], 1e-12);
    }
    destroy_app(app);
}
