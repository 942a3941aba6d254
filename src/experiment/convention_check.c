// Compares sparse fits of an input under the assumed convention and under alternatives.
#include "dlista/experiment/convention_check.h"

#include "dlista/model/path_refinement.h"

constexpr int MAX_CHECKED_USERS = 4;
constexpr int MIN_WAVEFRONTS = 2;
constexpr int MAX_WAVEFRONTS = 8;
constexpr int EXTRA_WAVEFRONTS = 2;
constexpr int ROWS_PER_WAVEFRONT = 6;
constexpr int MAX_CHECKED_ENTRIES = 4096;
static const double min_improvement = 0.03; // fraction of the channel's energy

typedef struct {
    const SceneSource *source;
    PathFitProblem fit;           // fit under the assumed convention
    double noise_fraction;        // noise energy / total energy
    double max_residual_fraction; // maximum residual / signal energy of a reported convention
    char message[1024];
} ConventionCheck;

// Uses each user's strongest subcarrier, from the noise-free H if the input has it.
static ConventionCheck create_check(const SceneSource *source, const Combiner *identity,
                                    Arena *arena)
{
    const Scene *scene = source->scene;
    const Observation *data = &scene->data;
    const SplitMatrix *signal = scene->has_channel ? &scene->channel : &data->z;
    const int user_count = clamp_int(MAX_CHECKED_ENTRIES / data->antenna_count, 1,
                                     min_int(data->user_count, MAX_CHECKED_USERS));
    ConventionCheck check = {.source = source,
                             .max_residual_fraction = 0.5,
                             .fit = {&data->geometry->array,
                                     scene->has_channel ? identity : &data->geometry->combiner,
                                     split_matrix_create(arena, signal->row_count, user_count),
                                     scene->paths_per_user, 1}};
    for (int k = 0; !arena->failed && k < user_count; k++) {
        const SplitMatrix subcarriers = observation_slice_user(data, signal, k);
        const SplitMatrix strongest = find_strongest_column(&subcarriers);
        const SplitMatrix user_column = split_matrix_slice(&check.fit.combined, k, 1);
        split_matrix_copy(&user_column, &strongest);
        if (!scene->has_channel)
            check.noise_fraction += fmin(1, data->ls_noise[k] * user_column.row_count /
                                                split_matrix_compute_energy(&user_column)) /
                                    user_count;
    }
    return check;
}

// The alternative must halve the residual above the noise, and reduce the residual by more than the
// random variation from fitting noise.
static bool is_significantly_better(const ConventionCheck *check, double residual,
                                    double alternative_residual)
{
    const double entry_count =
        (double)check->fit.combined.row_count * check->fit.combined.column_count;
    const double significance_threshold =
        15 + 7 * sqrt(check->fit.path_count * check->fit.combined.column_count);
    const double noise = fmin(check->noise_fraction, alternative_residual);
    return residual - alternative_residual > min_improvement * (1 - noise) &&
           residual - noise > 2 * (alternative_residual - noise) &&
           alternative_residual - noise < check->max_residual_fraction * (1 - noise) &&
           entry_count * log(residual / alternative_residual) > significance_threshold;
}

static void report_phase_sign(ConventionCheck *check, const char *evidence)
{
    LABEL_FORMAT(
        check->message,
        "the phase uses the other sign convention, exp(+jkr), since the conjugate fits %s. Pass %s",
        evidence, check->source->input->conjugate_flag.text);
}

static double compute_true_path_residual(const ConventionCheck *check, CoordinateVector signs)
{
    Location locations[MAX_CHECKED_USERS * MAX_PATHS];
    const Scene *scene = check->source->scene;
    for (int i = 0; i < check->fit.combined.column_count * check->fit.path_count; i++) {
        // For a user with fewer than L paths, the last path is repeated.
        const int user = i / check->fit.path_count;
        const int path = min_int(scene->first_path[user] + i % check->fit.path_count,
                                 scene->first_path[user + 1] - 1);
        for (int c = 0; c < MAX_COORDINATES; c++)
            locations[i].coordinates[c] =
                signs.components[c] * scene->paths[path].location.coordinates[c];
    }
    return path_fit_compute_residual(&check->fit, locations);
}

