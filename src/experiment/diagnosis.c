// Convergence diagnosis. docs/diagnosis.md explains the rules and thresholds.
#include "dlista/experiment/diagnosis.h"

#include "dlista/methods/common/defaults.h"
#include "dlista/model/crb.h"
#include "dlista/settings/schedule.h"

constexpr int WINDOW_ITERATIONS = 10;
constexpr int MIN_INCREASE_COUNT = 6;
static const double divergence_factor = 100, convergence_tolerance = 1e-4;
static const double min_relative_increase = 1e-3; // increase of F, relative to F
// Sums of the increases in ln F: over the run, and over its last 20 iterations.
static const double max_total_increase = 0.15, max_late_increase = 0.005;
static const double min_gain_step_fraction = 0.12; // fraction of the exact line-search step
static const double min_delta = 0.06, max_lag = 0.03;
static const double overfit_noise_ratio = 0.12,
                    underfit_noise_ratio = 2; // residual energy / noise energy
// Relative decreases of F over the last WINDOW_ITERATIONS iterations.
static const double improving_decrease = 0.005, unfinished_decrease = 0.0075, slow_decrease = 0.01;
static const double worse_error_ratio = 1.02; // minimum NMSE ratio to report a run as worse

const char *run_status_get_name(RunStatus status)
{
    static const char *const names[] = {"running", "converged",   "done",
                                        "slow",    "oscillating", "diverged"};
    return names[status];
}

RunStatus diagnosis_get_interim_status(const IterationRecord *records, int last)
{
    const double objective = records[last].objective;
    if (!isfinite(objective) ||
        (records[0].objective != 0 && objective > divergence_factor * fabs(records[0].objective)))
        return STATUS_DIVERGED;
    double low = objective;
    double high = objective;
    for (int t = max_int(0, last - WINDOW_ITERATIONS); t < last; t++) {
        low = fmin(low, records[t].objective);
        high = fmax(high, records[t].objective);
    }
    const StepDiagnostics *step = &records[last].diagnostics;
    const bool is_flat = last >= WINDOW_ITERATIONS &&
                         high - low <= convergence_tolerance * fabs(objective) &&
                         step->remaining_gain_fraction < max_lag;
    const bool was_converged = last > 0 && records[last - 1].status == STATUS_CONVERGED &&
                               high - low < max_late_increase * fabs(objective);
    return is_flat || was_converged ? STATUS_CONVERGED : STATUS_RUNNING;
}

typedef struct {
    const IterationRecord *records;
    int first, last; // the iterations since the last hyperparameter change
    const Observation *data;
    Diagnosis result;
} DiagnosisContext;

static void record_failure_mode(DiagnosisContext *context, FailureMode failure_mode, int onset,
                                ShortString description)
{
    if (failure_mode < context->result.failure_mode)
        return;
    LABEL_COPY(context->result.description, description.text);
    context->result.onset_iteration =
        context->result.failure_mode == FAILURE_MODE_NONE ? onset : context->result.onset_iteration;
    context->result.failure_mode = failure_mode;
}

// Excludes the jumps in F that the changes of α cause.
static double compute_late_decrease(const IterationRecord *records, int last)
{
    const int first = max_int(0, last - WINDOW_ITERATIONS);
    double decrease = records[first].objective - records[last].objective;
    for (const IterationRecord *record = records + first; record < records + last; record++)
        if (record->diagnostics.penalty > 0 &&
            record[1].hyperparameters.alpha != record->hyperparameters.alpha)
            decrease += record->diagnostics.penalty *
                        (record[1].hyperparameters.alpha / record->hyperparameters.alpha - 1);
    return decrease / fabs(records[first].objective);
}

static int find_last_hyperparameter_change(const IterationRecord *records, int last)
{
    while (last > 1 && !records[last].follows_change)
        last--;
    return max_int(last, 1);
}

static const Hyperparameters *get_final_hyperparameters(const DiagnosisContext *context)
{
    return &context->records[context->last].hyperparameters;
}

static const char *get_objective_name(const DiagnosisContext *context)
{
    return context->records[context->last].diagnostics.omits_penalty ? "½‖R‖²" : "F";
}

static bool uses_momentum(const DiagnosisContext *context)
{
    return get_final_hyperparameters(context)->momentum ||
           get_final_hyperparameters(context)->beta != 0;
}

