// Combines flags and input files into a geometry and a scene, and validates them.
#include "dlista/experiment/scene_source.h"

#include "dlista/experiment/convention_check.h"
#include "dlista/experiment/path_fit.h"
#include "dlista/methods/common/defaults.h"
#include "dlista/model/crb.h"
#include "dlista/util/platform.h"

#include <string.h>

static int select_first_nonzero(int a, int b, int c) { return a ? a : b ? b : c; }
static double select_first_positive(double a, double b) { return a > 0 ? a : b; }

static const InputData *get_input_data(const SceneSource *source)
{
    static const InputData empty_data;
    return source->input ? &source->input->data : &empty_data;
}

bool source_is_recorded(const SceneSource *source)
{
    return get_input_data(source)->received != nullptr;
}

int source_get_trial_count(const SceneSource *source)
{
    return source->first_input ? source->first_input->trial_count : 1;
}

static bool is_same_input(const SceneSettings *a, const SceneSettings *b)
{
    return string_equals(a->input, b->input) && string_equals(a->variable, b->variable) &&
           string_equals(a->axes, b->axes) && a->subcarrier_count == b->subcarrier_count;
}

static ArrayShapeSpec get_array_shape(const SceneSettings *settings)
{
    ArrayShapeSpec shape;
    Error unused;
    return layout_parse_shape(settings->array, &shape, &unused)
               ? shape
               : (ArrayShapeSpec){LAYOUT_LINE, 0, 0};
}

int scene_settings_get_antenna_count(const SceneSettings *settings)
{
    const ArrayShapeSpec shape = get_array_shape(settings);
    return select_first_nonzero(shape.column_count * shape.row_count, settings->antenna_count,
                                DEFAULT_ANTENNAS);
}

int scene_settings_get_user_count(const SceneSettings *settings)
{
    return settings->user_count ? settings->user_count : DEFAULT_USERS;
}

int scene_settings_get_path_count(const SceneSettings *settings)
{
    return settings->path_count ? settings->path_count : DEFAULT_PATHS;
}

InitialDictionaryConfig scene_settings_get_initial_config(const SceneSettings *settings,
                                                          const AntennaArray *array)
{
    return (InitialDictionaryConfig){
        settings->initialization,
        settings->atom_count ? settings->atom_count : array_get_default_atom_count(array),
        settings->initialization == INITIALIZATION_RANDOM ? settings->seed : 0};
}

GridConfig scene_settings_get_grid_config(const SceneSettings *settings)
{
    return (GridConfig){settings->grid_angle_count,
                        select_first_positive(settings->grid_beta, DEFAULT_GRID_BETA)};
}

bool scene_settings_has_files(const SceneSettings *settings)
{
    return settings->input[0] || get_array_shape(settings).kind == LAYOUT_FILE;
}

// --array takes precedence over the positions in the input.
static const ArrayLayout *get_explicit_layout(const SceneSource *source)
{
    const ArrayLayout *layout =
        source->array_file ? &source->array_file->data.layout : &get_input_data(source)->layout;
    return layout->positions && (source->array_file || !source->settings.array[0]) ? layout
                                                                                   : nullptr;
}

