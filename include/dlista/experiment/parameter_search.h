// A pattern search over a method's settings, by factors around their starting values. `tune` runs
// it on many scenes and the recommendation on one. The caller runs the candidates.
#ifndef DLISTA_EXPERIMENT_PARAMETER_SEARCH_H
#define DLISTA_EXPERIMENT_PARAMETER_SEARCH_H

#include "dlista/experiment/run.h"

// A dimension is a HyperparameterId, the pick count, or DIMENSION_PARAMETER + i for parameter i of
// the plan.
constexpr int DIMENSION_PICKS = HYPERPARAMETER_COUNT;
constexpr int DIMENSION_PARAMETER = DIMENSION_PICKS + 1;
constexpr int MAX_SEARCH_DIMENSIONS = DIMENSION_PARAMETER + MAX_PARAMETERS;

constexpr int MAX_CANDIDATES = 512;
constexpr int MAX_STAGES = 4;

// Each value is in the unit of the starting value: absolute, or a multiple of the default or the
// rule.
typedef struct {
    double values[MAX_SEARCH_DIMENSIONS];
} SearchPoint;

// A candidate runs in stages, each of which adds scenes, and is dropped once it falls behind.
typedef struct {
    SearchPoint point;
    bool is_pending; // the caller must run the next stage
    int completed_stage_count;
    double scores[MAX_STAGES]; // in dB, over the scenes up to each stage; lower is better
    double failed_fraction;    // of the completed trials
    int visited_stage_count;   // stages that the search has used
} Candidate;

typedef struct {
    // The caller may change these before the first parameter_search_advance().
    bool is_searched[MAX_SEARCH_DIMENSIONS];
    bool fixes_alpha;      // α is only compared with its default, and not otherwise searched
    double change_penalty; // in dB: the least improvement that justifies changing one more setting
    int scene_budget;      // limit on the sum of the candidates' scene counts

    int stage_count, scene_counts[MAX_STAGES]; // cumulative
    Candidate candidates[MAX_CANDIDATES];      // element 0 has the starting values
    int candidate_count;
    int best_index; // the best candidate so far that has completed every stage

    // Private.
    RunPlan plan;
    int visited_scene_count;
} ParameterSearch;

// Starts a search over `scene_count` scenes from the settings of `plan`, with no dimension
// searched.
void parameter_search_init(ParameterSearch *search, const RunPlan *plan, int scene_count);
// Returns the name of a dimension's setting or parameter, which `search` or a static table owns.
const char *parameter_search_get_name(const ParameterSearch *search, int dimension);
// Returns the default of α, μ or δ in the dimension's unit.
double parameter_search_get_default(const ParameterSearch *search, HyperparameterId hyperparameter);
// Returns `point` with `dimension` set to `value`, rounded as it will be printed.
SearchPoint search_point_set_value(SearchPoint point, int dimension, double value);

// Returns the number of dimensions in which `a` and `b` differ.
int search_point_count_differences(const SearchPoint *a, const SearchPoint *b);

// Marks the candidates to run next as pending. Returns false if the search is finished. The
// proposals depend on the scores alone, and not on the order in which they arrive.
bool parameter_search_advance(ParameterSearch *search);
// Returns the candidate at `point`, marked as pending unless it has completed the first stage.
// Ignores the budget, and returns nullptr if there are MAX_CANDIDATES.
const Candidate *parameter_search_request_point(ParameterSearch *search, SearchPoint point);
// Completes the pending stage of `candidate`.
void candidate_record_stage(Candidate *candidate, double score, double failed_fraction);

// Changes `plan`, which has the starting settings on any scene, to those of `point`.
void parameter_search_apply_point(const ParameterSearch *search, const SearchPoint *point,
                                  RunPlan *plan);

typedef struct {
    const Setting *setting;
    ValueText value;
} SettingChange;

// Returns true if `point` requires `dimension` to be set. A step size turns "line-search auto" off,
// so a point with a new step size and the line search sets both.
bool parameter_search_sets_dimension(const ParameterSearch *search, const SearchPoint *point,
                                     int dimension);
// Returns the command that sets `dimension` to its value in `point`.
SettingChange parameter_search_format_change(const ParameterSearch *search,
                                             const SearchPoint *point, int dimension);

#endif