// Sums both half-steps of iteration t, which excludes the jump in F when α changes.
static double compute_log_increase(const DiagnosisContext *context, int t)
{
    const StepDiagnostics *step = &context->records[t].diagnostics;
    const double after = context->records[t].objective;
    return -log1p(-fmin((step->gain_change + step->move_change) / after, 0.999));
}

// The first gain step with the final μ, as a fraction of the step that minimises the data term
// along its direction. 0 if no atom exceeded the threshold.
static double compute_gain_step_fraction(const DiagnosisContext *context)
{
    for (int t = 1; t <= context->last; t++) {
        const StepDiagnostics *step = &context->records[t].diagnostics;
        if (step->overshoot > 0)
            return step->overshoot / step->mu * get_final_hyperparameters(context)->mu;
    }
    return 0;
}

// Returns the first iteration in which a half-step increased F, or the last iteration.
static int find_first_increase(const DiagnosisContext *context)
{
    for (int t = context->first; t < context->last; t++) {
        const StepDiagnostics *step = &context->records[t].diagnostics;
        const double min_increase = min_relative_increase * context->records[t - 1].objective;
        if (!(step->gain_change <= min_increase && step->move_change <= min_increase))
            return t;
    }
    return context->last;
}

// Returns the first iteration that increased the objective significantly, or else the iteration
// with the largest increase.
static int find_objective_increase(const DiagnosisContext *context)
{
    int onset = context->last;
    double max_increase = 0;
    for (int t = context->first; t <= context->last && max_increase <= min_relative_increase; t++) {
        const double before = context->records[t - 1].objective;
        const double increase = (context->records[t].objective - before) / fabs(before);
        onset = increase > max_increase ? t : onset;
        max_increase = fmax(max_increase, increase);
    }
    return onset;
}

// Candidate runs are not available for an external estimator, but its trace shows which half-step
// increased F. Iteration 1 is skipped, because the initial atoms may differ. Nothing is appended if
// the run's objective is not F.
static void append_increasing_half_step(DiagnosisContext *context)
{
    double gain_step_increase = 0;
    double move_increase = 0;
    for (int t = min_int(2, context->last); t <= context->last; t++) {
        const StepDiagnostics *step = &context->records[t].diagnostics;
        const double after = step->data_term + step->penalty;
        const double between = after - step->move_change;
        if (!(fabs(context->records[t].objective / after - 1) < 0.05))
            return;
        gain_step_increase += fmax(0, log(between / (between - step->gain_change)));
        move_increase += fmax(0, log(after / between));
    }
    if (fmax(gain_step_increase, move_increase) > 2 * fmin(gain_step_increase, move_increase))
        LABEL_APPEND(context->result.description, ", mostly in the %s",
                     gain_step_increase > move_increase ? "gain step" : "move");
}

// The data term alone may rise steadily in a healthy run, so only its rises between two falls
// count.
static double measure_increase(const DiagnosisContext *context, int t, bool by_half_steps)
{
    const IterationRecord *record = &context->records[t];
    if (record->diagnostics.omits_penalty &&
        (t < 2 || t == context->last || !(compute_log_increase(context, t - 1) < 0) ||
         !(compute_log_increase(context, t + 1) < 0)))
        return 0;
    return fmax(0, by_half_steps
                       ? compute_log_increase(context, t)
                       : (record->objective - record[-1].objective) / fabs(record[-1].objective));
}

static bool detect_oscillation(DiagnosisContext *context, bool by_half_steps)
{
    int increase_count = 0;
    int late_increase_count = 0;
    double total_increase = 0;
    double late_increase = 0;
    for (int t = context->first; t <= context->last; t++) {
        const double increase = measure_increase(context, t, by_half_steps);
        const bool is_late = t > context->last - 2 * WINDOW_ITERATIONS;
        increase_count += increase > min_relative_increase;
        late_increase_count += is_late && increase > min_relative_increase;
        total_increase += increase;
        late_increase += is_late ? increase : 0;
    }
    // Occasional increases are expected with momentum, and from a threshold that removes an atom at
    // once.
    const bool is_occasional =
        uses_momentum(context) || (context->records[context->last].diagnostics.omits_penalty &&
                                   late_increase_count < MIN_INCREASE_COUNT);
    if ((late_increase <= max_late_increase || is_occasional) &&
        (total_increase <= max_total_increase || increase_count < MIN_INCREASE_COUNT))
        return false;
    context->result.status = STATUS_OSCILLATING;
    record_failure_mode(
        context, FAILURE_MODE_OSCILLATING,
        by_half_steps ? find_first_increase(context) : find_objective_increase(context),
        short_string_format("oscillating, %s up in %d of %d steps", get_objective_name(context),
                            max_int(increase_count, 1), context->last - context->first + 1));
    return true;
}

