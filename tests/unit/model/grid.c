// Tests of the grid's settings and fast products.
#include "../test_support.h"

TEST(test_grid_size_and_pick_count_follow_the_settings)
{
    AppState *app =
        create_app_with_commands("antennas 64; users 1; paths 2; snr 30; methods p-omp,cp-sbl");
    const double atom_count = get_caption_variable(app, "grid");
    const double default_nmse = get_caption_variable(app, "nmse p-omp end");
    run_commands(app, "grid-angles 256; grid-beta 0.7; picks 6");
    assert_true(get_caption_variable(app, "grid") == atom_count &&
                get_caption_variable(app, "nmse p-omp end") == default_nmse);
    run_commands(app, "grid-angles 1000; grid-beta 0.35");
    assert_near(get_caption_variable(app, "grid") / atom_count, 13, 1.5);
    assert_true(get_caption_variable(app, "nmse p-omp end") < default_nmse - 3);
    run_commands(app, "picks 4; grid-angles 20");
    assert_true(get_caption_variable(app, "iteration p-omp end") == 4 &&
                get_caption_variable(app, "nmse p-omp end") > default_nmse + 6);
    run_commands(app, "antennas auto; array 8x8; grid-angles auto; grid-beta auto");
    const double planar_atom_count = get_caption_variable(app, "grid");
    run_commands(app, "grid-angles 32");
    assert_near(get_caption_variable(app, "grid") / planar_atom_count, 4, 0.6);
    destroy_app(app);
}

TEST(test_grid_transform_matches_inner_products_for_any_angle_count)
{
    const int counts[] = {4, 21, 64, 100, 128, 1024};
    for (int i = 0; i < COUNT_OF(counts); i++) {
        Arena arena = {0};
        AppState *app = create_app_with_commands(
            short_string_format("antennas 48; methods ls; grid-angles %d", counts[i]).text);
        const Grid *grid = geometry_get_grid(app_get_scene(app)->data.geometry);
        const GridWork work = grid_create_work(&arena, grid);
        const SplitMatrix x = make_random_columns(&arena, 48, 1);
        const SplitMatrix b = split_matrix_create(&arena, 48, 1);
        double complex *products = ARENA_NEW(&arena, double complex, grid->atom_count);
        grid_correlate_atoms(grid, &work, split_matrix_get_column(&x, 0), products);
        for (int j = 0; j < grid->atom_count; j++) {
            double complex product = 0;
            grid_get_atom(grid, j, split_matrix_get_column(&b, 0));
            kernels_get_by_index(0)->correlate_columns(split_matrix_get_column(&b, 0), &x,
                                                       &product);
            assert_near(cabs(product - products[j]), 0, 1e-9);
        }
        arena_free(arena);
        destroy_app(app);
    }
}

static void check_polar_products(const Geometry *geometry)
{
    Arena arena = {0};
    const PolarDictionary *polar = geometry->grid->polar;
    const int row_count = polar->antenna_count;
    const PolarWork work = polar_create_work(&arena, polar);
    const SplitMatrix x = make_random_columns(&arena, row_count, 1);
    const SplitMatrix sums = split_matrix_create(&arena, row_count, 1);
    double complex *products = ARENA_NEW(&arena, double complex, polar->atom_count);
    double complex *covariance = ARENA_NEW(&arena, double complex, row_count *row_count);
    double *weights = ARENA_NEW(&arena, double, polar->atom_count);
    for (int j = 0; j < polar->atom_count; j++)
        weights[j] = 1 + j % 7;
    polar_correlate_atoms(polar, &work, split_matrix_get_column(&x, 0), products);
    polar_add_synthesis(polar, &work, products, split_matrix_get_column(&sums, 0));
    polar_compute_covariance(polar, &work, weights, covariance);

    double *spectra = ARENA_NEW(&arena, double, polar->ring_count * polar->lag_fft.length);
    const SplitMatrix image = split_matrix_create(&arena, row_count, 1);
    polar_compute_spectra(polar, &work, weights, spectra);
    polar_add_covariance(polar, &work, spectra, split_matrix_get_column(&x, 0),
                         split_matrix_get_column(&image, 0));

    double complex b[64];
    for (int j = 0; j < polar->atom_count; j++) {
        const Location location = polar->locations[j];
        double complex product = 0;
        for (int m = 0; m < row_count; m++) {
            const double offset = array_get_offset(&geometry->array, m);
            b[m] = cexp(2 * I * PI / geometry->array.wavelength *
                        (offset * location.cos -
                         square(offset) * (1 - square(location.cos)) * location.u / 2)) /
                   sqrt(row_count);
            product += conj(b[m]) * split_vector_get_element(split_matrix_get_column(&x, 0), m);
        }
        assert_near(cabs(products[j] - product), 0, 1e-10);
        for (int m = 0; m < row_count; m++) {
            split_vector_set_element(
                split_matrix_get_column(&sums, 0), m,
                split_vector_get_element(split_matrix_get_column(&sums, 0), m) - product * b[m]);
            split_vector_set_element(
                split_matrix_get_column(&image, 0), m,
                split_vector_get_element(split_matrix_get_column(&image, 0), m) -
                    weights[j] * product * b[m]);
            for (int n = 0; n <= m; n++)
                covariance[get_matrix_offset(m, n, row_count)] -= weights[j] * b[m] * conj(b[n]);
        }
    }
    assert_near(split_matrix_compute_energy(&sums), 0, 1e-16);
    assert_near(split_matrix_compute_energy(&image), 0, 1e-16);
    for (int m = 0; m < row_count; m++)
        for (int n = 0; n <= m; n++)
            assert_near(cabs(covariance[get_matrix_offset(m, n, row_count)]), 0, 1e-9);
    arena_free(arena);
}

TEST(test_polar_products_match_dense_products)
{
    const AntennaArray arrays[] = {{.antenna_count = 32, .spacing = 0.5},
                                   {.antenna_count = 64, .spacing = 0.5},
                                   {.antenna_count = 8, .spacing = 0.5},
                                   {.antenna_count = 21, .spacing = 0.61, .r_min = 3}};
    for (int set = 0; kernels_get_by_index(set); set++)
        for (int i = 0; i < COUNT_OF(arrays); i++) {
            Geometry *geometry = create_test_geometry(arrays[i], kernels_get_by_index(set));
            check_polar_products(geometry);
            geometry_unref(geometry);
        }
}