// Returns true if the true paths confirm or refute the assumed convention.
static bool check_true_paths(ConventionCheck *check)
{
    const double residual =
        compute_true_path_residual(check, (CoordinateVector){.components = {1, 1, 1}});
    if (residual - check->noise_fraction < min_improvement * (1 - check->noise_fraction))
        return true;
    const double conjugate =
        compute_true_path_residual(check, (CoordinateVector){.components = {-1, -1, -1}});
    const double mirrored =
        compute_true_path_residual(check, (CoordinateVector){.components = {-1, 1, -1}});
    if (is_significantly_better(check, fmin(residual, conjugate), mirrored))
        LABEL_FORMAT(
            check->message,
            "the true paths fit only with the other sign of their direction cosines. Pass %s",
            check->source->input->mirror_flag.text);
    else if (is_significantly_better(check, residual, conjugate))
        report_phase_sign(check, "the true paths");
    return check->message[0];
}

static double compute_fit_residual(PathFitProblem fit)
{
    Location locations[MAX_CHECKED_USERS * (MAX_WAVEFRONTS + EXTRA_WAVEFRONTS)] = {0};
    return path_fit_find_locations(&fit, locations);
}

// A few wavefronts can fit a cluster of plane waves better in one convention by chance. So the
// alternative must also outperform a fit with more wavefronts in the assumed convention. The
// required residual ratio is lower with more users, or if the difference is a large fraction of the
// energy.
static bool is_decisively_better(const ConventionCheck *check, double residual,
                                 double alternative_residual)
{
    if (!is_significantly_better(check, residual, alternative_residual))
        return false;
    PathFitProblem larger = check->fit;
    larger.path_count += EXTRA_WAVEFRONTS;
    const int user_count = larger.combined.column_count;
    const double noise = fmin(check->noise_fraction, alternative_residual);
    const double uncertainty =
        PATH_FIT_TOLERANCE + noise / sqrt(larger.combined.row_count * user_count);
    const double ratio =
        (compute_fit_residual(larger) - noise) / (alternative_residual - noise + uncertainty);
    return ratio > (user_count > 1 && residual - alternative_residual > 0.25
                        ? 1.5
                        : fmax(3, pow(30, 1.0 / user_count)));
}

// The search can end in a local minimum, so the assumed convention is also refined from the
// conjugate fit's locations.
static void check_phase_sign(ConventionCheck *check, double residual)
{
    Location locations[MAX_CHECKED_USERS * MAX_WAVEFRONTS] = {0};
    PathFitProblem conjugate = check->fit;
    conjugate.sign = -1;
    const double alternative_residual = path_fit_find_locations(&conjugate, locations);
    if (is_significantly_better(check, residual, alternative_residual) &&
        is_decisively_better(check, path_fit_refine_locations(&check->fit, locations),
                             alternative_residual))
        report_phase_sign(check, "spherical waves with a lower residual");
}

static void check_antenna_order(ConventionCheck *check, double residual)
{
    AntennaArray transposed = *check->fit.array;
    PathFitProblem fit = check->fit;
    ArrayShapeSpec shape;
    Error unused;
    Arena arena = {0};
    AntennaPosition *positions = ARENA_NEW(&arena, AntennaPosition, transposed.antenna_count);
    if (positions && layout_parse_shape(check->source->settings.array, &shape, &unused) &&
        shape.kind == LAYOUT_RECTANGLE && shape.column_count != shape.row_count &&
        transposed.planar) {
        layout_generate_positions(
            (ArrayShapeSpec){LAYOUT_RECTANGLE, shape.row_count, shape.column_count},
            transposed.antenna_count, transposed.spacing, positions);
        transposed.positions = positions;
        transposed = array_apply_defaults(transposed);
        fit.array = &transposed;
        if (is_decisively_better(check, residual, compute_fit_residual(fit)))
            LABEL_FORMAT(check->message,
                         "the antennas are in column-major order, since %dx%d has a lower fit "
                         "residual than %dx%d. Pass --array %dx%d",
                         shape.row_count, shape.column_count, shape.column_count, shape.row_count,
                         shape.row_count, shape.column_count);
    }
    arena_free(arena);
}

