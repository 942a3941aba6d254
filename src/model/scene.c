// Simulates a scene or imports it from input data.
#include "dlista/model/scene.h"

#include "dlista/numeric/linalg.h"
#include "dlista/util/hash.h"
#include <string.h>

// Writable pointers to the scene's paths, used during construction.
typedef struct {
    Path *items;
    double complex *gains; // subcarrier_count × path_count
} MutablePaths;

static MutablePaths alloc_paths(Scene *scene)
{
    const int count = scene->path_count = scene->first_path[scene->data.user_count];
    const MutablePaths paths = {
        ARENA_NEW(&scene->arena, Path, count),
        ARENA_NEW(&scene->arena, double complex,
                  get_matrix_offset(0, count, scene->data.subcarrier_count))};
    scene->paths = paths.items;
    return paths;
}

static void set_path(const Scene *scene, const MutablePaths *paths, int user, int l,
                     Location location)
{
    const int i = scene->first_path[user] + l;
    const int count = scene->data.subcarrier_count;
    const double complex *gains = paths->gains + get_matrix_offset(0, i, count);
    paths->items[i] =
        (Path){user, location, gains, sqrt(compute_norm_squared((size_t)count, gains) / count)};
}

static void apply_path_override(const PathOverride *override, const AntennaArray *array,
                                double unit_gain, Location *location, double complex *gain)
{
    const double max_up = array->planar ? sqrt(1 - square(override->cos)) : 0;
    *location = (Location){
        .cos = override->cos,
        .u = 1 / override->r,
        .up = clamp_double(override->has_up ? override->up : location->up, -max_up, max_up) + 0.0};
    if (override->gain > 0)
        *gain *= unit_gain * override->gain / cabs(*gain);
}

// On subcarrier s a path's gain is √(M/L)·g·exp(−2πj·s·τ), with its delay τ uniform in (0, 1).
static void generate_paths(const Scene *scene, const SceneConfig *config, const MutablePaths *paths,
                           int user)
{
    const AntennaArray *array = &scene->data.geometry->array;
    const double unit_gain = sqrt((double)array->antenna_count / config->path_count);
    RandomState random = random_create_stream(config->seed, STREAM_PATHS, user);
    RandomState delays = random_create_stream(config->seed, STREAM_DELAYS, user);
    for (int l = 0; l < config->path_count; l++) {
        const int i = user * config->path_count + l;
        Location location = array_map_unit_point(array, initialization_draw_point(&random, array));
        double complex gain = unit_gain * random_sample_gaussian(&random);
        const double delay = random_sample_uniform(&delays);
        location.u = config->distance > 0 ? 1 / config->distance : location.u;
        for (int j = 0; j < config->override_count; j++)
            if (config->overrides[j].user == user && config->overrides[j].path == l)
                apply_path_override(&config->overrides[j], array, unit_gain, &location, &gain);
        for (int s = 0; s < config->subcarrier_count; s++)
            paths->gains[get_matrix_offset(s, i, config->subcarrier_count)] =
                gain * cexp(-2 * PI * I * s * delay);
        set_path(scene, paths, user, l, location);
    }
}

// h_k = Σ_l g_kl·a(φ_kl, r_kl)
static bool generate_channel(Scene *scene, const SceneConfig *config)
{
    const Geometry *geometry = scene->data.geometry;
    const SplitMatrix a = split_matrix_create(&scene->arena, scene->data.antenna_count, 1);
    const MutablePaths paths = alloc_paths(scene);
    if (scene->arena.failed)
        return false;
    for (int k = 0; k < config->user_count; k++)
        generate_paths(scene, config, &paths, k);
    for (const Path *path = paths.items; path < paths.items + scene->path_count; path++) {
        const SplitMatrix h = observation_slice_user(&scene->data, &scene->channel, path->user);
        geometry_compute_steering(geometry, path->location, split_matrix_get_column(&a, 0));
        for (int s = 0; s < h.column_count; s++)
            geometry->kernels->add_scaled_vector(a.padded_length, path->gains[s],
                                                 split_matrix_get_column(&a, 0),
                                                 split_matrix_get_column(&h, s));
    }
    return true;
}

