// Tests each diagnosis rule of the manual on both sides of its threshold, with synthetic records.
#include "../test_support.h"

#include "dlista/methods/common/defaults.h"

constexpr int LAST_ITERATION = 50;

// Zero-initialized fields describe a run without a failure.
typedef struct {
    double decrease; // decrease of F over the last 10 iterations
    double increase; // increase of ln F in `increase_count` iterations from `first_increase`
    int first_increase, increase_count;
    double overshoot, lag;
    double delta, predicted_decrease; // δ, and the relative decrease of F predicted for δ = 1
    double noise_ratio;               // residual energy / noise energy
    double alpha_ratio;               // α / (1.4 noise standard deviations)
    double nmse, ls_ratio;            // the NMSE, or its ratio to that of LS
    bool has_momentum, has_no_atoms;
} SyntheticRun;

static Diagnosis diagnose_synthetic_run(const Scene *scene, SyntheticRun run)
{
    const Observation *data = &scene->data;
    const double noise_energy =
        data->noise_variance * data->measurement_count * data->user_count * data->subcarrier_count;
    const double alpha =
        (run.alpha_ratio ? run.alpha_ratio : 1) * (0.4 + sqrt(data->subcarrier_count)) *
        sqrt(defaults_compute_threshold_noise(data) * observation_get_atom_energy(data));
    IterationRecord records[LAST_ITERATION + 1] = {{.objective = 70}};
    for (int t = 1; t <= LAST_ITERATION; t++) {
        const bool increases =
            t >= run.first_increase && t < run.first_increase + run.increase_count;
        const double objective = records[t - 1].objective * (increases ? exp(run.increase) : 1) *
                                 (t > LAST_ITERATION - 10 ? pow(1 - run.decrease, 0.1) : 1);
        const double change = objective - records[t - 1].objective;
        records[t] = (IterationRecord){
            .objective = objective,
            .nmse = run.nmse + run.ls_ratio * scene_compute_nmse(scene, &data->ls),
            .active_count = run.has_no_atoms ? 0 : 1000,
            .hyperparameters = {alpha, 0.02, run.delta, false, run.has_momentum, 0},
            .diagnostics = {.data_term = ((run.noise_ratio ? run.noise_ratio : 1) * noise_energy +
                                          data->out_of_span_energy) /
                                         2,
                            .gain_change = 0.7 * change,
                            .move_change = 0.3 * change,
                            .mu = 0.01, // half of the final μ
                            .overshoot = run.overshoot / 2,
                            .remaining_gain_fraction = run.lag,
                            .predicted_move_change =
                                -run.predicted_decrease * run.delta * objective}};
    }
    return diagnose_run(records, LAST_ITERATION, scene, find_built_in_method("dl-ista"), 0);
}

TEST(test_diagnosis_rules_apply_at_their_documented_thresholds)
{
    const struct {
        SyntheticRun run;
        const char *description;
        RunStatus status;
        int onset_iteration;
    } cases[] = {
        {{.increase = 0.0026, .first_increase = 31, .increase_count = 2},
         "oscillating, F up in 2 of 50 steps",
         STATUS_OSCILLATING,
         31},
        {{.increase = 0.0024, .first_increase = 31, .increase_count = 2}, "", STATUS_DONE, 0},
        {{.increase = 0.0026, .first_increase = 30, .increase_count = 2}, "", STATUS_DONE, 0},
        {{.increase = 0.0026, .first_increase = 31, .increase_count = 2, .has_momentum = true},
         "",
         STATUS_DONE,
         0},
        {{.increase = 0.026, .first_increase = 3, .increase_count = 6},
         "oscillating, F up in 6 of 50 steps",
         STATUS_OSCILLATING,
         3},
        {{.increase = 0.024, .first_increase = 3, .increase_count = 6}, "", STATUS_DONE, 0},
        {{.increase = 0.04, .first_increase = 3, .increase_count = 5}, "", STATUS_DONE, 0},
        {{.overshoot = 0.119, .lag = 0.031}, "slow, with the gains lagging by 3%", STATUS_SLOW, 1},
        {{.overshoot = 0.121, .lag = 0.031}, "", STATUS_DONE, 0},
        {{.overshoot = 0.119, .lag = 0.029}, "", STATUS_DONE, 0},
        {{.lag = 0.031}, "", STATUS_DONE, 0},
        {{.delta = 0.059, .predicted_decrease = 0.0051},
         "slow, with moves that go 5.9% of the way",
         STATUS_SLOW,
         1},
        {{.delta = 0.061, .predicted_decrease = 0.0051}, "", STATUS_DONE, 0},
        {{.delta = 0.059, .predicted_decrease = 0.0049}, "", STATUS_DONE, 0},
        {{.decrease = 0.0049}, "", STATUS_DONE, 0},
        {{.decrease = 0.0074}, "", STATUS_DONE, 0},
        {{.decrease = 0.0076}, "still improving, by 0.76% of F in ten steps", STATUS_DONE, 50},
        {{.decrease = 0.011}, "still improving, by 1.1% of F in ten steps", STATUS_SLOW, 50},
        {{.decrease = 0.011, .has_momentum = true},
         "still improving, by 1.1% of F in ten steps",
         STATUS_DONE,
         50},
        {{.noise_ratio = 2.1, .alpha_ratio = 2.02},
         "the residual is 2.1 times the noise",
         STATUS_DONE,
         0},
        {{.noise_ratio = 1.9, .alpha_ratio = 2.02}, "", STATUS_DONE, 0},
        {{.noise_ratio = 2.1, .alpha_ratio = 1.98}, "", STATUS_DONE, 0},
        {{.noise_ratio = 0.11, .alpha_ratio = 0.49},
         "the residual is 0.11 times the noise",
         STATUS_DONE,
         0},
        {{.noise_ratio = 0.13, .alpha_ratio = 0.49}, "", STATUS_DONE, 0},
        {{.noise_ratio = 0.11, .alpha_ratio = 0.51}, "", STATUS_DONE, 0},
        {{.has_no_atoms = true}, "no atom survives the threshold", STATUS_DONE, 0},
        {{.ls_ratio = 1.01}, "", STATUS_DONE, 0},
        {{.ls_ratio = 1.03}, "0.1 dB worse than LS", STATUS_DONE, 50},
        {{.nmse = 2}, "3.0 dB worse than guessing zero", STATUS_DONE, 50},
        // The more severe failure is described, and the onset is that of the first detected
        // failure.
        {{.overshoot = 0.1, .lag = 0.2, .nmse = 2},
         "slow, with the gains lagging by 20%",
         STATUS_SLOW,
         1},
        {{.decrease = 0.0076, .nmse = 2}, "3.0 dB worse than guessing zero", STATUS_DONE, 50},
    };
    AppState *app = create_app_with_commands(DISTINCT_SIZES_SCENE "methods ls");
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Diagnosis diagnosis = diagnose_synthetic_run(app_get_scene(app), cases[i].run);
        if (!string_equals(diagnosis.description, cases[i].description) ||
            diagnosis.status != cases[i].status ||
            diagnosis.onset_iteration != cases[i].onset_iteration)
            fail_msg("case %d: %s from iteration %d, '%s'; expected %s from iteration %d, '%s'", i,
                     run_status_get_name(diagnosis.status), diagnosis.onset_iteration,
                     diagnosis.description, run_status_get_name(cases[i].status),
                     cases[i].onset_iteration, cases[i].description);
        assert_int_equal(diagnosis.is_improving, cases[i].run.decrease > 0.005);
    }
    destroy_app(app);
}