[[nodiscard]] static bool set_antenna_positions(const SceneSource *source, AntennaArray *array,
                                                Arena *arena, Error *error)
{
    const SceneSettings *flags = &source->settings;
    const ArrayShapeSpec shape = get_array_shape(flags);
    const ArrayLayout *layout = get_explicit_layout(source);
    const int layout_count = layout ? layout->antenna_count : shape.column_count * shape.row_count;
    const int requested_count = get_input_data(source)->antenna_count
                                    ? get_input_data(source)->antenna_count
                                    : flags->antenna_count;
    array->antenna_count = select_first_nonzero(layout_count, requested_count, DEFAULT_ANTENNAS);
    if (source->input && source->input->layout_error[0] && !flags->array[0])
        return FAIL(error, "%s: %s", flags->input, source->input->layout_error);
    if (requested_count && requested_count != array->antenna_count)
        return FAIL_USAGE(error, "--array %s has %d antennas, but %s %d", flags->array,
                          layout_count,
                          get_input_data(source)->antenna_count ? "the input has" : "--antennas is",
                          requested_count);
    if (shape.kind == LAYOUT_MODULES && array->antenna_count % shape.column_count != 0)
        return FAIL_USAGE(error, "--array %s: %d antennas cannot be divided into %d equal modules",
                          flags->array, array->antenna_count, shape.column_count);
    if (layout && array->wavelength == 0)
        return FAIL_USAGE(error,
                          "antenna positions in metres require a wavelength; specify --frequency");
    if (layout && flags->spacing > 0)
        return FAIL_USAGE(error, "--spacing %g cannot be used with explicit antenna positions",
                          flags->spacing);
    if (layout && !layout_check_planarity(layout, array->wavelength, error))
        return FAIL_WITHIN(error, "%s", source->array_file ? flags->array : flags->input);
    if (!layout && shape.kind == LAYOUT_LINE)
        return true;

    AntennaPosition *positions = ARENA_NEW(arena, AntennaPosition, array->antenna_count);
    if (!positions)
        return FAIL_MEMORY(error);
    if (!layout)
        layout_generate_positions(shape, array->antenna_count, array->spacing, positions);
    // True paths with a ψ coordinate imply a planar array, even if the layout is nearly collinear.
    const bool line = layout && layout_is_nearly_linear(layout, array->wavelength) &&
                      !get_input_data(source)->locations_have_up;
    for (int m = 0; layout && m < array->antenna_count; m++) {
        const AntennaPosition position = line ? layout->line_positions[m] : layout->positions[m];
        positions[m] =
            (AntennaPosition){position.x / array->wavelength, position.z / array->wavelength};
    }
    const double uniform_spacing = layout_get_uniform_spacing(positions, array->antenna_count);
    array->positions = uniform_spacing > 0 ? nullptr : positions;
    array->spacing = uniform_spacing > 0 && fabs(uniform_spacing / array->spacing - 1) > 1e-12
                         ? uniform_spacing
                         : array->spacing;
    return true;
}

// A default r_min is halved, and a default r_max doubled, until the range covers the true paths of
// all trials; the limits thus do not expose the range of any path. Without true paths the default
// r_max is ∞, because the channel may be in the far field.
static void widen_default_range(AntennaArray *array, const AntennaArray *given, const Input *first)
{
    while (given->r_min == 0 && array->r_min > first->min_path_range)
        array->r_min /= 2;
    while (given->r_max == 0 && array->r_max < first->max_path_range)
        array->r_max *= 2;
    if (given->r_max == 0 && !first->data.locations)
        array->r_max = INFINITY;
}

[[nodiscard]] static bool build_array(const SceneSource *source, AntennaArray *array, Arena *arena,
                                      Error *error)
{
    const SceneSettings *flags = &source->settings;
    const InputData *file = get_input_data(source);
    const double r_max = select_first_positive(flags->r_max, file->r_max);
    *array = (AntennaArray){
        .wavelength = flags->frequency > 0
                          ? SPEED_OF_LIGHT / flags->frequency
                          : select_first_positive(
                                file->wavelength,
                                source->array_file ? source->array_file->data.wavelength : 0),
        .spacing = select_first_positive(flags->spacing, select_first_positive(file->spacing, 0.5)),
        .r_min = select_first_positive(flags->r_min, file->r_min),
        .r_max = r_max,
        .range_assumed =
            source->input && (r_max == 0 || (file->range_assumed && flags->r_max == 0)),
    };
    if (!set_antenna_positions(source, array, arena, error))
        return false;
    const AntennaArray given = *array;
    *array = array_apply_defaults(given);
    if (source->first_input)
        widen_default_range(array, &given, source->first_input);
    return !array->positions ||
           (array->aperture < 1e6 && array_get_default_atom_count(array) <= 4 * MAX_ANTENNAS) ||
           flags->atom_count > 0 ||
           FAIL_USAGE(
               error,
               "the array is %s wavelengths across, which requires %d atoms; %sspecify --atoms",
               number_format_rounded(array->aperture, 3).text, array_get_default_atom_count(array),
               get_explicit_layout(source) ? "check that the antenna positions are in metres, or "
                                           : "use fewer antennas, or ");
}

