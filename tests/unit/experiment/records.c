// Recomputes a run's records from their definitions, for every method and every kind of array.
#include "../test_support.h"

#include "dlista/model/coherence.h"

#include <stdlib.h>

static const char *const scenes[] = {
    "snr 17",
    "measurements auto; subcarriers 1; snr -3; start random; momentum on",
    "antennas 101; measurements auto; subcarriers 1; r-max inf; line-search on; mu 7x",
    "antennas 139; measurements 131; users 2; paths 3; grid-beta 1.1; start grid; atoms 93",
    "array 7x5; antennas 35; spacing 0.7; grid-angles 23",
    "array 5x6; antennas 30; measurements auto; subcarriers 1; start random; r-max inf",
    "array ring; antennas 17; measurements auto; distance 13; start grid",
    "array modules:3; antennas 33; frequency 3.1e9; path 2 3 0.31 7.7 1.9; trial 3",
};

static char case_label[200];

#define assert_close(actual, expected) check_close(#actual, actual, expected, __LINE__)

// The tolerance allows for the single precision of stored magnitudes.
static void check_close(const char *name, double actual, double expected, int line)
{
    if (actual != expected && !(fabs(actual - expected) <= 1e-6 * fabs(expected) + 1e-10))
        fail_msg("line %d, %s: %s is %.12g, expected %.12g", line, case_label, name, actual,
                 expected);
}

static AppState *create_scene_app(int scene_index, const char *methods)
{
    char commands[512];
    assert_true(STRING_FORMAT(commands, DISTINCT_SIZES_SCENE "%s; iterations 5; %s", methods,
                              scenes[scene_index]));
    return create_app_with_commands(commands);
}

// Returns A·G for the atoms at `locations`.
static SplitMatrix synthesise_channel(Arena *arena, const Observation *data, int atom_count,
                                      const Location *locations, const double complex *gains)
{
    const SplitMatrix channel =
        split_matrix_create(arena, data->antenna_count, observation_count_columns(data));
    const SplitMatrix atom = split_matrix_create(arena, data->antenna_count, 1);
    for (int q = 0; q < atom_count; q++) {
        geometry_compute_steering(data->geometry, locations[q], split_matrix_get_column(&atom, 0));
        for (int c = 0; c < channel.column_count; c++)
            if (gains[q + c * atom_count] != 0)
                data->geometry->kernels->add_scaled_vector(
                    atom.padded_length, gains[q + c * atom_count],
                    split_matrix_get_column(&atom, 0), split_matrix_get_column(&channel, c));
    }
    return channel;
}

// Returns ‖Φ·H·P − y_scale·y‖².
static double compute_residual_energy(const Observation *data, const SplitMatrix *channel,
                                      double y_scale)
{
    double energy = 0;
    for (int s = 0; s < data->subcarrier_count; s++)
        for (int r = 0; r < data->measurement_count; r++) {
            double complex combined[MAX_USERS];
            for (int k = 0; k < data->user_count; k++) {
                const SplitVector h =
                    split_matrix_get_column(channel, k * data->subcarrier_count + s);
                combined[k] = data->geometry->combiner.present ? compute_combiner_output(data, r, h)
                                                               : split_vector_get_element(h, r);
            }
            for (int n = 0; n < data->pilot_count; n++) {
                double complex sum =
                    -y_scale * data->y[r + data->measurement_count * (n + data->pilot_count * s)];
                for (int k = 0; k < data->user_count; k++)
                    sum += combined[k] * data->p[k + data->user_count * n];
                energy += compute_abs_squared(sum);
            }
        }
    return energy;
}

