// Checks that Y is consistent with H, P and the combiner, and detects other conjugation
// conventions.
#include "input_reader.h"

#include "dlista/numeric/linalg.h"
#include <string.h>

// Significance threshold for a log-likelihood ratio; the false-alarm probability is e⁻²⁰.
static const double significance_threshold = 20;

// A matrix transform; TRANSFORM_TRANSPOSE and TRANSFORM_ADJOINT require a square matrix.
typedef enum {
    TRANSFORM_NONE,
    TRANSFORM_CONJUGATE,
    TRANSFORM_TRANSPOSE,
    TRANSFORM_ADJOINT,
    TRANSFORM_COUNT
} MatrixTransform;

typedef struct {
    MatrixTransform h, p, phi;
} Convention;

// Statistics of the fit of Y by X = Φ·H·P.
typedef struct {
    double y_energy, x_energy;    // ‖Y‖² and ‖X‖²
    double complex inner_product; // ⟨X, Y⟩
} FitStatistics;

static double compute_residual_energy(FitStatistics fit, double gain)
{
    return fmax(fit.y_energy - 2 * gain * creal(fit.inner_product) + square(gain) * fit.x_energy,
                1e-12 * fit.y_energy);
}

static double compute_min_residual_energy(FitStatistics fit) // Minimised over the complex gain.
{
    return fmax(fit.y_energy -
                    (fit.x_energy > 0 ? compute_abs_squared(fit.inner_product) / fit.x_energy : 0),
                1e-12 * fit.y_energy);
}

static int get_row_count(const InputData *data)
{
    return data->w ? data->measurement_count : data->antenna_count;
}

static size_t count_samples(const InputData *data)
{
    return get_matrix_offset(0, data->pilot_count * data->subcarrier_count, get_row_count(data));
}

static bool is_significant(const InputData *data, double worse, double better)
{
    return ((double)count_samples(data) - 1) * log(worse / better) > significance_threshold;
}

static const double complex *transform_matrix(Arena *arena, const double complex *a, int row_count,
                                              int column_count, MatrixTransform transform)
{
    double complex *b =
        transform == TRANSFORM_NONE
            ? nullptr
            : ARENA_NEW(arena, double complex, get_matrix_offset(0, column_count, row_count));
    for (int j = 0; b && j < column_count; j++)
        for (int i = 0; i < row_count; i++) {
            const double complex z =
                a[transform >= TRANSFORM_TRANSPOSE ? get_matrix_offset(j, i, row_count)
                                                   : get_matrix_offset(i, j, row_count)];
            b[get_matrix_offset(i, j, row_count)] = transform == TRANSFORM_TRANSPOSE ? z : conj(z);
        }
    return b ? b : a;
}

// Returns NaN if allocation fails, so that every comparison with the result is false.
static FitStatistics compute_fit(const InputData *data, Convention convention)
{
    const int row_count = get_row_count(data);
    const size_t size = get_matrix_offset(0, data->pilot_count, row_count);
    Arena arena = {0};
    const double complex *h =
        transform_matrix(&arena, data->channel, data->antenna_count,
                         data->user_count * data->subcarrier_count, convention.h);
    const double complex *p =
        transform_matrix(&arena, data->p, data->user_count, data->pilot_count, convention.p);
    const double complex *w =
        data->w ? transform_matrix(&arena, data->w, data->antenna_count, row_count, convention.phi)
                : nullptr;
    double complex *combined =
        ARENA_NEW(&arena, double complex, get_matrix_offset(0, data->user_count, row_count));
    double complex *x = ARENA_NEW(&arena, double complex, size);
    FitStatistics fit =
        arena.failed
            ? (FitStatistics){NAN, NAN, NAN}
            : (FitStatistics){compute_norm_squared(count_samples(data), data->received), 0, 0};
    for (int s = 0; !arena.failed && s < data->subcarrier_count; s++) {
        const double complex *y =
            data->received + get_matrix_offset(0, s * data->pilot_count, row_count);
        for (int k = 0; k < data->user_count; k++) {
            const double complex *user_channel =
                h + get_matrix_offset(0, k * data->subcarrier_count + s, data->antenna_count);
            if (w)
                matrix_multiply_vector(data->antenna_count, row_count, w, OP_ADJOINT, user_channel,
                                       combined + get_matrix_offset(0, k, row_count));
            else
                memcpy(combined + get_matrix_offset(0, k, row_count), user_channel,
                       (size_t)row_count * sizeof *user_channel);
        }
        matrix_multiply(row_count, data->pilot_count, data->user_count, combined, p, OP_NONE, x);
        fit.x_energy += compute_norm_squared(size, x);
        for (size_t i = 0; i < size; i++)
            fit.inner_product += conj(x[i]) * y[i];
    }
    arena_free(arena);
    return fit;
}