static CombinerConfig get_combiner_config(const SceneSource *source)
{
    const InputData *file = get_input_data(source);
    return file->w ? (CombinerConfig){file->measurement_count, file->w, 0}
                   : (CombinerConfig){source->settings.measurement_count, nullptr,
                                      source->settings.seed};
}

static SceneConfig get_scene_config(const SceneSource *source, int trial)
{
    const SceneSettings *flags = &source->settings;
    const InputData *file = get_input_data(source);
    return (SceneConfig){
        .seed = {flags->seed, trial},
        .user_count = select_first_nonzero(file->user_count, flags->user_count, DEFAULT_USERS),
        .path_count = select_first_nonzero(
            file->path_count_assumed ? flags->path_count : file->path_count,
            select_first_nonzero(flags->path_count, file->path_count, 0), DEFAULT_PATHS),
        .pilot_count = select_first_nonzero(file->pilot_count, flags->pilot_count,
                                            max_int(DEFAULT_PILOTS, file->user_count)),
        .subcarrier_count =
            select_first_nonzero(file->subcarrier_count, flags->subcarrier_count, 1),
        .snr = flags->snr,
        .distance = flags->distance,
        .noise = flags->noise,
        .overrides = flags->path_overrides,
        .override_count = flags->path_override_count,
        .input_data = source->input ? file : nullptr,
    };
}

[[nodiscard]] static bool check_flag_matches_file(const char *flag_name, int flag, int file,
                                                  Error *error)
{
    return !flag || !file || flag == file ||
           FAIL_USAGE(error, "--%s is %d, but the input file has %d", flag_name, flag, file);
}

[[nodiscard]] static bool check_settings(const SceneSource *source, const AntennaArray *array,
                                         Error *error)
{
    const SceneSettings *flags = &source->settings;
    const InputData *file = get_input_data(source);
    const SceneConfig config = get_scene_config(source, 0);
    if (!source->input && (flags->variable[0] || flags->axes[0]))
        return FAIL_USAGE(error, "--%s selects data from a file, and requires --input",
                          flags->variable[0] ? "variable" : "axes");
    if (file->received && source_get_trial_count(source) > 1 &&
        flags->trial >= source_get_trial_count(source))
        return FAIL_USAGE(error, "--trial must be from 0 to %d, for the %d recordings",
                          source_get_trial_count(source) - 1, source_get_trial_count(source));
    if (!file->received && flags->noise > 0)
        return FAIL_USAGE(error, "--noise requires a recorded Y; for simulated noise use --snr");
    if (!file->p && config.pilot_count < config.user_count)
        return FAIL_USAGE(error, "--pilots must be from %d (the number of --users) to %d, not %d",
                          config.user_count, MAX_PILOTS, config.pilot_count);
    if (flags->measurement_count && file->received && !file->w)
        return FAIL_USAGE(error, "--measurements simulates a combiner, but Y is recorded; save the "
                                 "actual combiner as W in the same file");
    if (flags->measurement_count > array->antenna_count)
        return FAIL_USAGE(error, "--measurements must be from 1 to the %d antennas, not %d",
                          array->antenna_count, flags->measurement_count);
    if (file->locations && array->planar != file->locations_have_up)
        return FAIL(error,
                    array->planar
                        ? "path_up is missing, and the true paths of a planar array require path_up"
                        : "path_up is present, but the array is linear");
    if (array->r_min >= array->r_max)
        return FAIL_USAGE(error, "--r-min (%g m) must be below --r-max (%g m)", array->r_min,
                          array->r_max);
    return check_flag_matches_file("antennas", flags->antenna_count, file->antenna_count, error) &&
           check_flag_matches_file("measurements", flags->measurement_count,
                                   file->measurement_count, error) &&
           check_flag_matches_file("subcarriers", flags->subcarrier_count, file->subcarrier_count,
                                   error) &&
           check_flag_matches_file("users", flags->user_count, file->user_count, error) &&
           check_flag_matches_file("pilots", flags->pilot_count, file->pilot_count, error) &&
           (check_memory(16.0 *
                             ((2.0 * config.pilot_count + 6.0 * config.user_count) *
                                  config.subcarrier_count +
                              3.0 * flags->measurement_count) *
                             array->antenna_count,
                         error) ||
            FAIL_WITHIN(error, "the scene"));
}