static void check_metrics(const Run *run, int t)
{
    const Scene *scene = run->plan.scene;
    const IterationRecord *record = &run->records[t];
    const StepDiagnostics *step = &record->diagnostics;
    const SplitMatrix *estimate = &run->iterates[t].estimate;
    const double residual_energy = compute_residual_energy(&scene->data, estimate, 1);
    assert_close(record->nmse, split_matrix_compute_distance_squared(estimate, &scene->channel) /
                                   split_matrix_compute_energy(&scene->channel));
    assert_close(record->residual, residual_energy / scene->data.energy);
    if (run->plan.method->output_flags & REPORTS_TERMS) {
        assert_close(step->data_term, residual_energy / 2);
        assert_close(record->objective, step->data_term + step->penalty);
    }
    if (t > 0 && run->plan.method == find_built_in_method("dl-ista"))
        assert_close(record[-1].objective + step->gain_change + step->move_change,
                     record->objective);
    if (t > 0 && run->plan.method->output_flags & REPORTS_HALF_STEPS && record->active_count > 0) {
        assert_true(step->mu > 0 && step->delta > 0 && step->overshoot > 0 &&
                    step->remaining_gain_fraction > 0);
        assert_true(step->predicted_move_change < 0 && step->move_cos > 0 && step->move_depth > 0);
        // α never increases, so the penalty before the step is at most the previous iteration's
        // penalty.
        const double initial_objective = record->objective - step->gain_change - step->move_change;
        assert_true(initial_objective >= record[-1].diagnostics.data_term * (1 - 1e-9));
        assert_true(initial_objective <= record[-1].objective * (1 + 1e-9));
    }
    if (t > 0 && run->plan.method->input_flags & READS_PICKS)
        assert_true(record->objective <= record[-1].objective * (1 + 1e-9));
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static int find_previous_estimate(const AntennaArray *array, const EstimatedPath *estimate,
                                  const EstimatedPaths *previous)
{
    int nearest = NONE;
    double min_distance = 0.75;
    for (int i = 0; i < previous->count; i++) {
        const double distance =
            array_compute_beam_distance(array, estimate->location, previous->items[i].location);
        if (previous->items[i].user == estimate->user && distance < min_distance) {
            min_distance = distance;
            nearest = i;
        }
    }
    return nearest;
}

// An estimate stays unmatched only if each coherent true path of its user has another match.
static void check_unmatched_estimate(const Scene *scene, const EstimatedPaths *estimates,
                                     const EstimatedPath *estimate)
{
    Arena arena = {0};
    const SplitMatrix a = split_matrix_create(&arena, scene->data.antenna_count, 1);
    const SplitMatrix b = split_matrix_create(&arena, scene->data.antenna_count, 1);
    geometry_compute_steering(scene->data.geometry, estimate->location,
                              split_matrix_get_column(&a, 0));
    for (int i = scene->first_path[estimate->user]; i < scene->first_path[estimate->user + 1];
         i++) {
        geometry_compute_steering(scene->data.geometry, scene->paths[i].location,
                                  split_matrix_get_column(&b, 0));
        if (cabs(compute_reference_inner_product(&a, &b)) > COHERENCE_THRESHOLD &&
            !estimated_paths_find_match(estimates, i))
            fail_msg("%s: true path %d has a coherent estimate but no match", case_label, i);
    }
    arena_free(arena);
}

static void check_estimates(const Run *run, int t)
{
    const Scene *scene = run->plan.scene;
    const AntennaArray *array = &scene->data.geometry->array;
    const IterationRecord *record = &run->records[t];
    const Iterate *iterate = &run->iterates[t];
    const double depth_range = isinf(array->r_max) ? 1 / array->r_min : array->r_max - array->r_min;
    double range_errors[MAX_PATHS];
    int found_count = 0;
    int arrived_count = 0;
    for (int i = 0; i < scene->path_count; i++)
        range_errors[i] = INFINITY;
    for (int i = 0; i < record->estimates.count; i++) {
        const EstimatedPath *estimate = &record->estimates.items[i];
        assert_true(i == 0 || estimate[-1].user <= estimate->user);
        for (int m = 1;
             !iterate->has_variances && m < min_int(estimate->atom_count, MAX_MEMBER_ATOMS); m++)
            assert_true(iterate_get_magnitude(iterate, estimate->members[m - 1], estimate->user) >=
                        iterate_get_magnitude(iterate, estimate->members[m], estimate->user));
        if (estimate->atom_count == 1 && !iterate->has_variances)
            assert_close(estimate->gain,
                         iterate_get_magnitude(iterate, estimate->members[0], estimate->user));
        assert_close(estimate->previous_index,
                     find_previous_estimate(array, estimate, &record[-1].estimates));
        if (estimate->path == NONE) {
            check_unmatched_estimate(scene, &record->estimates, estimate);
            continue;
        }
        const Location truth = scene->paths[estimate->path].location;
        assert_close(scene->paths[estimate->path].user, estimate->user);
        assert_ptr_equal(estimated_paths_find_match(&record->estimates, estimate->path), estimate);
        range_errors[estimate->path] = fabs(1 / estimate->location.u - 1 / truth.u);
        const double depth_error = isinf(array->r_max) ? fabs(estimate->location.u - truth.u)
                                                       : range_errors[estimate->path];
        bool is_found = true;
        for (Coordinate c = 0; c < MAX_COORDINATES; c++)
            is_found &= fabs(estimate->location.coordinates[c] - truth.coordinates[c]) <=
                        3 * run->crb_regions[estimate->path].deviation.components[c];
        found_count += is_found;
        arrived_count +=
            depth_error <= depth_range / 20 &&
            fabs(estimate->location.cos - truth.cos) <=
                array_get_beamwidth(array, COORDINATE_COS) / 4 &&
            fabs(estimate->location.up - truth.up) <= array_get_beamwidth(array, COORDINATE_UP) / 4;
    }
    qsort(range_errors, (size_t)scene->path_count, sizeof *range_errors, compare_doubles);
    assert_close(record->score.found, found_count);
    assert_close(record->score.arrived, arrived_count);
    assert_close(record->score.median_range_error, range_errors[scene->path_count / 2]);
}

static double compute_gain_energy(const Observation *data, const Iterate *iterate, int q, int k)
{
    double energy = 0;
    for (int s = 0; s < data->subcarrier_count; s++)
        energy += compute_abs_squared(
            iterate->gains[q + iterate->atom_count * (k * data->subcarrier_count + s)]);
    return energy;
}

// An estimate's gain is the rms over the subcarriers of aᴴ·s, where s is the sum of its atoms.
static void check_group_gain(const Observation *data, const Iterate *iterate,
                             const EstimatedPath *estimate)
{
    Arena arena = {0};
    const SplitMatrix a = split_matrix_create(&arena, data->antenna_count, 1);
    const SplitMatrix member = split_matrix_create(&arena, data->antenna_count, 1);
    double energy = 0;
    geometry_compute_steering(data->geometry, estimate->location, split_matrix_get_column(&a, 0));
    for (int s = 0; s < data->subcarrier_count; s++) {
        const int column = estimate->user * data->subcarrier_count + s;
        double complex projection = 0;
        for (int m = 0; m < estimate->atom_count; m++) {
            const int q = estimate->members[m];
            geometry_compute_steering(data->geometry, iterate->locations[q],
                                      split_matrix_get_column(&member, 0));
            projection += compute_reference_inner_product(&a, &member) *
                          iterate->gains[q + iterate->atom_count * column];
        }
        energy += compute_abs_squared(projection);
    }
    assert_close(estimate->gain, sqrt(energy / data->subcarrier_count));
    arena_free(arena);
}

static void check_final_iterate(const Run *run)
{
    const Observation *data = &run->plan.scene->data;
    const Iterate *iterate = &run->iterates[run->record_count - 1];
    Arena arena = {0};
    const SplitMatrix channel =
        synthesise_channel(&arena, data, iterate->atom_count, iterate->locations, iterate->gains);
    const double error = split_matrix_compute_distance_squared(&channel, &iterate->estimate) /
                         run->plan.scene->channel_energy;
    // The atoms of a polar grid are a second-order approximation of the steering vectors.
    const bool is_approximate = run->plan.method->atom_kind == ATOMS_FIXED_ON_GRID;
    assert_close(is_approximate && error < 1e-2 ? 0 : error, 0);
    const EstimatedPaths *estimates = &run_get_last_record(run)->estimates;
    for (int i = 0; !is_approximate && i < estimates->count; i++)
        if (estimates->items[i].atom_count <= MAX_MEMBER_ATOMS)
            check_group_gain(data, iterate, &estimates->items[i]);
    for (int q = 0; !iterate->has_variances && q < iterate->atom_count; q++) {
        double total_energy = 0;
        for (int k = 0; k < data->user_count; k++) {
            const double energy = compute_gain_energy(data, iterate, q, k) / data->subcarrier_count;
            assert_close(iterate_get_magnitude(iterate, q, k), sqrt(energy));
            total_energy += energy;
        }
        assert_close(iterate_get_magnitude(iterate, q, ALL_USERS), sqrt(total_energy));
    }
    arena_free(arena);
}

TEST(test_records_match_their_definitions_for_every_method)
{
    for (int i = 0; i < COUNT_OF(scenes); i++) {
        AppState *app = create_scene_app(i, ALL_METHODS);
        for (int m = 0; get_built_in_method(m); m++) {
            const Run *run = app_get_run(app, get_built_in_method(m));
            const bool has_atoms = run->plan.method->atom_kind != ATOMS_NONE;
            assert_in_range(run->record_count, 1, run->max_steps + 1);
            for (int t = 0; t < run->record_count; t += t < 5 ? 1 : 7) {
                LABEL_FORMAT(case_label, "%s at iteration %d with %s", get_built_in_method(m)->name,
                             t, scenes[i]);
                check_metrics(run, t);
                if (t > 0 && has_atoms)
                    check_estimates(run, t);
            }
            if (has_atoms)
                check_final_iterate(run);
            if (run->plan.method->atom_kind == ATOMS_FROM_GRID) // refinement must reduce F
                assert_true(run_get_last_record(run)->objective <
                            0.99 * run->records[run->plan.pick_count].objective);
        }
        destroy_app(app);
    }
}

// Only a run's last iterate has complex gains, so the iterates come from separate runs.
static void check_step_diagnostics(const Observation *data, const StepDiagnostics *step,
                                   const Iterate iterates[static 3])
{
    const AntennaArray *array = &data->geometry->array;
    const Iterate *current = &iterates[2];
    const int gain_count = current->atom_count * observation_count_columns(data);
    Arena arena = {0};
    double complex *change = ARENA_NEW(&arena, double complex, gain_count);
    double change_energy = 0;
    for (int i = 0; i < gain_count; i++) {
        change[i] = current->gains[i] - iterates[1].gains[i] -
                    step->momentum * (iterates[1].gains[i] - iterates[0].gains[i]);
        change_energy += compute_abs_squared(change[i]);
    }
    double energy = 0;
    double magnitude_sum = 0;
    double direction_sum = 0;
    double depth_sum = 0;
    double predicted_change = 0;
    for (int q = 0; q < current->atom_count; q++) {
        const CoordinateVector from = array_convert_to_depth(array, iterates[1].locations[q]);
        const CoordinateVector to = array_convert_to_depth(array, current->locations[q]);
        for (int k = 0; k < data->user_count; k++) {
            const double weight = compute_gain_energy(data, current, q, k);
            energy += weight;
            magnitude_sum += sqrt(weight);
            direction_sum += weight * (square(to.cos - from.cos) + square(to.up - from.up));
            depth_sum += weight * square(to.depth - from.depth);
        }
        for (Coordinate c = 0; c < MAX_COORDINATES; c++)
            predicted_change += current->gradients[q].slope.components[c] *
                                (to.components[c] - from.components[c]) / 2;
    }
    const SplitMatrix channel_change =
        synthesise_channel(&arena, data, current->atom_count, iterates[1].locations, change);
    const SplitMatrix before_move = synthesise_channel(&arena, data, current->atom_count,
                                                       iterates[1].locations, current->gains);
    assert_close(step->penalty, step->alpha * magnitude_sum);
    assert_close(step->overshoot,
                 step->mu * compute_residual_energy(data, &channel_change, 0) / change_energy);
    assert_close(step->remaining_gain_fraction,
                 sqrt(change_energy / energy) / (step->mu * observation_get_atom_energy(data)));
    assert_close(step->move_cos, sqrt(direction_sum / energy));
    assert_close(step->move_depth, sqrt(depth_sum / energy));
    assert_close(step->predicted_move_change, predicted_change);
    assert_close(step->move_change,
                 step->data_term - compute_residual_energy(data, &before_move, 1) / 2);
    arena_free(arena);
}

TEST(test_records_step_diagnostics_match_their_definitions)
{
    for (int i = 0; i < COUNT_OF(scenes); i++) {
        AppState *app = create_scene_app(i, "methods dl-ista");
        RunPlan plan = get_finished_run(app, "dl-ista")->plan;
        Run *runs[3];
        Iterate iterates[3];
        for (int j = 0; j < 3; j++) {
            plan.iteration_count = 3 + j;
            runs[j] = run_plan_to_completion(&plan);
            iterates[j] = runs[j]->iterates[3 + j];
        }
        LABEL_COPY(case_label, scenes[i]);
        check_step_diagnostics(&plan.scene->data, &run_get_last_record(runs[2])->diagnostics,
                               iterates);
        for (int j = 0; j < 3; j++)
            run_unref(runs[j]);
        destroy_app(app);
    }
}

TEST(test_records_cost_estimates_increase_with_the_scene_size)
{
    static const char *const larger_scenes[] = {"antennas 53", "users 5", "subcarriers 3"};
    AppState *base = create_app_with_commands(DISTINCT_SIZES_SCENE ALL_METHODS);
    for (int i = 0; i < COUNT_OF(larger_scenes); i++) {
        AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE ALL_METHODS);
        run_commands(app, larger_scenes[i]);
        for (int m = 0; get_built_in_method(m); m++) {
            const CostEstimate smaller =
                run_plan_estimate_cost(&app_get_run(base, get_built_in_method(m))->plan);
            const CostEstimate larger =
                run_plan_estimate_cost(&app_get_run(app, get_built_in_method(m))->plan);
            const double ratios[] = {larger.bytes / smaller.bytes,
                                     larger.operations / smaller.operations};
            // Each dimension grows by a factor below 5/3, and costs are at most cubic in each
            // dimension.
            if (!(smaller.bytes > 0 && smaller.operations > 0 && fmin(ratios[0], ratios[1]) > 1 &&
                  fmax(ratios[0], ratios[1]) < pow(5.0 / 3, 3)))
                fail_msg("%s with %s: bytes grow by %g and operations by %g",
                         get_built_in_method(m)->name, larger_scenes[i], ratios[0], ratios[1]);
        }
        destroy_app(app);
    }
    destroy_app(base);
}

