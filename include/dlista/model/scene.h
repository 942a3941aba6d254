// An observation and its ground truth, where known. A scene is immutable after creation, so tasks
// share it without locks.
#ifndef DLISTA_MODEL_SCENE_H
#define DLISTA_MODEL_SCENE_H

#include "dlista/model/array_layout.h"
#include "dlista/model/observation.h"

constexpr int MAX_ANTENNAS = 16384;
constexpr int MAX_USERS = 256;
constexpr int MAX_PATHS = 256;
constexpr int MAX_PILOTS = 16384;
constexpr int ALL_USERS = -1;

// The variables read from an input file. Absent variables are nullptr or 0.
typedef struct {
    int antenna_count, user_count, pilot_count, path_count, subcarrier_count;
    int measurement_count;                        // R, with hybrid combining
    const double complex *channel, *received, *p; // H, Y and P, in the layout of Observation
    const double complex *w;                      // Φᴴ, M×R
    ArrayLayout layout;
    const Location *locations; // path l of user k at k·L + l; padded with NaN
    double rho, noise;
    double wavelength, spacing, r_min, r_max;
    double bandwidth;     // frequency span of the subcarriers in hertz
    double channel_power; // mean power of an entry of H, for a recorded Y
    bool locations_have_up;
    bool path_count_assumed, range_assumed; // defaults of the run that wrote the file
} InputData;

// A user-specified path location, which replaces the random location.
typedef struct {
    int user, path;
    double cos, r;
    double gain; // |g|; 0 keeps the random gain
    double up;   // ψ, if the array is planar
    bool has_up; // false keeps the random ψ
} PathOverride;

typedef struct {
    Seed seed;
    int user_count, path_count, pilot_count, subcarrier_count;
    double snr;      // signal-to-noise ratio in dB
    double distance; // range of every path in metres; 0 selects random ranges
    double noise;    // noise variance of a recorded Y; 0 uses the file's value or an estimate
    const PathOverride *overrides;
    int override_count;
    const InputData *input_data; // or nullptr to simulate
} SceneConfig;

typedef struct {
    int user;
    Location location;
    const double complex *gains; // gain of a(φ, r) in h_k per subcarrier; contiguous across paths
    double magnitude;            // root mean square of `gains`
} Path;

typedef struct {
    Observation data;
    int paths_per_user;            // L, the maximum over the users
    int first_path[MAX_USERS + 1]; // each user's first index in `paths`, then the end index
    bool path_count_known;         // L is known, not assumed
    bool has_channel;
    SplitMatrix channel;   // H
    double channel_energy; // ‖H‖²
    const Path *paths;
    int path_count;                 // 0 if the locations are unknown
    const double complex *received; // Y = √ρ·y if it was simulated, else nullptr
    uint64_t hash;                  // hash of y; identifies the scene
    double rho;
    double bandwidth;  // bandwidth in hertz, if the input file specifies it
    double nmse_bound; // Cramér-Rao bound, or NaN; set by the caller of scene_create()
    // The fraction of the energy of a file's H that its true paths do not explain. Without true
    // paths it is NaN until the caller of scene_create() has fitted L paths.
    double unexplained_fraction;
    double scale; // the file's H equals scale·channel
    // Private.
    Arena arena;
    atomic_int ref_count;
} Scene;

// Simulates or imports a scene. Returns it with one reference, or nullptr with `error` set. The
// scene adds a reference to `geometry` and stores no pointer into `config`.
[[nodiscard]] Scene *scene_create(Geometry *geometry, const SceneConfig *config, Error *error);
// Adds a reference and returns `scene`. Thread-safe.
Scene *scene_ref(Scene *scene);
// Decrements `ref_count`, and frees `scene` at 0. Accepts nullptr.
void scene_unref(Scene *scene);

static inline int scene_count_user_paths(const Scene *scene, int user)
{
    return scene->first_path[user + 1] - scene->first_path[user];
}

// Returns the zero-based index of `path` among the paths of its user.
static inline int scene_get_user_path_index(const Scene *scene, int path)
{
    return path - scene->first_path[scene->paths[path].user];
}

// Returns the true path of `user` (or ALL_USERS) that follows `path` in descending magnitude, or
// precedes it if `direction` is −1. A `path` of NONE selects the first. Returns NONE at the end.
int scene_find_next_path(const Scene *scene, int path, int user, int direction);
// Returns the gain magnitude of a path of average power.
double scene_get_unit_gain(const Scene *scene);
// Returns ‖estimate − H‖²/‖H‖², or NaN without a true channel.
double scene_compute_nmse(const Scene *scene, const SplitMatrix *estimate);

#endif