[[nodiscard]] static bool read_files(SceneSource *source, const SceneSource *old, Error *error)
{
    const SceneSettings *flags = &source->settings;
    ArrayShapeSpec shape;
    if (!layout_parse_shape(flags->array, &shape, error))
        return false;
    if (shape.kind == LAYOUT_FILE)
        source->array_file = old->array_file && string_equals(flags->array, old->settings.array)
                                 ? input_ref(old->array_file)
                                 : input_read_positions(flags->array, error);
    if (shape.kind == LAYOUT_FILE && !source->array_file)
        return false;
    if (!flags->input[0])
        return true;
    const bool is_cached = old->first_input && is_same_input(flags, &old->settings);
    const InputRequest request = {flags->input, flags->variable, flags->axes,
                                  flags->subcarrier_count};
    source->first_input = is_cached ? input_ref(old->first_input) : input_read(&request, error);
    if (source->first_input)
        source->input = is_cached && flags->trial == old->settings.trial
                            ? input_ref(old->input)
                            : input_read_trial(source->first_input, flags->trial, error);
    if (!source->input)
        return false;
    return !source->input->orientation_error[0] || flags->user_count ||
           get_input_data(source)->locations ||
           FAIL(error, "%s: %s", source->input->path, source->input->orientation_error);
}

[[nodiscard]] static Geometry *acquire_geometry(const SceneSource *source, Geometry *cached,
                                                Error *error)
{
    const SceneSettings *flags = &source->settings;
    const CombinerConfig combiner = get_combiner_config(source);
    Arena arena = {0};
    AntennaArray array;
    Geometry *geometry = nullptr;
    if (build_array(source, &array, &arena, error) && check_settings(source, &array, error)) {
        const InitialDictionaryConfig start = scene_settings_get_initial_config(flags, &array);
        const GridConfig grid = scene_settings_get_grid_config(flags);
        geometry = geometry_matches_config(cached, &array, &combiner, &start, grid)
                       ? geometry_ref(cached)
                       : geometry_create(&array, &combiner, &start, grid, kernels_select_best());
        if (!geometry)
            (void)FAIL_MEMORY(error);
    }
    arena_free(arena);
    if (!geometry || !geometry->combiner.present || geometry->combiner.factor)
        return geometry;
    geometry_unref(geometry);
    (void)FAIL(error,
               "the combiner's %d measurements are not linearly independent; remove the redundant "
               "columns of W",
               combiner.measurement_count);
    return nullptr;
}

[[nodiscard]] static bool build_scene(SceneSource *source, const SceneSource *old, Error *error)
{
    Geometry *geometry =
        read_files(source, old, error)
            ? acquire_geometry(source, old->scene ? old->scene->data.geometry : nullptr, error)
            : nullptr;
    if (!geometry)
        return false;
    const SceneConfig config = get_scene_config(source, source->settings.trial);
    Scene *scene = source->scene = scene_create(geometry, &config, error);
    geometry_unref(geometry);
    if (!scene)
        return source->input && FAIL_WITHIN(error, "%s", source->input->path);
    source->defaults =
        (DefaultHyperparameters){defaults_compute_alpha(&scene->data, config.path_count), nan("")};
    return true;
}