// Adds the relative energy of h − atoms·conj(gains) to unexplained_fraction. `residual` is scratch.
static void add_unexplained_energy(Scene *scene, const SplitMatrix *h, const SplitMatrix *atoms,
                                   const double complex *gains, const SplitMatrix *residual)
{
    split_matrix_copy(residual, h);
    for (int l = 0; l < atoms->column_count; l++)
        scene->data.geometry->kernels->add_scaled_vector(residual->padded_length, -conj(gains[l]),
                                                         split_matrix_get_column(atoms, l),
                                                         split_matrix_get_column(residual, 0));
    scene->unexplained_fraction += split_matrix_compute_energy(residual) / scene->channel_energy;
}

// Imports the path locations of a file, and fits their gains to H, or to Z if there is no H.
static bool import_paths(Scene *scene, const Location *locations)
{
    const Geometry *geometry = scene->data.geometry;
    const int max_path_count = scene->paths_per_user;
    const SplitMatrix all_atoms =
        split_matrix_create(&scene->arena, scene->data.antenna_count, max_path_count);
    const SplitMatrix all_combined =
        scene->has_channel ? all_atoms
                           : combiner_alloc_output(&scene->arena, &geometry->combiner, &all_atoms);
    const SplitMatrix residual = split_matrix_create(&scene->arena, scene->data.antenna_count, 1);
    double complex *gram = ARENA_NEW(&scene->arena, double complex,
                                     get_matrix_offset(0, max_path_count, max_path_count));
    double complex *gains = ARENA_NEW(&scene->arena, double complex, max_path_count);
    const MutablePaths paths = alloc_paths(scene);
    if (scene->arena.failed)
        return false;
    const SplitMatrix *target = scene->has_channel ? &scene->channel : &scene->data.z;
    for (int k = 0; k < scene->data.user_count; k++, locations += max_path_count) {
        const int count = scene_count_user_paths(scene, k);
        const SplitMatrix atoms = split_matrix_slice(&all_atoms, 0, count);
        const SplitMatrix combined = split_matrix_slice(&all_combined, 0, count);
        for (int l = 0; l < count; l++)
            geometry_compute_steering(geometry, locations[l], split_matrix_get_column(&atoms, l));
        if (!scene->has_channel)
            combiner_apply_forward(&geometry->combiner, &atoms, &combined);
        // Both sides are conjugated, because the correlation kernel computes aᴴ·b_k for a fixed a.
        for (int l = 0; l < count; l++) {
            geometry->kernels->correlate_columns(split_matrix_get_column(&combined, l), &combined,
                                                 gram + get_matrix_offset(0, l, count));
            gram[get_matrix_offset(l, l, count)] += 1e-9;
        }
        const SplitMatrix user_columns = observation_slice_user(&scene->data, target, k);
        const bool factored = cholesky_factor_complex(count, gram);
        for (int s = 0; s < user_columns.column_count; s++) {
            geometry->kernels->correlate_columns(split_matrix_get_column(&user_columns, s),
                                                 &combined, gains);
            if (factored)
                cholesky_solve_complex(count, gram, gains);
            for (int l = 0; l < count; l++)
                paths.gains[get_matrix_offset(s, scene->first_path[k] + l,
                                              user_columns.column_count)] = conj(gains[l]);
            const SplitMatrix h = split_matrix_slice(&user_columns, s, 1);
            if (scene->has_channel && factored)
                add_unexplained_energy(scene, &h, &atoms, gains, &residual);
        }
        for (int l = 0; l < count; l++)
            set_path(scene, &paths, k, l, locations[l]);
    }
    return true;
}

// P_kn = exp(−2πj·k·n/N)
static void write_dft_pilots(int user_count, int pilot_count, double complex *p)
{
    for (int n = 0; n < pilot_count; n++)
        for (int k = 0; k < user_count; k++)
            *p++ = cexp(-2 * PI * I * (k * n % pilot_count) / pilot_count);
}

