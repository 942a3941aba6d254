// Tests of steering vectors and their derivatives.
#include "../test_support.h"

#include "dlista/model/fisher.h"

static const char *const shapes[] = {"array 5x4", "array ring; antennas 13",
                                     "array modules:3; antennas 18"};

static AppState *create_app_with_array(const char *shape, const char *extra_commands)
{
    char commands[256];
    assert_true(
        STRING_FORMAT(commands, "methods ls; users 2; paths 2; %s; %s", shape, extra_commands));
    return create_app_with_commands(commands);
}

static KernelArrayData get_kernel_array(const AppState *app)
{
    return app_get_scene(app)->data.geometry->kernel_array;
}

TEST(test_steering_matches_antenna_distances_for_every_shape)
{
    const Location location = {.cos = 0.3, .u = 1 / 14.0, .up = -0.5};
    for (int shape = 0; shape < COUNT_OF(shapes); shape++) {
        Arena arena = {0};
        AppState *app = create_app_with_array(shapes[shape], "seed 1");
        const AntennaArray *array = &app_get_scene(app)->data.geometry->array;
        const KernelArrayData kernel_array = get_kernel_array(app);
        const SplitMatrix a = split_matrix_create(&arena, array->antenna_count, 1);
        const double r = 14 / array->wavelength;
        for (int set = 0; kernels_get_by_index(set); set++) {
            kernels_get_by_index(set)->compute_steering_vector(&kernel_array, location,
                                                               split_matrix_get_column(&a, 0));
            for (int m = 0; m < array->antenna_count; m++) {
                const AntennaPosition position = array_get_position(array, m);
                const double distance =
                    sqrt(square(0.3 * r - position.x) + square(-0.5 * r - position.z) +
                         r * r * (1 - 0.09 - 0.25));
                assert_near(cabs(split_vector_get_element(split_matrix_get_column(&a, 0), m) *
                                     sqrt(array->antenna_count) -
                                 cexp(-2 * I * PI * (distance - r))),
                            0, 1e-10);
            }
        }
        destroy_app(app);
        arena_free(arena);
    }
}

TEST(test_steering_planar_derivatives_match_finite_differences)
{
    const Location location = {.cos = -0.4, .u = 0.06, .up = 0.7};
    const double complex gain = 0.4 - 1.1 * I;
    const double h = 1e-6;
    for (int shape = 0; shape < 2; shape++) {
        Arena arena = {0};
        AppState *app = create_app_with_array(shapes[shape], "seed 1");
        const Geometry *geometry = app_get_scene(app)->data.geometry;
        const int row_count = geometry->array.antenna_count;
        const SplitMatrix v = make_random_columns(&arena, row_count, 1);
        const SplitMatrix endpoints = split_matrix_create(&arena, row_count, 2);
        FisherInformation fisher = fisher_create(&arena, &app_get_scene(app)->data, 1);
        fisher_linearise_paths(&fisher, 1, &location, &gain);
        for (Coordinate c = 0; c < MAX_COORDINATES; c++) {
            Location moved = location;
            moved.coordinates[c] += h;
            geometry_compute_steering(geometry, moved, split_matrix_get_column(&endpoints, 0));
            moved.coordinates[c] -= 2 * h;
            geometry_compute_steering(geometry, moved, split_matrix_get_column(&endpoints, 1));
            kernels_get_by_index(0)->combine_vectors(
                endpoints.padded_length, 0.5 / h, split_matrix_get_column(&endpoints, 0), -0.5 / h,
                split_matrix_get_column(&endpoints, 1), split_matrix_get_column(&endpoints, 0));
            const SplitMatrix slope = split_matrix_slice(&endpoints, 0, 1);
            const SplitMatrix analytic = split_matrix_slice(&fisher.columns, 1 + (int)c, 1);
            assert_near(cabs(compute_reference_inner_product(&v, &analytic) -
                             compute_reference_inner_product(&v, &slope)),
                        0, 1e-6);
            for (int set = 0; kernels_get_by_index(set); set++) {
                const AtomDerivatives derivatives =
                    kernels_get_by_index(set)->compute_atom_derivatives(
                        &geometry->kernel_array, location,
                        split_matrix_get_column(&fisher.columns, 0), gain,
                        split_matrix_get_column(&v, 0));
                assert_near(derivatives.gradient.components[c],
                            creal(gain * compute_reference_inner_product(&slope, &v)), 1e-6);
                assert_near(derivatives.energy.components[c] /
                                (row_count * split_matrix_compute_energy(&slope)),
                            1, 1e-6);
            }
        }
        destroy_app(app);
        arena_free(arena);
    }
}