// Checks the conventions and fits L paths, unless `old` has the results for the same data.
[[nodiscard]] static bool analyse_input(const SceneSource *source, const SceneSource *old,
                                        bool needs_fit, Error *error)
{
    Scene *scene = source->scene;
    const bool is_cached =
        source->input == old->input && scene->paths_per_user == old->scene->paths_per_user &&
        array_is_equal(&scene->data.geometry->array, &old->scene->data.geometry->array);
    if (!is_cached && !check_conventions(source, error)) {
        if (source_get_trial_count(source) == 1)
            return FAIL_WITHIN(error, "%s", source->input->path);
        LABEL_APPEND(error->text,
                     ". A flag applies to all %d trials, so trials that differ in convention must "
                     "be converted or run separately",
                     source_get_trial_count(source));
        return FAIL_WITHIN(error, "%s, trial %d", source->input->path,
                           source->settings.trial % source_get_trial_count(source));
    }
    if (needs_fit && scene->path_count == 0)
        scene->unexplained_fraction = is_cached && !isnan(old->scene->unexplained_fraction)
                                          ? old->scene->unexplained_fraction
                                          : fit_paths(scene);
    return true;
}

bool source_apply_settings(SceneSource *source, const SceneSettings *settings, Error *error)
{
    if (source->scene && scene_settings_are_equal(&source->settings, settings))
        return true;
    SceneSource next = {.settings = *settings};
    const bool built = build_scene(&next, source, error) &&
                       (!next.input || analyse_input(&next, source, true, error));
    if (built)
        next.scene->nmse_bound = next.scene->has_channel ? crb_compute_channel_error(next.scene) /
                                                               next.scene->channel_energy
                                                         : nan("");
    source_unref(built ? source : &next);
    if (built)
        *source = next;
    return built;
}

// If the atoms do not fit in memory, DL-ISTA fails its cost check, so μ is unused.
void source_compute_default_mu(SceneSource *source)
{
    const Observation *data = &source->scene->data;
    Error unused;
    const bool fits = check_memory(
        16.0 * data->antenna_count * data->geometry->initial_config.atom_count, &unused);
    source->defaults.mu = fits ? fmax(defaults_compute_mu(data), 0) : 0;
}

SceneSource source_ref(const SceneSource *source)
{
    input_ref(source->first_input);
    input_ref(source->input);
    input_ref(source->array_file);
    if (source->scene)
        scene_ref(source->scene);
    return *source;
}

void source_unref(SceneSource *source)
{
    scene_unref(source->scene);
    input_unref(source->first_input);
    input_unref(source->input);
    input_unref(source->array_file);
    *source = (SceneSource){0};
}

// The default μ depends only on the atoms and the pilots.
static bool has_same_mu(const Observation *a, const Observation *b)
{
    return a->geometry == b->geometry &&
           memcmp(a->p, b->p, get_matrix_offset(0, a->pilot_count, a->user_count) * sizeof *a->p) ==
               0;
}

bool source_check_trial(const SceneSource *source, int trial, double *unexplained, Error *error)
{
    SceneSource other = {.settings = source->settings};
    other.settings.trial = trial;
    const bool is_built = build_scene(&other, source, &(Error){0});
    const bool is_valid = !is_built || analyse_input(&other, source, unexplained != nullptr, error);
    if (unexplained)
        *unexplained = is_built ? other.scene->unexplained_fraction : NAN;
    source_unref(&other);
    return is_valid;
}

// Noise, pilots and geometry may differ between the trials of an input.
Scene *source_create_trial_scene(const SceneSource *source, int trial,
                                 DefaultHyperparameters *defaults, Error *error)
{
    *defaults = source->defaults;
    if (source_get_trial_count(source) == 1) {
        const SceneConfig config = get_scene_config(source, trial);
        return scene_create(source->scene->data.geometry, &config, error);
    }
    SceneSource other = {.settings = source->settings};
    Scene *scene = nullptr;
    other.settings.trial = trial;
    if (build_scene(&other, source, error)) {
        scene = scene_ref(other.scene);
        other.defaults.mu = defaults->mu;
        if (!isnan(defaults->mu) && !has_same_mu(&scene->data, &source->scene->data))
            source_compute_default_mu(&other);
        *defaults = other.defaults;
    }
    source_unref(&other);
    return scene;
}
