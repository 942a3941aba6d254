// Tests that apply to every built-in method.
#include "../test_support.h"

#include <stdlib.h>

// With HAVE_LD_WRAP, the linker redirects the library's allocation calls to these wrappers.
// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
static thread_local int allocation_count; // global, because allocators take no context

#ifdef HAVE_LD_WRAP
#define DEFINE_COUNTING_WRAPPER(name, parameters, arguments)                                       \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters;                                                                \
    void *__wrap_##name parameters                                                                 \
    {                                                                                              \
        allocation_count++;                                                                        \
        return __real_##name arguments;                                                            \
    }

DEFINE_COUNTING_WRAPPER(malloc, (size_t size), (size))
DEFINE_COUNTING_WRAPPER(calloc, (size_t count, size_t size), (count, size))
DEFINE_COUNTING_WRAPPER(realloc, (void *old, size_t size), (old, size))
DEFINE_COUNTING_WRAPPER(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
#endif
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void check_steps_do_not_allocate(const char *scene)
{
    AppState *app = create_app_with_commands(
        "users 2; paths 3; pilots 8; iterations 40; methods dl-ista; snr 20");
    run_commands(app, scene);
    Hyperparameters hyperparameters = app_get_hyperparameters(app);
    for (int index = 0; get_built_in_method(index); index++) {
        const Method *method = get_built_in_method(index);
        const Problem problem = {.method = method,
                                 .data = &app_get_scene(app)->data,
                                 .pick_count = 9,
                                 .iteration_count = 40,
                                 .thread_count = 1};
        Error error;
        allocation_count = 0;
        Solver *solver = method->create_solver(&problem, &error);
        assert_int_not_equal(allocation_count, 0);
        allocation_count = 0;
        for (int t = 0; t < method->get_max_steps(&problem) &&
                        method->step_solver(solver, &hyperparameters) == STEP_TAKEN;
             t++) {
            method->get_solver_view(solver);
            hyperparameters.line_search = t % 2;
            hyperparameters.momentum = t % 3;
        }
        assert_int_equal(allocation_count, 0);
        assert_true(
            scene_compute_nmse(app_get_scene(app), method->get_solver_view(solver).estimate) < 0.5);
        solver_destroy(solver);
    }
    destroy_app(app);
}

// These scenes cover every steering and solver code path.
TEST(test_methods_do_not_allocate_in_steps)
{
#ifndef HAVE_LD_WRAP
    skip();
#endif
    const char *const scenes[] = {"antennas 32",
                                  "antennas 256",
                                  "antennas 100; spacing 0.4",
                                  "antennas 128; measurements 100",
                                  "array 6x6; measurements 30",
                                  "antennas 32; subcarriers 3",
                                  "array 17x16"};
    for (int i = 0; i < COUNT_OF(scenes); i++)
        check_steps_do_not_allocate(scenes[i]);
}

static const char *const shapes[] = {"array 5x4", "array ring; antennas 13",
                                     "array modules:3; antennas 18"};

static AppState *create_app_with_array(const char *shape, const char *extra_commands)
{
    char commands[256];
    assert_true(
        STRING_FORMAT(commands, "methods ls; users 2; paths 2; %s; %s", shape, extra_commands));
    return create_app_with_commands(commands);
}

TEST(test_methods_outperform_least_squares_on_every_array)
{
    for (int shape = 0; shape < COUNT_OF(shapes); shape++)
        for (int combined = 0; combined < 2; combined++) {
            AppState *app =
                create_app_with_array(shapes[shape], combined ? "measurements 12" : "seed 1");
            run_commands(app, "paths 1; snr 0; " ALL_METHODS);
            const double least_squares = run_get_last_record(get_finished_run(app, "ls"))->nmse;
            for (int i = 0; get_built_in_method(i); i++) // far-field atoms do not fit these paths
                assert_true(string_equals(get_built_in_method(i)->name, "ff-omp") ||
                            run_get_last_record(get_finished_run(app, get_built_in_method(i)->name))
                                    ->nmse <= least_squares);
            assert_near(get_caption_variable(app, "gap dl-ista-auto end"), 0, 4);
            destroy_app(app);
        }
}

TEST(test_methods_agree_between_simd_and_portable_kernels)
{
    setenv("DLISTA_KERNELS", "portable", 1);
    AppState *portable = create_app_with_commands(DISTINCT_SIZES_SCENE ALL_METHODS);
    for (int set = 1; kernels_get_by_index(set); set++) {
        setenv("DLISTA_KERNELS", kernels_get_by_index(set)->name, 1);
        AppState *vector = create_app_with_commands(DISTINCT_SIZES_SCENE ALL_METHODS);
        assert_ptr_equal(app_get_scene(vector)->data.geometry->kernels, kernels_get_by_index(set));
        for (int index = 0; get_built_in_method(index); index++) {
            const int t = run_get_nearest_iteration(
                get_finished_run(portable, get_built_in_method(index)->name), 12);
            assert_near(
                get_finished_run(vector, get_built_in_method(index)->name)->records[t].nmse /
                    get_finished_run(portable, get_built_in_method(index)->name)->records[t].nmse,
                1, 1e-6);
        }
        destroy_app(vector);
    }
    unsetenv("DLISTA_KERNELS");
    destroy_app(portable);
}

TEST(test_methods_support_infinite_range_and_odd_antenna_counts)
{
    AppState *app =
        create_app_with_commands("antennas 75; users 2; paths 2; r-max inf; spacing 0.4; methods "
                                 "dl-ista,p-sigw,cp-sbl,dl-ista-auto");
    const MethodList methods = app_get_methods(app);
    for (int i = 0; i < methods.count; i++)
        assert_true(convert_to_db(
                        run_get_last_record(get_finished_run(app, methods.items[i]->name))->nmse) <
                    get_caption_variable(app, "ls") - 2);
    destroy_app(app);
}

static const char sparse_methods[] =
    "methods dl-ista,p-sigw,cp-sbl,p-omp,ista,dl-ista-plus,dl-ista-auto";

TEST(test_methods_improve_by_1_db_with_subcarriers_at_low_snr)
{
    AppState *narrow = create_app_with_commands(sparse_methods);
    AppState *wide = create_app_with_commands(sparse_methods);
    run_commands(narrow, "snr -10");
    run_commands(wide, "snr -10; subcarriers 4");
    for (int i = 0; i < app_get_methods(wide).count; i++) {
        const ShortString query =
            short_string_format("nmse %s end", app_get_methods(wide).items[i]->name);
        assert_true(get_caption_variable(wide, query.text) <
                    get_caption_variable(narrow, query.text) - 1);
    }
    assert_near(get_caption_variable(wide, "gap dl-ista-auto end"), 0, 1);
    destroy_app(narrow);
    destroy_app(wide);
}
