// Tests of --axes.
#include "../test_support.h"

#include "dlista/experiment/input.h"

constexpr int RANK = 7;
constexpr int ENTRY_COUNT = 3 * 2 * 5 * 2 * 3 * 4 * 2;

// Reads a 7-dimensional H in which the decimal digits of each entry are its 1-based subscripts.
static Input *read_with_axes(const char *axes, const char *variable, int trial, Error *error)
{
    static double numbers[ENTRY_COUNT];
    DataNode node = {.name = "H", .rank = RANK, .shape = {3, 2, 5, 2, 3, 4, 2}};
    for (int i = 0; i < ENTRY_COUNT; i++) {
        numbers[i] = 0;
        for (size_t d = 0, rest = (size_t)i; d < RANK; rest /= node.shape[d++])
            numbers[i] = 10 * numbers[i] + (double)(rest % node.shape[d] + 1);
    }
    data_node_set_doubles(&node, false, numbers, nullptr);
    DataFile data_file = {.variables = &node, .variable_count = 1, .trial = trial};
    Input *input = input_read_data_file(&data_file, &(InputRequest){"", variable, axes, 0}, error);
    arena_free(data_file.arena);
    return input;
}

TEST(test_axes_merge_with_first_axis_varying_fastest)
{
    Error error;
    Input *input = read_with_axes("t,s,m,c,k,m,2", "", 2, &error);
    const InputData *data = &input->data;
    assert_int_equal(data->antenna_count, 20);
    assert_int_equal(data->user_count, 3);
    assert_int_equal(data->subcarrier_count, 2);
    const double complex z =
        data->channel[get_matrix_offset(13, 1 * 2 + 0, 20)]; // antenna index 13 = 3 + 5·2
    assert_near(creal(z), 3141232, 0);
    assert_near(cimag(z), 3142232, 0);
    input_unref(input);
}

TEST(test_axes_apply_before_variable_slice)
{
    Error error;
    Input *input = read_with_axes("t,s,m,c,k,m,t", "conj(H(2:end,3,:))", 4, &error);
    const InputData *data = &input->data;
    assert_int_equal(data->antenna_count, 19);
    assert_int_equal(data->user_count, 1);
    assert_int_equal(data->subcarrier_count, 2);
    assert_near(creal(data->channel[get_matrix_offset(0, 1, 19)]), 2221312, 0);
    assert_near(cimag(data->channel[get_matrix_offset(0, 1, 19)]), -2222312, 0);
    input_unref(input);
}

TEST(test_axes_mismatch_reports_array_shape)
{
    static const char *const cases[][2] = {{"m,k,t", "3x2x5x2x3x4x2, so --axes requires 7 entries"},
                                           {"t,s,m,c,k,m,3", "entry 7 of --axes"},
                                           {"t,s,m,c,k,m,0", "from 1 to 2, not '0'"},
                                           {"t,s,m,c,k,x,1", "entry 6 of --axes"},
                                           {"t,s,m,c,k,mk,1", "not 'mk'"},
                                           {"c,s,m,1,k,m,1", "an axis of length 2"},
                                           {"t,s,m,c,k,m,1,1,1", "requires 7 entries"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        assert_null(read_with_axes(cases[i][0], "", 0, &error));
        assert_contains(error.text, cases[i][1]);
    }
}

TEST(test_axes_apply_every_numeric_index)
{
    Error error;
    Input *input = read_with_axes("m,2,4,2,k,3,2", "", 0, &error);
    assert_non_null(input);
    for (int k = 0; k < 3; k++)
        for (int m = 0; m < 3; m++)
            assert_near(creal(input->data.channel[get_matrix_offset(m, k, 3)]),
                        1000000 * (m + 1) + 242032 + 100 * (k + 1), 0);
    input_unref(input);
}

// H is K×T×M, and the true paths are K×T×L. With L = T, the wrong axis also has a valid length.
TEST(test_axes_ktm_select_trial_of_true_paths)
{
    constexpr int USER_COUNT = 2;
    constexpr int TRIAL_COUNT = 3;
    constexpr int ANTENNA_COUNT = 5;
    double channel[USER_COUNT * TRIAL_COUNT * ANTENNA_COUNT];
    double cosines[COUNT_OF(channel)];
    double ranges[COUNT_OF(channel)];
    for (int i = 0; i < COUNT_OF(channel); i++) {
        channel[i] = i + 1;
        cosines[i] = 0.01 * i;
        ranges[i] = 10 + i;
    }
    for (size_t path_count = 3; path_count <= 4; path_count++)
        for (int trial = 0; trial < TRIAL_COUNT; trial++) {
            DataNode variables[] = {
                {.name = "H", .rank = 3, .shape = {USER_COUNT, TRIAL_COUNT, ANTENNA_COUNT}},
                {.name = "path_cos", .rank = 3, .shape = {USER_COUNT, TRIAL_COUNT, path_count}},
                {.name = "path_r", .rank = 3, .shape = {USER_COUNT, TRIAL_COUNT, path_count}}};
            data_node_set_doubles(&variables[0], false, channel, nullptr);
            data_node_set_doubles(&variables[1], false, cosines, nullptr);
            data_node_set_doubles(&variables[2], false, ranges, nullptr);
            DataFile data_file = {.variables = variables, .variable_count = 3, .trial = trial};
            Error error;
            Input *input =
                input_read_data_file(&data_file, &(InputRequest){"", "", "k,t,m", 0}, &error);
            assert_non_null(input);
            const Location *locations = input->data.locations;
            assert_non_null(locations);
            assert_int_equal(input->data.path_count, path_count);
            for (size_t k = 0; k < USER_COUNT; k++)
                for (size_t l = 0; l < path_count; l++) {
                    const size_t index = k + USER_COUNT * (trial + TRIAL_COUNT * l);
                    assert_near(locations[k * path_count + l].cos, cosines[index], 0);
                    assert_near(locations[k * path_count + l].u, 1 / ranges[index], 0);
                }
            input_unref(input);
            arena_free(data_file.arena);
        }
}