// Small step sizes are reported only if a significant decrease of F remains.
static bool detect_slow_convergence(DiagnosisContext *context)
{
    const int first_iteration = max_int(context->first, context->last - WINDOW_ITERATIONS + 1);
    double lag = 0;
    double predicted_decrease = 0;
    for (int t = first_iteration; t <= context->last; t++) {
        lag += context->records[t].diagnostics.remaining_gain_fraction /
               (context->last - first_iteration + 1);
        predicted_decrease -= context->records[t].diagnostics.predicted_move_change /
                              (context->last - first_iteration + 1);
    }
    const double delta = get_final_hyperparameters(context)->delta;
    const bool slow_gains = compute_gain_step_fraction(context) > 0 &&
                            compute_gain_step_fraction(context) < min_gain_step_fraction &&
                            lag > max_lag;
    if (slow_gains)
        record_failure_mode(
            context, FAILURE_MODE_SLOW, context->first,
            short_string_format("slow, with the gains lagging by %.0f%%", 100 * lag));
    else if (delta > 0 && delta < min_delta &&
             predicted_decrease / delta > 0.005 * context->records[context->last].objective)
        record_failure_mode(context, FAILURE_MODE_SLOW, context->first,
                            short_string_format("slow, with moves that go %s%% of the way",
                                                number_format_rounded(100 * delta, 2).text));
    else
        return false;
    context->result.status = STATUS_SLOW;
    return true;
}

// A threshold of 1.4 standard deviations is exceeded by 1/7 of the noise-only atoms.
static double compute_reference_alpha(const DiagnosisContext *context)
{
    return observation_adjust_threshold(context->data, 1.4) *
           sqrt(defaults_compute_threshold_noise(context->data) *
                observation_get_atom_energy(context->data));
}

// The threshold subtracts α/N from each active gain. Returns true if that bias alone exceeds the
// error of LS, and F has nearly converged.
static bool has_excess_shrinkage(const DiagnosisContext *context)
{
    const IterationRecord *final_record = &context->records[context->last];
    const double shrinkage =
        final_record->active_count * square(final_record->hyperparameters.alpha) /
        (context->data->pilot_energy * observation_get_atom_energy(context->data));
    return !final_record->diagnostics.omits_penalty &&
           shrinkage > context->data->measurement_count * context->data->subcarrier_count *
                           crb_sum_ls_noise(context->data) &&
           final_record->hyperparameters.alpha > 2 * compute_reference_alpha(context) &&
           fabs(compute_log_increase(context, context->last)) < slow_decrease;
}

static void check_fit(DiagnosisContext *context, bool moving_atoms)
{
    const IterationRecord *final_record = &context->records[context->last];
    const Observation *data = context->data;
    const double noise_ratio =
        (2 * final_record->diagnostics.data_term - data->out_of_span_energy) /
        (data->noise_variance * data->measurement_count * observation_count_columns(data));
    const bool is_underfit = noise_ratio > underfit_noise_ratio && has_excess_shrinkage(context);
    const bool is_overfit =
        moving_atoms && noise_ratio < overfit_noise_ratio &&
        compute_reference_alpha(context) > 2 * final_record->hyperparameters.alpha;
    if (final_record->active_count == 0)
        record_failure_mode(context, FAILURE_MODE_NO_ATOMS, 0,
                            (ShortString){"no atom survives the threshold"});
    else if (is_underfit || is_overfit)
        record_failure_mode(
            context, is_underfit ? FAILURE_MODE_UNDERFIT : FAILURE_MODE_OVERFIT, 0,
            short_string_format("the residual is %s times the noise",
                                number_format_rounded(fmax(noise_ratio, 0), 2).text));
}