static double get_declared_gain(const InputData *data)
{
    return data->rho > 0 ? sqrt(data->rho) : 1;
}

// Returns whether the least-squares gain, which noise does not bias, differs from the declared gain
// by more than 10%.
static bool has_gain_mismatch(const InputData *data, FitStatistics fit)
{
    return cabs(fit.inner_product / fit.x_energy / get_declared_gain(data) - 1) > 0.1;
}

// Among conventions that fit equally well, as for a real P, returns the first, which has the fewest
// transforms.
static Convention find_best_convention(const InputData *data, double baseline)
{
    const int phi_transform_count = !data->w ? 1
                                    : data->measurement_count == data->antenna_count
                                        ? TRANSFORM_COUNT
                                        : TRANSFORM_TRANSPOSE;
    const int p_transform_count =
        data->user_count == data->pilot_count ? TRANSFORM_COUNT : TRANSFORM_TRANSPOSE;
    Convention best = {0};
    for (int i = 1; i < phi_transform_count * p_transform_count * 2; i++) {
        const Convention other = {(MatrixTransform)(i / phi_transform_count / p_transform_count),
                                  (MatrixTransform)(i / phi_transform_count % p_transform_count),
                                  (MatrixTransform)(i % phi_transform_count)};
        const FitStatistics fit = compute_fit(data, other);
        if (is_significant(data, baseline, compute_min_residual_energy(fit)) &&
            baseline - compute_min_residual_energy(fit) >
                0.1 * (fit.y_energy - compute_min_residual_energy(fit))) {
            baseline = compute_min_residual_energy(fit);
            best = other;
        }
    }
    return best;
}

// Reports the transforms of `convention`, with a --variable flag that adds them to the existing
// assignments.
static void report_convention(const InputReader *reader, const char *reference_name,
                              Convention convention)
{
    static const char *const forms[TRANSFORM_COUNT][2] = {
        {"", ""}, {"conj(", ")"}, {"", ".'"}, {"", "'"}};
    const bool is_adjoint =
        convention.phi != TRANSFORM_NONE && reader->input->untransposed_combiner_flag.text[0];
    const struct {
        const char *name, *source;
        MatrixTransform transform;
        bool differs;
    } parts[] = {
        {"H", "H", convention.h, convention.h != TRANSFORM_NONE},
        {"P", "P", convention.p, convention.p != TRANSFORM_NONE},
        {is_adjoint ? "Phi" : reader->combiner_name, reader->combiner_name,
         is_adjoint ? (MatrixTransform)(TRANSFORM_ADJOINT - convention.phi) : convention.phi,
         convention.phi != TRANSFORM_NONE}};
    SelectorText list = reader->assignments;
    char description[128] = "";
    for (int i = 0; i < COUNT_OF(parts); i++) {
        const char *const *form = forms[parts[i].transform];
        if (!parts[i].differs)
            continue;
        LABEL_APPEND(description, "%s%s = %s%s%s", description[0] ? " and " : "", parts[i].name,
                     form[0], parts[i].source, form[1]);
        append_assignment(&list, reader, parts[i].name, form[0], parts[i].source, form[1]);
    }
    LABEL_FORMAT(reader->input->convention_error,
                 "%s is inconsistent with %s, but consistent with %s. Pass %s",
                 reader->received_name, reference_name, description,
                 format_variable_flag(reader->selection, &list).text);
}

