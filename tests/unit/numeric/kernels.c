// Tests that all kernel sets agree with the portable set.
#include "../test_support.h"
#include "emulated_avx512.h"
#include "kernel_cases.h"

TEST(test_kernels_each_have_a_test_case)
{
    for (size_t offset = offsetof(Kernels, compute_steering_vector); offset < sizeof(Kernels);
         offset += sizeof(void (*)(void))) {
        int index = 0;
        while (get_kernel_case(index) && get_kernel_case(index)->offset != offset)
            index++;
        if (!get_kernel_case(index))
            fail_msg(
                "add a test case to tests/unit/numeric/kernel_cases.c for the kernel at byte %zu",
                offset);
    }
}

TEST(test_kernels_include_native_or_emulated_avx512)
{
    int last = 0;
    while (kernels_get_by_index(last + 1))
        last++;
    // No skip(): cmocka 1.1 reports a skipped test as "not ok", which fails make check.
    if (HAVE_EMULATED_AVX512)
        assert_string_equal(kernels_get_by_index(last)->name, "avx512");
    else
        print_message("# AVX-512 is not emulated: emulation requires x86-64 and SIMDe\n");
}

static void compare_kernel(const KernelCase *kernel_case, const Geometry *geometry,
                           Location location)
{
    Arena arena = {0};
    SplitMatrix portable = {0};
    for (int set = 0; kernels_get_by_index(set); set++) {
        const SplitMatrix numbers =
            make_random_columns(&arena, geometry->array.antenna_count, 2 * CASE_COLUMN_COUNT);
        KernelFixture fixture = {kernels_get_by_index(set),
                                 &geometry->kernel_array,
                                 location,
                                 split_matrix_slice(&numbers, 0, CASE_COLUMN_COUNT),
                                 split_matrix_slice(&numbers, CASE_COLUMN_COUNT, CASE_COLUMN_COUNT),
                                 &arena};
        kernel_case->run(&fixture);
        portable = set == 0 ? fixture.output : portable;
        for (int j = 0; j < portable.column_count; j++) {
            const SplitMatrix expected = split_matrix_slice(&portable, j, 1);
            double max_error = 0;
            for (int i = 0; i < portable.padded_length; i++) {
                const double error =
                    cabs(split_vector_get_element(split_matrix_get_column(&fixture.output, j), i) -
                         split_vector_get_element(split_matrix_get_column(&expected, 0), i));
                max_error = error <= max_error || isnan(max_error) ? max_error : error;
            }
            if (!(max_error <= 1e-12 * sqrt(split_matrix_compute_energy(&expected))))
                fail_msg("kernel set %s: %s differs by %g in column %d, with %d antennas",
                         fixture.kernels->name, kernel_case->name, max_error, j,
                         geometry->array.antenna_count);
        }
    }
    arena_free(arena);
}

// Covers lengths that end inside a SIMD vector, FFTs with and without a radix-2 stage, and the
// power series.
TEST(test_kernels_match_portable_set)
{
    static const char *const arrays[] = {"antennas 2",
                                         "antennas 16",
                                         "antennas 37",
                                         "antennas 101",
                                         "antennas 256",
                                         "antennas 272; measurements 40",
                                         "antennas 1000",
                                         "array 5x4",
                                         "array ring; antennas 13; measurements 8",
                                         "array modules:3; antennas 48"};
    static const Location locations[] = {
        {.cos = 0.3, .u = 0.01, .up = -0.5}, {.cos = -0.8, .u = 2, .up = 0.1}, {.cos = 1}};
    for (int i = 0; i < COUNT_OF(arrays); i++) {
        char commands[128];
        assert_true(STRING_FORMAT(commands, "methods ls; users 1; paths 1; %s", arrays[i]));
        AppState *app = create_app_with_commands(commands);
        for (int index = 0; get_kernel_case(index); index++)
            for (int p = 0; p < COUNT_OF(locations); p++)
                compare_kernel(get_kernel_case(index), app_get_scene(app)->data.geometry,
                               locations[p]);
        destroy_app(app);
    }
}
