// Tests of ISTA's step size.
#include "../test_support.h"

#include "dlista/numeric/linalg.h"

TEST(test_ista_step_size_is_the_inverse_lipschitz_constant)
{
    Arena arena = {0};
    AppState *app = create_app_with_commands("antennas 16; pilots 8; methods ista; iterations 1");
    const PolarDictionary *polar = app_get_scene(app)->data.geometry->grid->polar;
    const SplitMatrix b = split_matrix_create(&arena, 16, 1);
    double complex gram[16 * 16] = {0};
    double eigenvalues[16];
    for (int j = 0; j < polar->atom_count; j++) {
        polar_get_atom(polar, j, split_matrix_get_column(&b, 0));
        for (int i = 0; i < 16 * 16; i++)
            gram[i] += split_vector_get_element(split_matrix_get_column(&b, 0), i % 16) *
                       conj(split_vector_get_element(split_matrix_get_column(&b, 0), i / 16));
    }
    assert_true(compute_hermitian_eigenvalues(16, gram, eigenvalues));
    assert_near(run_get_last_record(get_finished_run(app, "ista"))->diagnostics.mu *
                    eigenvalues[15] * 8,
                1, 1e-9);
    arena_free(arena);
    destroy_app(app);
}
