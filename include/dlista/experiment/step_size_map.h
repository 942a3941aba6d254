// DL-ISTA's result over a logarithmic grid of (μ, δ), on one scene or many. The current scene comes
// first, and each scene is computed from coarse to fine.
#ifndef DLISTA_EXPERIMENT_STEP_SIZE_MAP_H
#define DLISTA_EXPERIMENT_STEP_SIZE_MAP_H

#include "dlista/experiment/batch.h"

constexpr int MAP_SIDE = 16;
constexpr int MAP_CELL_COUNT = MAP_SIDE * MAP_SIDE;
constexpr int MAX_MAP_TRIALS = 10000;

typedef struct {
    int mu, delta;
} MapIndex;

// The result of one cell on one scene.
typedef struct {
    atomic_bool ready;
    RunStatus status;
    double objective, nmse;
} MapResult;

typedef struct {
    MapResult results[MAP_SIDE][MAP_SIDE]; // [μ][δ]
} MapLayer;

typedef struct {
    Batch batch;
    RunPlan plan; // on the current scene; μ and δ are set per cell
    // The scenes are the block of `trial_count` consecutive trials that contains the current one.
    int first_trial, trial_count;
    bool skips_failing_cells; // a cell stops once it has failed on all of its first scenes
    atomic_int scene_limit; // the task finishes after this many scenes; may be lowered at any time
    atomic_int completed_scene_count;
    atomic_int completed_count; // cells, summed over the scenes
    MapLayer *layers;           // by trial − first_trial

    // Private.
    SceneSource source;
    Experiment experiment;
    RunPlan round_plan; // holds a reference to its scene, if it has one
    int thread_count;
} StepSizeMap;

// The plan shared by all cells of the current scene, independent of the experiment's μ and δ.
RunPlan map_create_plan(const SceneSource *source, const Experiment *experiment,
                        const Method *method);
// Reduces `trial_count` to MAX_MAP_TRIALS, or to the number of recordings in `source` if it has
// any.
int map_limit_trial_count(const SceneSource *source, int trial_count);
// Returns a task that has not started, or nullptr if allocation fails. The caller owns the
// reference. `trial_count` must be a result of map_limit_trial_count().
StepSizeMap *map_create(const SceneSource *source, const Experiment *experiment,
                        const Method *method, int trial_count, int thread_count);
// Copies the results that `previous` has for the same settings and trials. `map` must not have
// started.
void map_inherit_results(StepSizeMap *map, const StepSizeMap *previous);
// Returns a finished copy of the results so far, or nullptr if allocation fails.
StepSizeMap *map_copy_results(const StepSizeMap *map);

// Returns the trial that is computed at index `order`; index 0 is the current trial.
int map_get_trial(const StepSizeMap *map, int order);
// The multiple of the default step size at `index`, from 0.05 to 8.
double map_get_multiple(double index);
// The inverse of map_get_multiple(), rounded and clamped to the grid.
int map_find_nearest_index(double multiple);

// The statistics of one cell over its finished scenes.
typedef struct {
    int trial_count, failed_count;
    int failed_trial;       // a trial that failed, preferably the current one; otherwise NONE
    double objective, nmse; // medians
    RunStatus status;       // the commonest, or of several the worst
} MapCell;

typedef struct {
    MapCell cells[MAP_SIDE][MAP_SIDE]; // [μ][δ]
} MapSummary;

// Summarises all scenes, or only the current one. Thread-safe.
MapSummary map_summarise(const StepSizeMap *map, bool is_current_scene_only);
// Returns the cell at `index` or, while it is pending, a coarser cell that covers it; nullptr if
// none has a result.
const MapCell *map_find_covering_cell(const MapSummary *summary, MapIndex index);
// The NMSE, or the objective if there is no true channel. Lower is better.
double map_get_cell_score(const MapCell *cell);
// Whether the cell is on the grid, has a result and never failed.
bool map_is_cell_safe(const MapSummary *summary, MapIndex index);
// Finds the safe cell with the lowest score whose eight neighbours are safe too. Returns false if
// there is none.
bool map_find_best_cell(const MapSummary *summary, MapIndex *best);

#endif