// The gradient in ln w is clipped to ±1, and the magnitudes are √w.
TEST(test_records_cp_sbl_variances_all_change_by_at_most_a_factor_of_e)
{
    AppState *app = create_scene_app(0, "methods cp-sbl");
    const Run *run = get_finished_run(app, "cp-sbl");
    double max_change = 0;
    for (int t = 1; t < run->record_count; t++)
        for (int i = 0; i < run->iterates[t].atom_count * run->iterates[t].user_count; i++)
            max_change = fmax(max_change, fabs(2 * log((double)run->iterates[t].magnitudes[i] /
                                                       run->iterates[t - 1].magnitudes[i])));
    assert_near(max_change, 1, 1e-6);
    for (int i = 0; i < run->iterates[0].atom_count * run->iterates[0].user_count; i++)
        assert_true(run->iterates[run->record_count - 1].magnitudes[i] !=
                    run->iterates[0].magnitudes[i]);
    destroy_app(app);
}

// DL-ISTA-auto's penalty per atom prevents overfitting to noise.
TEST(test_records_auto_selects_fewer_than_two_atoms_per_path)
{
    AppState *app = create_scene_app(1, "methods dl-ista-auto");
    const Run *run = get_finished_run(app, "dl-ista-auto");
    const Observation *data = &run->plan.scene->data;
    assert_true(run_get_last_record(run)->active_count > 0);
    assert_true(run_get_last_record(run)->objective > 0);
    assert_true(run_get_last_record(run)->active_count <
                data->user_count * 2 * run->plan.scene->paths_per_user);
    destroy_app(app);
}