// Computes Y = √ρ·Φ·H·P + E. The seed determines E, so a different SNR rescales the same noise
// samples. Deriving y from Y makes a saved and reloaded scene bit-identical.
static bool simulate_received_signal(Scene *scene, const SceneConfig *config, double complex *y,
                                     double complex *p)
{
    Observation *data = &scene->data;
    double complex *h = ARENA_NEW(&scene->arena, double complex,
                                  get_matrix_offset(0, data->user_count, data->measurement_count));
    double complex *received =
        ARENA_NEW(&scene->arena, double complex, observation_count_samples(data));
    const SplitMatrix combined =
        combiner_alloc_output(&scene->arena, &data->geometry->combiner, &scene->channel);
    if (scene->arena.failed)
        return false;
    scene->received = received;
    scene->rho = pow(10, config->snr / 10);
    data->noise_variance = 1 / scene->rho;
    data->channel_power = 1;
    combiner_apply_forward(&data->geometry->combiner, &scene->channel, &combined);
    for (int s = 0; s < data->subcarrier_count; s++) {
        for (int k = 0; k < data->user_count; k++) {
            const SplitMatrix user_columns =
                split_matrix_slice(&combined, k * data->subcarrier_count + s, 1);
            split_matrix_store(&user_columns, h + get_matrix_offset(0, k, data->measurement_count));
        }
        matrix_multiply(data->measurement_count, data->pilot_count, data->user_count, h, p, OP_NONE,
                        y);
        for (int n = 0; n < data->pilot_count; n++) {
            RandomState random =
                random_create_stream(config->seed, STREAM_NOISE, s * MAX_PILOTS + n);
            for (int m = 0; m < data->measurement_count; m++, y++, received++) {
                *received = sqrt(scene->rho) * *y + random_sample_gaussian(&random);
                *y = *received / sqrt(scene->rho);
            }
        }
    }
    return true;
}

static void import_received_signal(Scene *scene, const SceneConfig *config, double complex *y)
{
    const InputData *file = config->input_data;
    const double rho = file->rho > 0 ? file->rho : 1;
    const double noise = config->noise > 0 ? config->noise
                         : file->noise > 0 ? file->noise
                         : file->rho > 0   ? 1
                                           : 0;
    for (size_t i = 0; i < observation_count_samples(&scene->data); i++)
        y[i] = file->received[i] / sqrt(rho);
    scene->data.noise_variance = noise / rho;
    scene->data.channel_power = file->channel_power;
    scene->rho = rho;
}

static double round_to_32_bits(double x) { return nearbyint(x * 0x1p32) * 0x1p-32; }

// A channel without a received signal is normalised to unit mean power, which the SNR assumes. It
// is rounded to 32 fractional bits, because DL-ISTA amplifies rounding errors that depend on the
// file's scale and format.
static void import_channel(Scene *scene, const InputData *file)
{
    const size_t size = get_matrix_offset(0, scene->channel.column_count, file->antenna_count);
    split_matrix_load(&scene->channel, file->channel);
    if (file->received)
        return;
    scene->scale = sqrt(compute_norm_squared(size, file->channel) / (double)size);
    for (size_t i = 0;
         i < get_matrix_offset(0, 2 * scene->channel.column_count, scene->channel.padded_length);
         i++)
        scene->channel.data[i] = round_to_32_bits(scene->channel.data[i] / scene->scale);
}

[[nodiscard]] static bool build_scene(Scene *scene, const SceneConfig *config, Error *error)
{
    Observation *data = &scene->data;
    const InputData *file = config->input_data;
    double complex *y = ARENA_NEW(&scene->arena, double complex, observation_count_samples(data));
    double complex *p = ARENA_NEW(&scene->arena, double complex,
                                  get_matrix_offset(0, data->pilot_count, data->user_count));
    scene->channel =
        split_matrix_create(&scene->arena, data->antenna_count, observation_count_columns(data));
    if (scene->arena.failed || (!file && !generate_channel(scene, config)))
        return FAIL_MEMORY(error);
    data->y = y;
    data->p = p;
    if (file && file->channel)
        import_channel(scene, file);
    if (file && file->p)
        memcpy(p, file->p, get_matrix_offset(0, data->pilot_count, data->user_count) * sizeof *p);
    else
        write_dft_pilots(data->user_count, data->pilot_count, p);
    if (file && file->received)
        import_received_signal(scene, config, y);
    else if (!simulate_received_signal(scene, config, y, p))
        return FAIL_MEMORY(error);
    if (!observation_derive_fields(data, &scene->arena, error))
        return false;
    scene->hash = hash_bytes(0, y, observation_count_samples(data) * sizeof *y);
    scene->channel_energy = split_matrix_compute_energy(&scene->channel);
    return !file || !file->locations || import_paths(scene, file->locations) || FAIL_MEMORY(error);
}

