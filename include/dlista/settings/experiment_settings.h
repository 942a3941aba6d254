// The settings that determine numerical results.
#ifndef DLISTA_SETTINGS_EXPERIMENT_SETTINGS_H
#define DLISTA_SETTINGS_EXPERIMENT_SETTINGS_H

#include "dlista/methods/method_registry.h"
#include "dlista/model/scene.h"
#include "dlista/util/file.h"
#include "dlista/util/string_utils.h"

constexpr int MAX_PATH_OVERRIDES = 128;
constexpr int MAX_SCHEDULE_ENTRIES = 256;
constexpr int MAX_SWEEP_VALUES = 64;
constexpr int MAX_VARIANTS = 8;
constexpr int VARIANT_SIZE = 4096;

// An absolute value, or a multiple of a scene-dependent default.
typedef struct {
    double value;
    bool is_multiple;
    bool is_automatic; // "auto": no value was specified, and 1x applies
    bool scales_rule;  // a multiple of the hyperparameter's rule instead of its default
} ScaledValue;

// Scene parameters. In a field whose valid range excludes 0, the value 0 selects the input file's
// value, or else the default.
typedef struct {
    int antenna_count, user_count, path_count, pilot_count, subcarrier_count, atom_count,
        measurement_count, grid_angle_count, trial;
    double snr, noise, r_min, r_max, frequency, spacing, grid_beta, distance;
    uint64_t seed;
    InitializationKind initialization;
    char array[PATH_SIZE], input[PATH_SIZE], variable[256], axes[48];
    PathOverride path_overrides[MAX_PATH_OVERRIDES];
    int path_override_count;
} SceneSettings;

// α, μ and δ have the same indices as in RuleId.
typedef enum {
    HYPERPARAMETER_ALPHA,
    HYPERPARAMETER_MU,
    HYPERPARAMETER_DELTA,
    HYPERPARAMETER_LINE_SEARCH,
    HYPERPARAMETER_MOMENTUM,
    HYPERPARAMETER_COUNT
} HyperparameterId;
static inline bool hyperparameter_is_switch(HyperparameterId hyperparameter)
{
    return hyperparameter >= HYPERPARAMETER_LINE_SEARCH;
}

// A hyperparameter change that applies to the steps after iteration `after_iteration`.
typedef struct {
    int after_iteration;
    HyperparameterId hyperparameter;
    ScaledValue value;
} ScheduleEntry;

typedef struct {
    ScaledValue hyperparameters[HYPERPARAMETER_COUNT]; // a switch is 0 or 1
    ScheduleEntry changes[MAX_SCHEDULE_ENTRIES];       // sorted by iteration
    int change_count;
    // The expression of each rule. Those of α, μ and δ are empty unless a value has `scales_rule`.
    char rules[RULE_COUNT][MAX_EXPRESSION_LENGTH + 1];
} Schedule;

typedef enum {
    VARY_NONE,
    VARY_SNR,
    VARY_ANTENNAS,
    VARY_PILOTS,
    VARY_PATHS,
    VARY_MEASUREMENTS,
    VARY_ALPHA,
    VARY_MU,
    VARY_DELTA,
    VARY_ATOMS,
    VARY_START,
    VARY_ITERATIONS,
    VARY_DISTANCE,
    VARY_SUBCARRIERS,
    VARY_PICKS,
    VARY_BETA, // a parameter may have this name or a later one, and then takes precedence
    VARY_THRESHOLD,
    VARY_ATOM_UPDATE,
    VARY_PARAMETER // VARY_PARAMETER + i is parameter i
} SweepVariable;

typedef enum { VALUES_ABSOLUTE, VALUES_MULTIPLES, VALUES_TEXTS } ListKind;

typedef struct {
    double values[MAX_SWEEP_VALUES];
    ShortString texts[MAX_SWEEP_VALUES]; // names or expressions, with VALUES_TEXTS
    int count;
    ListKind kind;
} ValueList;

// A copy of a method with settings of its own; see variants.h.
typedef struct {
    const Method *method;
    char commands[VARIANT_SIZE];
} Variant;

typedef struct MethodPool MethodPool;

typedef enum { SUPPORT_PER_USER, SUPPORT_SHARED } SupportKind;

// All settings that determine numerical results.
typedef struct {
    SceneSettings scene;
    Schedule schedule;
    MethodList methods;       // selected by --methods
    MethodList added_methods; // registered at run time; never reset or saved as a setting
    MethodPool *method_pool;  // borrowed; required to define a variant
    Variant variants[MAX_VARIANTS];
    int variant_count;
    int iteration_count, pick_count;
    SupportKind support;
    ParameterList parameters;
    SweepVariable sweep_variable;
    ValueList values;
    int trial_count; // 0 selects the sweep's default
} Experiment;

#endif