// Evaluates the definition of the array response in long double.
static double complex compute_reference_response(const AntennaArray *array, int antenna, double cos,
                                                 double r)
{
    const long double x = array_get_offset(array, antenna);
    const long double path = sqrtl((long double)r * r + x * x - 2 * x * r * cos) - r;
    return cexp(-2 * I * PI * (double)fmodl(path / array->wavelength, 1)) /
           sqrt(array->antenna_count);
}

TEST(test_steering_matches_the_definition_in_every_kernel_set)
{
    for (int set = 0; kernels_get_by_index(set); set++) {
        Arena arena = {0};
        Geometry *geometry = create_test_geometry(
            (AntennaArray){.antenna_count = 101, .spacing = 0.5}, kernels_get_by_index(set));
        const SplitMatrix a = split_matrix_create(&arena, 101, 1);
        for (int i = 0; i <= 20; i++) {
            const double r = 0.7 + 3 * i;
            geometry_compute_steering(geometry, (Location){.cos = i / 10.0 - 1, .u = 1 / r},
                                      split_matrix_get_column(&a, 0));
            for (int m = 0; m < 101; m++)
                assert_near(cabs(split_vector_get_element(split_matrix_get_column(&a, 0), m) -
                                 compute_reference_response(&geometry->array, m, i / 10.0 - 1, r)),
                            0, 1e-12);
        }
        geometry_unref(geometry);
        arena_free(arena);
    }
}

static double compute_steered_product(const Geometry *geometry, Location location,
                                      const SplitMatrix *a, const SplitMatrix *v,
                                      double complex gain)
{
    double complex product = 0;
    geometry_compute_steering(geometry, location, split_matrix_get_column(a, 0));
    geometry->kernels->correlate_columns(split_matrix_get_column(a, 0), v, &product);
    return creal(gain * product);
}

TEST(test_steering_linear_derivatives_match_finite_differences)
{
    const Location locations[] = {
        {.coordinates = {0.3, 0.05}}, {.coordinates = {-0.9, 0.09}}, {.coordinates = {0.1, 0}}};
    const double complex gain = 0.4 - 1.1 * I;
    const double h = 1e-6;
    for (int set = 0; kernels_get_by_index(set); set++)
        for (const Location *location = locations; location < locations + COUNT_OF(locations);
             location++) {
            Arena arena = {0};
            Geometry *geometry = create_test_geometry(
                (AntennaArray){.antenna_count = 37, .spacing = 0.5}, kernels_get_by_index(set));
            const SplitMatrix a = split_matrix_create(&arena, 37, 1);
            const SplitMatrix v = make_random_columns(&arena, 37, 1);
            const double cos_difference =
                compute_steered_product(geometry,
                                        (Location){.cos = location->cos + h, .u = location->u}, &a,
                                        &v, gain) -
                compute_steered_product(
                    geometry, (Location){.cos = location->cos - h, .u = location->u}, &a, &v, gain);
            const double u_difference =
                compute_steered_product(geometry,
                                        (Location){.cos = location->cos, .u = location->u + h}, &a,
                                        &v, gain) -
                compute_steered_product(
                    geometry, (Location){.cos = location->cos, .u = location->u - h}, &a, &v, gain);
            geometry_compute_steering(geometry, *location, split_matrix_get_column(&a, 0));
            const AtomDerivatives derivatives = geometry->kernels->compute_atom_derivatives(
                &geometry->kernel_array, *location, split_matrix_get_column(&a, 0), gain,
                split_matrix_get_column(&v, 0));
            assert_near(derivatives.gradient.cos, cos_difference / (2 * h), 1e-6);
            assert_near(derivatives.gradient.depth, u_difference / (2 * h), 1e-6);
            geometry_unref(geometry);
            arena_free(arena);
        }
}

