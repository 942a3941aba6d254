// Benchmarks the methods on one thread, over several scenes.
#include "bench.h"

#include "dlista/experiment/run.h"
#include "dlista/settings/settings.h"
#include "dlista/util/platform.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

constexpr int SCENE_COUNT = 9;
constexpr int REPEAT_COUNT = 3;
constexpr int ITERATION_COUNT = 50;

typedef struct {
    double total_seconds; // includes setup and the final estimate, as the baseline does
    double step_seconds;
    double active_count; // mean number of active atoms
    double bytes;        // the method's own memory estimate
} Timing;

typedef struct {
    const char *array;
    int antenna_count, measurement_count, scene_count, subcarrier_count;
    SupportKind support;
} ProblemSize;

static const Method *find_method(const char *name)
{
    const MethodList methods = method_registry_list_built_in();
    return method_list_find_by_name(&methods, name);
}

static ProblemSize make_linear_problem(int antenna_count)
{
    return (ProblemSize){"", antenna_count, 0, SCENE_COUNT, 1, SUPPORT_PER_USER};
}

static Timing time_run(const RunPlan *plan)
{
    const double start = clock_get_seconds();
    Run *run = run_create(plan);
    task_run(&run->task);
    if (!run_is_complete(run))
        exit(EXIT_FAILURE);
    Timing timing = {.step_seconds = (run_get_last_record(run)->seconds - run->records[0].seconds) /
                                     (run->record_count - 1)};
    for (int t = 1; t < run->record_count; t++)
        timing.active_count += run->records[t].active_count / (run->record_count - 1.0);
    run_unref(run);
    timing.total_seconds = clock_get_seconds() - start;
    return timing;
}

// Returns the median over the scenes. A run shorter than 1 s is timed as the minimum of three, as
// in the baseline.
static Timing time_method(const Method *method, ProblemSize size)
{
    Settings settings = {0};
    SceneSource source = {0};
    Error error;
    double totals[SCENE_COUNT];
    double steps[SCENE_COUNT];
    double active = 0;
    double bytes = 0;
    settings_reset(&settings, GROUP_ALL);
    LABEL_COPY(settings.experiment.scene.array, size.array);
    settings.experiment.scene.antenna_count = size.antenna_count;
    settings.experiment.scene.measurement_count = size.measurement_count;
    settings.experiment.scene.subcarrier_count = size.subcarrier_count;
    settings.experiment.iteration_count = ITERATION_COUNT;
    settings.experiment.support = size.support;
    for (int i = 0; i < size.scene_count; i++) {
        settings.experiment.scene.seed = (uint64_t)i + 1;
        if (!source_apply_settings(&source, &settings.experiment.scene, &error))
            exit(EXIT_FAILURE);
        source_compute_default_mu(&source);
        const RunPlan plan = run_plan_create(&source, &settings.experiment, method);
        Timing best = time_run(&plan);
        for (int repeat = 1; repeat < REPEAT_COUNT && best.total_seconds < 1; repeat++) {
            const Timing other = time_run(&plan);
            best = other.total_seconds < best.total_seconds ? other : best;
        }
        totals[i] = best.total_seconds;
        steps[i] = best.step_seconds;
        active += best.active_count / size.scene_count;
        bytes = run_plan_estimate_cost(&plan).bytes;
    }
    source_unref(&source);
    return (Timing){compute_median(totals, size.scene_count),
                    compute_median(steps, size.scene_count), active, bytes};
}

static double read_baseline_seconds(const char *path, const char *name)
{
    FILE *file = path ? fopen(path, "r") : nullptr;
    char line[128];
    double seconds = NAN;
    while (file && fgets(line, sizeof line, file)) {
        char *rest = line;
        if (string_equals(string_split_token(&rest, ","), name) && rest)
            number_parse(string_trim(rest), &seconds);
    }
    if (file)
        fclose(file);
    return seconds;
}

// Per antenna, the gradient costs 4 multiply-adds for each atom and user. An active atom costs 19
// more for its steering vector, 9 for its derivatives, and at least 8 for two additions to the
// estimate.
static void report_iteration(Timing timing)
{
    const double needed =
        DEFAULT_ANTENNAS * (4.0 * DEFAULT_ANTENNAS * DEFAULT_USERS + 36 * timing.active_count);
    const double rate = measure_multiply_add_rate();
    report_measurement("    one iteration", 1e3 * timing.step_seconds, "ms", UPPER_BOUND, 1);
    report_measurement(
        short_string_format("    of the limit at %.0f G multiply-adds/s", rate / 1e9).text,
        100 * needed / rate / timing.step_seconds, "%", LOWER_BOUND, 0);
}

static double time_vector128_kernels(const Method *method)
{
    const char *chosen = kernels_select_best()->name;
    setenv("DLISTA_KERNELS", "vector128", 1);
    const double seconds = time_method(method, make_linear_problem(DEFAULT_ANTENNAS)).total_seconds;
    setenv("DLISTA_KERNELS", chosen, 1);
    return seconds;
}

static void bench_problem_size(const char *baseline_path, const char *name, ProblemSize size)
{
    const double seconds = time_method(find_method("dl-ista"), size).total_seconds;
    const double baseline = read_baseline_seconds(baseline_path, name);
    report_measurement(short_string_format("%s: DL-ISTA", name).text, 1e3 * seconds, "ms",
                       UPPER_BOUND, 0);
    if (baseline > 0)
        report_measurement(
            short_string_format("    against the baseline's %.0f ms", 1e3 * baseline).text,
            baseline / seconds, "times", LOWER_BOUND, 8);
    size.scene_count = 3;
    report_measurement(
        "    CP-SBL, against the line",
        time_method(find_method("cp-sbl"), size).total_seconds /
            time_method(find_method("cp-sbl"), make_linear_problem(DEFAULT_ANTENNAS)).total_seconds,
        "times", UPPER_BOUND, 15);
}