static void check_square_combiner(ConventionCheck *check, double residual)
{
    const VariableFlag *flag = &check->source->input->untransposed_combiner_flag;
    Combiner adjoint = *check->fit.combiner;
    PathFitProblem fit = check->fit;
    adjoint.w = fit.combiner->phi;
    adjoint.phi = fit.combiner->w;
    fit.combiner = &adjoint;
    if (adjoint.present && flag->text[0] &&
        is_decisively_better(check, residual, compute_fit_residual(fit)))
        LABEL_FORMAT(check->message, "the channel is significantly sparser with Phi = W. Pass %s",
                     flag->text);
}

static void check_alternatives(ConventionCheck *check, int wavefront_count)
{
    static void (*const checks[])(ConventionCheck *, double) = {
        check_antenna_order, check_square_combiner, check_phase_sign};
    check->fit.path_count = wavefront_count;
    const double residual = compute_fit_residual(check->fit);
    for (int i = 0; i < COUNT_OF(checks) && residual > min_improvement && !check->message[0]; i++)
        checks[i](check, residual);
}

// Selects the convention in which the data has a sparse wavefront fit, if one exists. A single
// wavefront can approximate two plane waves with either sign of curvature, and a large wavefront
// count overfits in any convention.
static void check_sparsity(ConventionCheck *check)
{
    const int max_count = min_int(clamp_int(check->fit.path_count, MIN_WAVEFRONTS, MAX_WAVEFRONTS),
                                  check->fit.combined.row_count / ROWS_PER_WAVEFRONT);
    if (max_count >= MIN_WAVEFRONTS)
        check_alternatives(check, max_count);
    check->max_residual_fraction =
        min_improvement; // a fit with fewer than L wavefronts must be nearly exact
    if (max_count > MIN_WAVEFRONTS && !check->message[0] && !check->source->scene->path_count_known)
        check_alternatives(check, MIN_WAVEFRONTS);
}

// Detects a spacing in metres or positions in millimetres, which scale the spacing by orders of
// magnitude.
static void check_spacing(ConventionCheck *check)
{
    const SceneSource *source = check->source;
    const AntennaArray *array = check->fit.array;
    if (source->settings.spacing > 0 || source->array_file ||
        (array->spacing >= 0.1 && array->spacing <= 10))
        return;
    LABEL_FORMAT(
        check->message,
        "the antennas are %s wavelengths apart; spacing must be in wavelengths, and positions "
        "in metres. Pass --array and --spacing",
        number_format_rounded(array->spacing, 3).text);
}

bool check_conventions(const SceneSource *source, Error *error)
{
    const Input *input = source->input;
    if (input->is_convention_confirmed)
        return true;
    const Combiner identity = {.kernels = source->scene->data.geometry->kernels};
    Arena arena = {0};
    ConventionCheck check = create_check(source, &identity, &arena);
    const bool has_memory = !arena.failed;
    LABEL_COPY(check.message, input->convention_error);
    if (!check.message[0])
        check_spacing(&check);
    if (has_memory && !check.message[0] &&
        (source->scene->path_count == 0 || !check_true_paths(&check)))
        check_sparsity(&check);
    arena_free(arena);
    if (check.message[0])
        return FAIL(error, "%s, or %s to use the file unchanged", check.message,
                    input->confirmation_flag.text);
    return has_memory || FAIL_MEMORY(error);
}