TEST(test_steering_range_derivative_is_zero_at_endfire)
{
    Arena arena = {0};
    Geometry *geometry = create_test_geometry((AntennaArray){.antenna_count = 16, .spacing = 0.5},
                                              kernels_select_best());
    const SplitMatrix v = make_random_columns(&arena, 16, 2);
    const AtomDerivatives derivatives = geometry->kernels->compute_atom_derivatives(
        &geometry->kernel_array, (Location){.cos = 1, .u = 2}, split_matrix_get_column(&v, 0), 1,
        split_matrix_get_column(&v, 1));
    assert_near(derivatives.gradient.depth, 0, 0);
    assert_near(derivatives.energy.depth, 0, 0);
    geometry_unref(geometry);
    arena_free(arena);
}

TEST(test_steering_series_matches_the_square_root_form)
{
    static const char *const scenes[] = {"methods ls", "methods ls; measurements 40",
                                         "methods ls; array modules:4"};
    const double complex gains[] = {1 - 2 * I, 2 * I, -2, 1e-200 + I, 0};
    for (int scene = 0; scene < COUNT_OF(scenes); scene++) {
        Arena arena = {0};
        AppState *app = create_app_with_commands(scenes[scene]);
        const Geometry *geometry = app_get_scene(app)->data.geometry;
        const SplitMatrix v = make_random_columns(&arena, 256, 1);
        const SplitMatrix fast = split_matrix_create(&arena, 256, 1);
        const SplitMatrix reference = split_matrix_create(&arena, 256, 1);
        RandomState random = random_create_stream((Seed){1, 0}, STREAM_PROBE, 0);
        KernelArrayData without_series = geometry->kernel_array;
        without_series.power_sums = nullptr;
        assert_non_null(geometry->kernel_array.power_sums);
        for (int i = 0; i < 200; i++) {
            const Kernels *kernels =
                kernels_get_by_index(i % 4) ? kernels_get_by_index(i % 4) : kernels_get_by_index(0);
            const Location location = sample_random_location(&random, &geometry->array);
            kernels->compute_steering_vector(&geometry->kernel_array, location,
                                             split_matrix_get_column(&fast, 0));
            kernels->compute_steering_vector(&without_series, location,
                                             split_matrix_get_column(&reference, 0));
            assert_near(sqrt(split_matrix_compute_distance_squared(&fast, &reference)), 0, 3e-13);
            const double complex gain = gains[i % COUNT_OF(gains)];
            const AtomDerivatives a = kernels->compute_atom_derivatives(
                &geometry->kernel_array, location, split_matrix_get_column(&reference, 0), gain,
                split_matrix_get_column(&v, 0));
            const AtomDerivatives b = kernels->compute_atom_derivatives(
                &without_series, location, split_matrix_get_column(&reference, 0), gain,
                split_matrix_get_column(&v, 0));
            for (Coordinate c = 0; c < COORDINATE_UP; c++) {
                assert_near(a.energy.components[c] / b.energy.components[c], 1, 1e-11);
                assert_near(a.gradient.components[c], b.gradient.components[c],
                            1e-12 * sqrt(b.energy.components[c]));
            }
        }
        destroy_app(app);
        arena_free(arena);
    }
}