static void bench_shared_support(const char *baseline_path)
{
    ProblemSize size = make_linear_problem(DEFAULT_ANTENNAS);
    size.support = SUPPORT_SHARED;
    const double seconds = time_method(find_method("p-sigw"), size).total_seconds;
    const double baseline = read_baseline_seconds(baseline_path, "p-sigw-shared");
    report_measurement("P-OMP+P-SIGW with a shared support", 1e3 * seconds, "ms", UPPER_BOUND, 0);
    if (baseline > 0)
        report_measurement(
            short_string_format("    against the baseline's %.0f ms", 1e3 * baseline).text,
            baseline / seconds, "times", LOWER_BOUND, 10);
}

static void bench_subcarriers(void)
{
    constexpr int SUBCARRIER_COUNT = 16;
    const MethodList methods = method_registry_list_built_in();
    for (int i = 0; i < methods.count; i++) {
        const Timing one =
            time_method(methods.items[i], (ProblemSize){"", 0, 0, 3, 1, SUPPORT_PER_USER});
        const Timing many = time_method(
            methods.items[i], (ProblemSize){"", 0, 0, 3, SUBCARRIER_COUNT, SUPPORT_PER_USER});
        report_measurement(short_string_format("%s, %d subcarriers against 1",
                                               methods.items[i]->title, SUBCARRIER_COUNT)
                               .text,
                           many.total_seconds / one.total_seconds, "times", UPPER_BOUND,
                           SUBCARRIER_COUNT);
        report_measurement("    memory ratio", many.bytes / one.bytes, "times", UPPER_BOUND,
                           SUBCARRIER_COUNT);
    }
}

// Measures the overhead of --arrived and --found with many users and paths.
static void bench_path_metrics(void)
{
    Settings settings = {0};
    SceneSource source = {0};
    Error error;
    settings_reset(&settings, GROUP_ALL);
    settings.experiment.scene.user_count = settings.experiment.scene.pilot_count = MAX_USERS;
    settings.experiment.scene.path_count = 128;
    settings.experiment.iteration_count = 1;
    if (!source_apply_settings(&source, &settings.experiment.scene, &error))
        exit(EXIT_FAILURE);
    source_compute_default_mu(&source);
    RunPlan plan = run_plan_create(&source, &settings.experiment, find_method("dl-ista"));
    const double base_seconds = time_run(&plan).total_seconds;
    plan.estimates_paths = true;
    report_measurement("256 users of 128 paths: --arrived adds",
                       time_run(&plan).total_seconds - base_seconds, "s", UPPER_BOUND, 0.5);
    plan.computes_crb_regions = true;
    report_measurement("    --found adds", time_run(&plan).total_seconds - base_seconds, "s",
                       UPPER_BOUND, 2);
    source_unref(&source);
}

void bench_methods(const char *baseline_path)
{
    const struct {
        const Method *method, *baseline;
        double speed_up, max_ms;
    } rows[] = {{find_method("dl-ista"), find_method("dl-ista"), 20, ITERATION_COUNT},
                {find_method("p-sigw"), find_method("p-sigw"), 15, 0},
                {find_method("cp-sbl"), find_method("cp-sbl"), 40, 2000},
                {find_method("dl-ista-auto"), find_method("dl-ista"), 4, 0}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        const Timing timing = time_method(rows[i].method, make_linear_problem(DEFAULT_ANTENNAS));
        const double seconds = timing.total_seconds;
        const double baseline = read_baseline_seconds(baseline_path, rows[i].baseline->name);
        report_measurement(short_string_format("%s, whole run", rows[i].method->title).text,
                           1e3 * seconds, "ms", UPPER_BOUND, rows[i].max_ms);
        if (rows[i].method == find_method("dl-ista"))
            report_iteration(timing);
        if (baseline > 0)
            report_measurement(short_string_format("    against the baseline's %s, %.0f ms",
                                                   rows[i].baseline->name, 1e3 * baseline)
                                   .text,
                               baseline / seconds, "times", LOWER_BOUND, rows[i].speed_up);
        report_measurement("    with the 128-bit kernels",
                           1e3 * time_vector128_kernels(rows[i].method), "ms", UPPER_BOUND, 0);
    }
    report_measurement(
        "DL-ISTA+, against DL-ISTA's time",
        time_method(find_method("dl-ista-plus"), make_linear_problem(DEFAULT_ANTENNAS))
                .total_seconds /
            time_method(find_method("dl-ista"), make_linear_problem(DEFAULT_ANTENNAS))
                .total_seconds,
        "times", UPPER_BOUND, 1.5);
    bench_shared_support(baseline_path);
    bench_subcarriers();
    bench_path_metrics();
    report_measurement(
        "CP-SBL at M = 1024, against 256",
        time_method(find_method("cp-sbl"), make_linear_problem(1024)).total_seconds /
            time_method(find_method("cp-sbl"), make_linear_problem(256)).total_seconds,
        "times", UPPER_BOUND, 8);
    bench_problem_size(baseline_path, "planar",
                       (ProblemSize){"16x16", 0, 0, SCENE_COUNT, 1, SUPPORT_PER_USER});
    bench_problem_size(baseline_path, "hybrid",
                       (ProblemSize){"", 0, 128, SCENE_COUNT, 1, SUPPORT_PER_USER});
    const double growth =
        time_method(find_method("dl-ista"), make_linear_problem(2048)).step_seconds /
        time_method(find_method("dl-ista"), make_linear_problem(256)).step_seconds;
    report_measurement("an iteration from M = 256 to 2048, as a power of M", log(growth) / log(8),
                       "", UPPER_BOUND, 2);
}
