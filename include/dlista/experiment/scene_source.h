// Builds a scene from SceneSettings: reads the files, builds the geometry, simulates missing data.
#ifndef DLISTA_EXPERIMENT_SCENE_SOURCE_H
#define DLISTA_EXPERIMENT_SCENE_SOURCE_H

#include "dlista/experiment/input.h"
#include "dlista/settings/schedule.h"

constexpr int DEFAULT_ANTENNAS = 256;
constexpr int DEFAULT_USERS = 5;
constexpr int DEFAULT_PATHS = 5;
constexpr int DEFAULT_PILOTS = 20;

// A zeroed struct is a valid empty source. Copy it with source_ref().
typedef struct {
    SceneSettings settings;
    Input *first_input, *input; // trial 0 and the current trial; nullptr in a simulation
    Input *array_file;          // the --array file, or nullptr
    Scene *scene;
    DefaultHyperparameters defaults; // μ is expensive, and NaN until source_compute_default_mu()
} SceneSource;

// The antenna, user and path counts from `settings` or the defaults, ignoring any input file.
int scene_settings_get_antenna_count(const SceneSettings *settings);
int scene_settings_get_user_count(const SceneSettings *settings);
int scene_settings_get_path_count(const SceneSettings *settings);

// The initial dictionary and the grid that `settings` select.
InitialDictionaryConfig scene_settings_get_initial_config(const SceneSettings *settings,
                                                          const AntennaArray *array);
GridConfig scene_settings_get_grid_config(const SceneSettings *settings);

// Whether --input or --array names a file.
bool scene_settings_has_files(const SceneSettings *settings);

// Rebuilds `source` for `settings`, reusing unchanged files and geometry. On failure `source` is
// unchanged.
[[nodiscard]] bool source_apply_settings(SceneSource *source, const SceneSettings *settings,
                                         Error *error);
// Sets source->defaults.mu.
void source_compute_default_mu(SceneSource *source);
// Returns a copy that holds a new reference to the scene and to each input.
SceneSource source_ref(const SceneSource *source);
// Releases the references and zeroes `source`.
void source_unref(SceneSource *source);

// Checks the conventions of input trial `trial`. Unless `unexplained` is nullptr, also computes
// Scene.unexplained, which source_create_trial_scene() omits for speed. An unreadable trial is not
// an error here; it is reported by source_create_trial_scene().
[[nodiscard]] bool source_check_trial(const SceneSource *source, int trial, double *unexplained,
                                      Error *error);
// Returns a new reference to the scene of `trial`, and sets `defaults` for that scene. `source`
// must be at trial 0.
[[nodiscard]] Scene *source_create_trial_scene(const SceneSource *source, int trial,
                                               DefaultHyperparameters *defaults, Error *error);
// The number of trials in the input; 1 for a simulation.
int source_get_trial_count(const SceneSource *source);
// Whether Y was read from a file.
bool source_is_recorded(const SceneSource *source);
// Writes to `text` the values that were read and those that were assumed; empty for a simulation.
void source_describe_input(const SceneSource *source, char *text, size_t size);

#endif
