// cmocka and the shared test helpers. Each test file is named after the module of src that it
// tests.
#ifndef DLISTA_TESTS_UNIT_TEST_SUPPORT_H
#define DLISTA_TESTS_UNIT_TEST_SUPPORT_H

#include "dlista/commands/session.h"
#include "dlista/io/formats/data_file.h"
#include "dlista/plot/glyphs.h"
#include "dlista/view/view.h"

// clang-format off
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <cmocka.h>
// clang-format on

// Defines test `name` and a constructor that passes the test to register_test().
#define TEST(name)                                                                                 \
    static void name(void **state);                                                                \
    __attribute__((constructor)) static void register_##name(void) { register_test(#name, name); } \
    static void name(void **state __attribute__((unused)))
// Adds a test to the run if $DLISTA_TESTS and $DLISTA_SKIP select `name`.
void register_test(const char *name, CMUnitTestFunction run);

// Commands for the default test scene; append further commands. All counts are distinct and greater
// than 1, so no term vanishes and swapped dimensions are detected.
#define DISTINCT_SIZES_SCENE                                                                       \
    "antennas 37; measurements 29; users 3; subcarriers 2; paths 4; pilots 7; iterations 13; "
#define ALL_METHODS "methods dl-ista,p-sigw,cp-sbl,p-omp,ista,ls,dl-ista-plus,dl-ista-auto"

#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)
void check_near(double value, double expected, double tolerance, const char *file, int line);
void assert_contains(const char *text, const char *substring);

// Defined in app_fixture.c. Commands are separated by semicolons and must succeed; the functions
// that execute commands wait for all results. The caller frees an app with destroy_app().
AppState *create_app(void);
AppState *create_app_on_scheduler(Scheduler *scheduler);
AppState *create_app_with_commands(const char *commands);
Session *get_session(const AppState *app);
void run_commands(AppState *app, const char *commands);
void wait_for_results(AppState *app);
const TuningRecommendation *wait_for_recommendation(AppState *app); // nullptr if no search applies
void apply_isolating_change(AppState *app, const TuningRecommendation *recommendation);
void destroy_app(AppState *app);
void stop_test_threads(void);
// Renders the screen into `text`, one line per row, and returns `text`.
const char *render_screen(const AppState *app, int width, int height, Glyphs glyphs, char *text,
                          size_t size);

const KeyBinding *get_key_binding(int index); // over all key tables; nullptr if out of range
void press_key(AppState *app, const char *key);
bool is_on_screen(const AppState *app, const char *substring); // renders at 80×24
void assert_on_screen(const AppState *app, Glyphs glyphs, const char *substring);
// Returns true if a 160×45 screen shows |value|, rounded to two or more digits and directly
// followed by `unit`. The sign is ignored, because the text may express it in words.
bool is_number_on_screen(const AppState *app, double value, const char *unit);

// Creates a run and executes it synchronously. The caller owns the reference.
Run *run_plan_to_completion(const RunPlan *plan);
const Method *find_built_in_method(const char *name);
const Method *get_built_in_method(int index); // nullptr if `index` is out of range
const Run *get_finished_run(const AppState *app, const char *method);
bool is_diagnosed_worse_than_ls(const Run *run); // diagnosed without the true channel
double get_caption_variable(const AppState *app, const char *query);
double compute_far_field_gain(const AppState *app); // gain of a far-field beam on one path
// Returns one user's path estimates for the given atoms. `arena` owns them.
EstimatedPaths estimate_paths_from_atoms(Arena *arena, const Scene *scene,
                                         const Location *locations, const double complex *gains,
                                         int count);

Geometry *create_test_geometry(AntennaArray array, const Kernels *kernels);
Location sample_random_location(RandomState *random, const AntennaArray *array);
SplitMatrix make_random_columns(Arena *arena, int row_count, int count);
double complex compute_reference_inner_product(const SplitMatrix *a,
                                               const SplitMatrix *b); // aᴴb, of their first columns
double complex compute_combiner_output(const Observation *data, int measurement,
                                       SplitVector x); // element of Φ·x
// Returns ‖Φ·A‖₂² by SVD, for the input atoms of the user's gain step at iteration t that remain
// active.
double compute_active_norm_squared(const Run *run, int t, int user);

typedef struct {
    const char *name;
    size_t row_count, column_count;
    double *re, *im; // `im` is nullptr for a real matrix
} TestMatVariable;

// Creates an app whose input is a temporary MAT file with `variables`.
AppState *create_app_from_variables(const TestMatVariable *variables, int count,
                                    const char *commands);
// Opens a data file, which the caller must close.
DataFile *open_mat_file(const char *path, Error *error);

#endif