// With hybrid combining or a non-uniform array, descent can take hundreds of iterations, which is
// classified as slow.
static void detect_unfinished_descent(DiagnosisContext *context)
{
    const Geometry *geometry = context->data->geometry;
    const double decrease = compute_late_decrease(context->records, context->last);
    if (context->last - context->first < 4 * WINDOW_ITERATIONS || decrease < unfinished_decrease)
        return;
    if ((geometry->combiner.present || geometry->array.positions) && !uses_momentum(context) &&
        decrease >= slow_decrease)
        context->result.status = STATUS_SLOW;
    record_failure_mode(context, FAILURE_MODE_UNFINISHED, context->last,
                        short_string_format("still improving, by %s%% of %s in ten steps",
                                            number_format_rounded(100 * decrease, 2).text,
                                            get_objective_name(context)));
}

static void compare_nmse_with_ls(DiagnosisContext *context, const Scene *scene)
{
    const double nmse = context->records[context->last].nmse;
    const double reference_nmse =
        nmse > worse_error_ratio ? 1 : scene_compute_nmse(scene, &context->data->ls);
    if (nmse <= worse_error_ratio * reference_nmse)
        return;
    context->result.worse_than = nmse > worse_error_ratio ? "guessing zero" : "LS";
    record_failure_mode(
        context,
        nmse > worse_error_ratio ? FAILURE_MODE_WORSE_THAN_ZERO : FAILURE_MODE_WORSE_THAN_LS,
        context->last,
        short_string_format("%.1f dB worse than %s", convert_to_db(nmse / reference_nmse),
                            context->result.worse_than));
}

// Stein's estimate: error = residual − noise + 2·(fitted noise). The error of LS equals the noise.
static void compare_residual_with_ls(DiagnosisContext *context, double fitted_sample_count)
{
    const Observation *data = context->data;
    const double sample_count = (double)data->measurement_count * observation_count_columns(data);
    const double noise_ratio =
        (context->records[context->last].residual * data->energy - data->out_of_span_energy) /
        (data->noise_variance * sample_count);
    const double fitted_fraction = fmin(1, fitted_sample_count / data->measurement_count);
    if (!data->geometry->combiner.present && noise_ratio > overfit_noise_ratio &&
        noise_ratio + 2 * fitted_fraction > 2 + 3 * sqrt(2 * noise_ratio / sample_count)) {
        context->result.worse_than = "LS";
        record_failure_mode(context, FAILURE_MODE_WORSE_THAN_LS, context->last,
                            (ShortString){"worse than LS, estimated from the residual"});
    }
}

Diagnosis diagnose_run(const IterationRecord *records, int last, const Scene *scene,
                       const Method *method, double fitted_sample_count)
{
    DiagnosisContext context = {records,
                                find_last_hyperparameter_change(records, last),
                                last,
                                &scene->data,
                                {.status = records[last].status}};
    const bool has_half_steps =
        method->input_flags & READS_STEPS && method->output_flags & REPORTS_HALF_STEPS;
    if (context.result.status == STATUS_DIVERGED) {
        record_failure_mode(&context, FAILURE_MODE_DIVERGED,
                            has_half_steps ? find_first_increase(&context) : last,
                            short_string_format("diverged at iteration %d", last));
        if (method->output_flags & REPORTS_DESCENT)
            append_increasing_half_step(&context);
        return context.result;
    }
    if (context.result.status == STATUS_RUNNING)
        context.result.status = STATUS_DONE;
    context.result.is_improving =
        context.result.status == STATUS_DONE && last > 1 &&
        (method->input_flags & READS_ITERATIONS || method->output_flags & REPORTS_DESCENT) &&
        compute_late_decrease(records, last) > improving_decrease;
    if (method->output_flags & REPORTS_DESCENT) {
        if (detect_oscillation(&context, false))
            append_increasing_half_step(&context);
    } else if (method->input_flags & READS_ALPHA &&
               !(has_half_steps &&
                 (detect_oscillation(&context, true) || detect_slow_convergence(&context)))) {
        check_fit(&context, has_half_steps);
        if (has_half_steps && context.result.failure_mode == FAILURE_MODE_NONE)
            detect_unfinished_descent(&context);
    }
    if (scene->has_channel)
        compare_nmse_with_ls(&context, scene);
    else
        compare_residual_with_ls(&context, fitted_sample_count);
    return context.result;
}