Scene *scene_create(Geometry *geometry, const SceneConfig *config, Error *error)
{
    Arena arena = {0};
    Scene *scene = ARENA_NEW(&arena, Scene, 1);
    if (!scene) {
        (void)FAIL_MEMORY(error);
        return nullptr;
    }
    static const Path empty_path; // avoids pointer arithmetic on nullptr
    const InputData *file = config->input_data;
    *scene = (Scene){
        .data = {.geometry = geometry_ref(geometry),
                 .seed = config->seed,
                 .antenna_count = geometry->array.antenna_count,
                 .measurement_count = geometry->combiner.measurement_count,
                 .user_count = config->user_count,
                 .pilot_count = config->pilot_count,
                 .subcarrier_count = config->subcarrier_count},
        .paths_per_user = config->path_count,
        .path_count_known = !file || (file->path_count > 0 && !file->path_count_assumed),
        .has_channel = !file || file->channel,
        .bandwidth = file ? file->bandwidth : 0,
        .paths = &empty_path,
        .unexplained_fraction = file && !file->locations ? NAN : 0,
        .scale = 1,
        .arena = arena,
        .ref_count = 1,
    };
    for (int i = 0, count = 0; i < config->user_count * config->path_count; i++) {
        count += !file || !file->locations || !isnan(file->locations[i].cos);
        scene->first_path[i / config->path_count + 1] = count;
    }
    if (build_scene(scene, config, error))
        return scene;
    scene_unref(scene);
    return nullptr;
}

Scene *scene_ref(Scene *scene)
{
    atomic_fetch_add(&scene->ref_count, 1);
    return scene;
}

void scene_unref(Scene *scene)
{
    if (scene && atomic_fetch_sub(&scene->ref_count, 1) == 1) {
        geometry_unref(scene->data.geometry);
        arena_free(scene->arena);
    }
}

// By convention the entries of H have unit mean power. Recorded data that differs by 10 dB or more
// uses its measured mean power.
double scene_get_unit_gain(const Scene *scene)
{
    const Observation *data = &scene->data;
    const double energy = scene->has_channel ? scene->channel_energy
                                             : split_matrix_compute_energy(&data->z) /
                                                   data->geometry->combiner.mean_antenna_weight;
    const double mean = energy / data->antenna_count / observation_count_columns(data);
    const bool conventional = scene->received || fabs(convert_to_db(mean)) < 10;
    return sqrt((conventional ? 1 : mean) * data->antenna_count / scene->paths_per_user);
}

double scene_compute_nmse(const Scene *scene, const SplitMatrix *estimate)
{
    return scene->has_channel ? split_matrix_compute_distance_squared(estimate, &scene->channel) /
                                    scene->channel_energy
                              : nan("");
}

static bool is_ranked_before(const Scene *scene, int a, int b, int direction)
{
    const double gap = square(scene->paths[a].magnitude) - square(scene->paths[b].magnitude);
    return direction * (fabs(gap) > 1e-9 * square(scene->paths[a].magnitude) ? gap : b - a) > 0;
}

int scene_find_next_path(const Scene *scene, int path, int user, int direction)
{
    int next = NONE;
    for (int i = 0; i < scene->path_count; i++)
        if ((user == ALL_USERS || user == scene->paths[i].user) &&
            (path == NONE || is_ranked_before(scene, path, i, direction)) &&
            (next == NONE || is_ranked_before(scene, i, next, direction)))
            next = i;
    return next;
}