// Returns the energy of Y outside the row space of P after `transform`, or NaN on failure.
static double compute_energy_outside_pilots(const InputData *data, MatrixTransform transform)
{
    const int row_count = get_row_count(data);
    const int user_count = data->user_count;
    Arena arena = {0};
    const double complex *p =
        transform_matrix(&arena, data->p, user_count, data->pilot_count, transform);
    double complex *gram =
        ARENA_NEW(&arena, double complex, get_matrix_offset(0, user_count, user_count));
    double complex *matched =
        ARENA_NEW(&arena, double complex,
                  get_matrix_offset(0, row_count * data->subcarrier_count, user_count)); // P·Yᴴ
    double complex *solved = ARENA_NEW(&arena, double complex, user_count);
    const double total_energy = compute_norm_squared(count_samples(data), data->received);
    double projected_energy = 0;
    if (!arena.failed) {
        matrix_multiply(user_count, user_count, data->pilot_count, p, p, OP_ADJOINT, gram);
        for (int s = 0; s < data->subcarrier_count; s++)
            matrix_multiply(user_count, row_count, data->pilot_count, p,
                            data->received + get_matrix_offset(0, s * data->pilot_count, row_count),
                            OP_ADJOINT, matched + get_matrix_offset(0, s * row_count, user_count));
    }
    const bool is_factorised = !arena.failed && cholesky_factor_complex(user_count, gram);
    for (int m = 0; is_factorised && m < row_count * data->subcarrier_count;
         m++, matched += user_count) {
        memcpy(solved, matched, (size_t)user_count * sizeof *solved);
        cholesky_solve_complex(user_count, gram, solved);
        for (int k = 0; k < user_count; k++)
            projected_energy += creal(conj(matched[k]) * solved[k]);
    }
    arena_free(arena);
    return is_factorised ? fmax(total_energy - projected_energy, 1e-12 * total_energy) : NAN;
}

// Without H, only the row space of P can be tested. Other cells may transmit conj(P), so a mismatch
// requires that conj(P) reduces the residual energy by over 20% of the energy that conj(P)
// explains.
static void check_pilots(const InputReader *reader)
{
    const InputData *data = reader->data;
    if (data->pilot_count <= data->user_count)
        return;
    const double row_count = (double)get_row_count(data) * data->subcarrier_count;
    const double residual_energy = compute_energy_outside_pilots(data, TRANSFORM_NONE);
    const double conjugate_residual_energy =
        compute_energy_outside_pilots(data, TRANSFORM_CONJUGATE);
    const double explained =
        compute_norm_squared(count_samples(data), data->received) - conjugate_residual_energy;
    const double threshold = significance_threshold + 6 * sqrt(2 * row_count * data->user_count);
    if (row_count * (data->pilot_count - data->user_count) *
                log(residual_energy / conjugate_residual_energy) >
            threshold &&
        residual_energy - conjugate_residual_energy > 0.2 * explained)
        report_convention(reader, "P", (Convention){.p = TRANSFORM_CONJUGATE});
}

static void report_gain_mismatch(const InputReader *reader, FitStatistics fit)
{
    const InputData *data = reader->data;
    const double complex gain = fit.inner_product / fit.x_energy / get_declared_gain(data);
    char *text = reader->input->convention_error;
    const size_t size = sizeof reader->input->convention_error;
    label_format(
        text, size, "%s is inconsistent with H, which explains %.0f%% of the received energy",
        reader->received_name, 100 * (1 - compute_min_residual_energy(fit) / fit.y_energy));
    if (is_significant(data, fit.y_energy, compute_min_residual_energy(fit)))
        label_append(text, size, ", with a gain of %s and a phase of %.0f degrees",
                     number_format_rounded(cabs(gain), 3).text, round(carg(gain) * 180 / PI) + 0.0);
    label_append(text, size, ". Pass %s to ignore H", format_extended_flag(reader, "H=[]").text);
    if (data->w)
        label_append(text, size, "; add %s=[] to ignore the combiner", reader->combiner_name);
    if (data->rho > 0)
        label_append(text, size, "; add rho=[] to ignore rho");
}

void check_received_signal(const InputReader *reader)
{
    const InputData *data = reader->data;
    if (!data->channel) {
        check_pilots(reader);
        return;
    }
    const FitStatistics fit = compute_fit(data, (Convention){0});
    if (!has_gain_mismatch(data, fit))
        return;
    const Convention best_convention = find_best_convention(data, compute_min_residual_energy(fit));
    if (best_convention.h || best_convention.p || best_convention.phi)
        report_convention(reader, "H", best_convention);
    else if (is_significant(data, compute_residual_energy(fit, get_declared_gain(data)),
                            compute_min_residual_energy(fit)))
        report_gain_mismatch(reader, fit);
}
