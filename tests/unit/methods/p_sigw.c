// Tests of P-OMP and P-SIGW with one support for all users.
#include "../test_support.h"

#include "dlista/model/grid.h"

#include <stdio.h>
#include <stdlib.h>

#define SHARED_METHODS "methods p-omp,p-sigw; support shared; "

// Reads the next row of two numbers, skipping header rows. Returns false at the end of `file`.
static bool read_number_pair(FILE *file, double pair[static 2])
{
    char line[LINE_SIZE];
    while (fgets(line, sizeof line, file)) {
        char *rest = line;
        if (number_parse(string_split_token(&rest, ","), &pair[0]) && rest &&
            number_parse(string_trim(rest), &pair[1]))
            return true;
    }
    return false;
}

// Each CSV file has the NumPy reference's two final NMSE values, and then its atoms in order.
TEST(test_shared_support_matches_the_numpy_reference)
{
    static const char *const names[] = {"m32", "m48", "m64"};
    const char *source = getenv("SOURCE") ? getenv("SOURCE") : ".";
    for (int i = 0; i < COUNT_OF(names); i++) {
        char text[PATH_SIZE];
        double expected[2] = {0};
        assert_true(STRING_FORMAT(text, SHARED_METHODS "input %s/tests/data/shared_support/%s.mat",
                                  source, names[i]));
        AppState *app = create_app_with_commands(text);
        assert_true(STRING_FORMAT(text, "%s/tests/data/shared_support/%s.csv", source, names[i]));
        FILE *file = fopen(text, "r");
        assert_true(file && read_number_pair(file, expected));
        const Run *run = get_finished_run(app, "p-omp");
        assert_near(run_get_last_record(run)->nmse / expected[0], 1, 1e-6);
        assert_near(run_get_last_record(get_finished_run(app, "p-sigw"))->nmse / expected[1], 1,
                    0.01);
        const Iterate *last = &run->iterates[run->record_count - 1];
        int atom = 0;
        for (; read_number_pair(file, expected); atom++) {
            assert_true(atom < last->atom_count);
            assert_near(last->locations[atom].cos, expected[0], 1e-12);
            assert_near(last->locations[atom].u, expected[1], 1e-12);
        }
        assert_int_equal(atom, last->atom_count);
        fclose(file);
        destroy_app(app);
    }
}

// Returns ‖(Φ·b)ᴴ·(Φ·estimate − z)‖²/‖Φ·b‖² for the atom b, summed over all columns of z.
static double compute_residual_correlation(const Observation *data, const SplitMatrix *estimate,
                                           SplitVector atom)
{
    double atom_energy = 0;
    double sum = 0;
    for (int column = 0; column < estimate->column_count; column++) {
        double complex product = 0;
        atom_energy = 0;
        for (int r = 0; r < data->measurement_count; r++) {
            const SplitVector h = split_matrix_get_column(estimate, column);
            const bool is_combined = data->geometry->combiner.present;
            const double complex b = is_combined ? compute_combiner_output(data, r, atom)
                                                 : split_vector_get_element(atom, r);
            const double complex fit =
                is_combined ? compute_combiner_output(data, r, h) : split_vector_get_element(h, r);
            product +=
                conj(b) *
                (fit - split_vector_get_element(split_matrix_get_column(&data->z, column), r));
            atom_energy += compute_abs_squared(b);
        }
        sum += compute_abs_squared(product);
    }
    return sum / atom_energy;
}

// Checks by exhaustive search that pick t maximises the correlation with the previous residual,
// and that the final residual of every column is orthogonal to it.
static void check_pick(const Run *run, int t)
{
    Arena arena = {0};
    const Observation *data = &run->plan.scene->data;
    const Grid *grid = data->geometry->grid;
    const SplitMatrix storage = split_matrix_create(&arena, data->antenna_count, 1);
    const SplitVector atom = split_matrix_get_column(&storage, 0);
    double max_correlation = 0;
    int best = 0;
    for (int j = 0; j < grid->atom_count; j++) {
        grid_get_atom(grid, j, atom);
        const double correlation =
            compute_residual_correlation(data, &run->iterates[t - 1].estimate, atom);
        best = correlation > max_correlation ? j : best;
        max_correlation = fmax(max_correlation, correlation);
    }
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        assert_near(run->iterates[t].locations[t - 1].coordinates[c],
                    grid->locations[best].coordinates[c], 1e-12);
    grid_get_atom(grid, best, atom);
    const SplitMatrix *estimate = &run->iterates[run->record_count - 1].estimate;
    assert_true(compute_residual_correlation(data, estimate, atom) < 1e-12 * max_correlation);
    arena_free(arena);
}

TEST(test_shared_support_fits_all_columns_with_combiner_subcarriers_and_planar_array)
{
    static const char *const scenes[] = {"antennas 23; measurements 17",
                                         "antennas 23; subcarriers 2", "array 5x4",
                                         "array 5x4; measurements 17; subcarriers 2"};
    for (int i = 0; i < COUNT_OF(scenes); i++) {
        char commands[LINE_SIZE];
        assert_true(STRING_FORMAT(
            commands, SHARED_METHODS "users 3; paths 2; pilots 7; picks 3; snr 20; %s", scenes[i]));
        AppState *app = create_app_with_commands(commands);
        const Run *run = get_finished_run(app, "p-omp");
        assert_int_equal(run->record_count - 1, 3 * 3);
        for (int t = 1; t < run->record_count; t += 4)
            check_pick(run, t);
        const IterationRecord *refined = run_get_last_record(get_finished_run(app, "p-sigw"));
        assert_int_equal(refined->active_count, 3 * 3);
        assert_true(refined->objective < 0.95 * run_get_last_record(run)->objective);
        destroy_app(app);
    }
}

TEST(test_shared_support_equals_least_squares_if_it_spans_the_measurements)
{
    AppState *app = create_app_with_commands(
        "antennas 19; users 3; paths 4; methods p-sigw,ls; support shared");
    const IterationRecord *last = run_get_last_record(get_finished_run(app, "p-sigw"));
    assert_int_equal(last->active_count, 19);
    assert_near(last->nmse / run_get_last_record(get_finished_run(app, "ls"))->nmse, 1, 1e-4);
    destroy_app(app);
}
