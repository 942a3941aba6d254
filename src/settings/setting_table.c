// The table of all settings, with their defaults, ranges and help text.
#include "dlista/settings/settings.h"

#include <stddef.h>
#include <string.h>

#define FIELD(member) .offset = offsetof(Settings, member), .size = sizeof(((Settings *)0)->member)
#define SCENE(member)                                                                              \
    FIELD(experiment.scene.member), .subcommands = SCENE_CONTEXTS, .group = GROUP_SCENE
#define HYPERPARAMETER(index)                                                                      \
    FIELD(experiment.schedule.hyperparameters[index]), .subcommands = SCENE_CONTEXTS,              \
        .group = GROUP_METHODS
#define RULE(index)                                                                                \
    FIELD(experiment.schedule.rules[index]), .subcommands = METHOD_CONTEXTS,                       \
        .group = GROUP_METHODS, .omit_if_default = true
#define RANGE(from, to) .minimum = (from), .maximum = (to)

#define COMPUTE_CONTEXTS (IN_INTERACTIVE | IN_RUN | IN_MAP | IN_SWEEP)
#define COMPUTE_AND_PROMPT (COMPUTE_CONTEXTS | AT_PROMPT)
#define METHOD_CONTEXTS (COMPUTE_AND_PROMPT | IN_TUNE)
#define SCENE_CONTEXTS (METHOD_CONTEXTS | IN_SCENE | IN_COMPARE)
#define SWEEP_CONTEXTS (IN_INTERACTIVE | IN_SWEEP | IN_TUNE | AT_PROMPT)
#define DISPLAY_CONTEXTS (IN_INTERACTIVE | IN_RUN | AT_PROMPT)

// clang-format off
static const Setting setting_table[] = {
    {"antennas", "M", "auto", "number of antennas in the array (256)",
     SETTING_INTEGER, SCENE(antenna_count), RANGE(2, MAX_ANTENNAS)},
    {"array", "SHAPE", "", "line, ring, 16x16, modules:4, or a file of positions",
     SETTING_TEXT, SCENE(array)},
    {"measurements", "R", "auto", "RF chains of a random hybrid combiner (no combiner)",
     SETTING_INTEGER, SCENE(measurement_count), RANGE(1, MAX_ANTENNAS), .preserves_paths = true},
    {"users", "K", "auto", "number of users (5)",
     SETTING_INTEGER, SCENE(user_count), RANGE(1, MAX_USERS)},
    {"paths", "L", "auto", "number of paths per user (5)",
     SETTING_INTEGER, SCENE(path_count), RANGE(1, MAX_PATHS), .preconditions = NEEDS_UNKNOWN_PATH_COUNT},
    {"pilots", "N", "auto", "number of pilot symbols, at least --users (20)",
     SETTING_INTEGER, SCENE(pilot_count), RANGE(1, MAX_PILOTS), .preserves_paths = true},
    {"subcarriers", "S", "auto", "subcarriers, with common paths and separate gains (1)",
     SETTING_INTEGER, SCENE(subcarrier_count), RANGE(1, MAX_SUBCARRIERS), .preserves_paths = true, .omit_if_default = true},
    {"snr", "DB", "10", "signal-to-noise ratio",
     SETTING_REAL, SCENE(snr), RANGE(-100, 100), .preconditions = NEEDS_SIMULATED_NOISE, .preserves_paths = true},
    {"seed", "N", "1", "seed of all random number streams",
     SETTING_SEED, SCENE(seed)},
    {"trial", "N", "0", "use the scene of this trial index of a sweep",
     SETTING_INTEGER, FIELD(experiment.scene.trial), RANGE(0, 1e7), .subcommands = SCENE_CONTEXTS & ~(IN_SWEEP | IN_TUNE),
     .group = GROUP_SCENE, .preconditions = NEEDS_TRIALS, .omit_if_default = true},
    {"distance", "METRES", "auto", "range of every path",
     SETTING_REAL, SCENE(distance), RANGE(1e-6, INFINITY), .preconditions = NEEDS_SIMULATED_PATHS,
     .preserves_paths = true},
    {"r-min", "METRES", "auto", "minimum range (1/8 of the Fraunhofer distance)",
     SETTING_REAL, SCENE(r_min), RANGE(1e-6, 1e12)},
    {"r-max", "METRES", "auto", "maximum range, or inf (1/2 of the Fraunhofer distance)",
     SETTING_REAL, SCENE(r_max), RANGE(1e-6, INFINITY)},
    {"frequency", "HERTZ", "auto", "carrier frequency (for a Fraunhofer distance of 81.92 m)",
     SETTING_REAL, SCENE(frequency), RANGE(1e3, 1e16)},
    {"spacing", "LAMBDAS", "auto", "antenna spacing in wavelengths (0.5)",
     SETTING_REAL, SCENE(spacing), RANGE(1e-3, 1e3)},
    {"atoms", "Q", "auto", "number of DL-ISTA atoms (the antenna or beam count)",
     SETTING_INTEGER, SCENE(atom_count), RANGE(1, 4 * MAX_ANTENNAS), .method_inputs = READS_INITIALIZATION},
    {"start", "sobol|random|grid", "sobol", "initialization of the atoms",
     SETTING_CHOICE, SCENE(initialization), .method_inputs = READS_INITIALIZATION},
    {"input", "FILE", "", "a channel, or Y and P: MAT, NPY, NPZ, CSV, 'drop*.mat'",
     SETTING_TEXT, SCENE(input)},
    {"variable", "NAME", "", "channel variable in --input, as in 'H(:,1:5)'",
     SETTING_TEXT, SCENE(variable)},
    {"axes", "m,k,t", "", "axes: m antennas, k users, s subcarriers, t trials, c",
     SETTING_TEXT, SCENE(axes)},
    {"noise", "VARIANCE", "auto", "noise variance of a recorded Y (estimated; 1 with rho)",
     SETTING_REAL, SCENE(noise), RANGE(1e-90, 1e90), .preserves_paths = true},

    {"param", "NAME=VALUE", "auto", "a number that rules and external estimators read",
     SETTING_PARAMETERS, FIELD(experiment.parameters), .subcommands = SCENE_CONTEXTS, .group = GROUP_METHODS,
     .method_inputs = READS_PARAMETERS},
    {"variant", "NAME=METHOD;...", "off", "add a copy of a method with its own settings",
     SETTING_VARIANT, FIELD(experiment.variant_count), .subcommands = METHOD_CONTEXTS, .group = GROUP_METHODS},
    {"methods", "LIST", "auto", "methods (dl-ista,p-sigw,cp-sbl; sweep: the paper's five)",
     SETTING_METHODS, FIELD(experiment.methods), .subcommands = METHOD_CONTEXTS, .group = GROUP_METHODS,
     .preconditions = NEEDS_CHOICE_OF_METHODS},
    {"own", "[NAME=]COMMAND", "", "add an external estimator: COMMAND TASK.mat RUN.mat",
     SETTING_TEXT, FIELD(command_line.external_command), .subcommands = COMPUTE_CONTEXTS | IN_TUNE | IN_COMPARE, .preconditions = NEEDS_NO_LESSON},
    {"recorded", "[NAME=]FILE", "", "add a recorded run of an external estimator",
     SETTING_TEXT, FIELD(command_line.recorded_run), .subcommands = IN_INTERACTIVE | IN_RUN | IN_COMPARE,
     .preconditions = NEEDS_NO_LESSON},
    {"own-timeout", "SECONDS", "60", "timeout of the --own command",
     SETTING_REAL, FIELD(command_line.external_timeout_seconds), RANGE(0.01, INFINITY), .subcommands = COMPUTE_CONTEXTS | IN_TUNE | IN_COMPARE,
     .preconditions = NEEDS_EXTERNAL_COMMAND},
    {"alpha", "VALUE", "1x", "sparsity weight: 0.5, 4x, or an expression in t",
     SETTING_SCALABLE, HYPERPARAMETER(HYPERPARAMETER_ALPHA), RANGE(0, 1e40), .method_inputs = READS_ALPHA},
    {"mu", "VALUE", "auto", "gain step size: 0.01, 4x, or an expression in t",
     SETTING_SCALABLE, HYPERPARAMETER(HYPERPARAMETER_MU), RANGE(1e-70, 1e70), .method_inputs = READS_STEPS},
    {"delta", "VALUE", "auto", "atom step size: 0.5, 2x, or an expression in t",
     SETTING_SCALABLE, HYPERPARAMETER(HYPERPARAMETER_DELTA), RANGE(0, 1e6), .method_inputs = READS_STEPS},
    {"line-search", "", "auto", "backtrack from mu and delta (on until either is given)",
     SETTING_SCALABLE_SWITCH, HYPERPARAMETER(HYPERPARAMETER_LINE_SEARCH), .method_inputs = READS_LINE_SEARCH},
    {"momentum", "", "off", "add momentum to the gain updates",
     SETTING_SCALABLE_SWITCH, HYPERPARAMETER(HYPERPARAMETER_MOMENTUM), .method_inputs = READS_MOMENTUM, .omit_if_default = true},
    {"beta", "RULE", "0", "momentum coefficient, an expression in t",
     SETTING_RULE, RULE(RULE_BETA), .method_inputs = READS_GAIN_RULES},
    {"threshold", "RULE", "soft", "hard, garrote, reweighted, or an expression",
     SETTING_RULE, RULE(RULE_THRESHOLD), .method_inputs = READS_GAIN_RULES},
    {"atom-update", "RULE", "delta*newton", "an atom's update in radians",
     SETTING_RULE, RULE(RULE_ATOM_UPDATE), .method_inputs = READS_ATOM_RULE},
    {"iterations", "N", "auto", "iterations of DL-ISTA and ISTA (100; sweep: 50)",
     SETTING_INTEGER, FIELD(experiment.iteration_count), RANGE(1, 1e6), .subcommands = SCENE_CONTEXTS,
     .group = GROUP_METHODS, .method_inputs = READS_ITERATIONS},
    {"picks", "N", "auto", "number of atoms that P-OMP selects per user (3L)",
     SETTING_INTEGER, FIELD(experiment.pick_count), RANGE(1, 3 * MAX_PATHS), .subcommands = METHOD_CONTEXTS,
     .group = GROUP_METHODS, .method_inputs = READS_PICKS},
    {"support", "user|shared", "user", "P-OMP's atoms: per user, or one set for all",
     SETTING_CHOICE, FIELD(experiment.support), .subcommands = METHOD_CONTEXTS, .group = GROUP_METHODS,
     .method_inputs = READS_PICKS, .omit_if_default = true},
    {"grid-angles", "N", "auto", "angles in the baselines' grid (4M for a linear array)",
     SETTING_INTEGER, SCENE(grid_angle_count), RANGE(4, 64 * MAX_ANTENNAS), .method_inputs = READS_GRID,
     .preserves_paths = true},
    {"grid-beta", "B", "auto", "range spacing of the grid; smaller is finer (0.7)",
     SETTING_REAL, SCENE(grid_beta), RANGE(0.01, 100), .method_inputs = READS_GRID, .preserves_paths = true},

    {"vary", "snr|antennas|pilots|paths|measurements|alpha|mu|delta|atoms|start|iterations|distance"
             "|subcarriers|picks|beta|threshold|atom-update",
     "auto", "sweep variable: the name of a --param, or one of",
     SETTING_VARY, FIELD(experiment.sweep_variable), RANGE(VARY_SNR, 0), .subcommands = SWEEP_CONTEXTS,
     .group = GROUP_SWEEP},
    {"values", "A,B,...", "auto", "values of the sweep variable (the paper's)",
     SETTING_VALUES, FIELD(experiment.values), .subcommands = SWEEP_CONTEXTS, .group = GROUP_SWEEP},
    {"trials", "N", "auto", "trials per value (100, or the input's trial count)",
     SETTING_INTEGER, FIELD(experiment.trial_count), RANGE(1, 1e7), .subcommands = SWEEP_CONTEXTS | IN_MAP | IN_SCENE, .group = GROUP_SWEEP,
     .preconditions = NEEDS_MULTIPLE_SCENES},
    {"parameters", "A,B,...", "", "what tune searches (alpha, mu, delta, picks, each --param)",
     SETTING_TEXT, FIELD(command_line.tuned_parameters), .subcommands = IN_TUNE},
    {"failed", "", "off", "add a column of trials that diverge, oscillate or exceed 0 dB",
     SETTING_SWITCH, FIELD(command_line.prints_failed_column), .subcommands = IN_SWEEP | IN_MERGE,
     .preconditions = NEEDS_TABLE | NEEDS_UNSHARDED_SWEEP},
    {"per-trial", "", "off", "print a row for each trial",
     SETTING_SWITCH, FIELD(command_line.per_trial), .subcommands = IN_SWEEP | IN_MERGE, .preconditions = NEEDS_TABLE},
    {"quantiles", "", "off", "add the median, p10, p90 and the worst trial",
     SETTING_SWITCH, FIELD(display.quantiles), .subcommands = IN_INTERACTIVE | IN_SWEEP | IN_MERGE | AT_PROMPT,
     .group = GROUP_VIEW, .preconditions = NEEDS_SUMMARY, .omit_if_default = true},
    {"scale", "db|log|linear", "db", "NMSE axis of a sweep's figure",
     SETTING_CHOICE, FIELD(display.nmse_scale), .subcommands = IN_INTERACTIVE | IN_RUN | IN_SWEEP | IN_MERGE | AT_PROMPT,
     .group = GROUP_VIEW, .preconditions = NEEDS_RENDERING | NEEDS_SUMMARY, .omit_if_default = true},
    {"bound", "", "off", "add rows of the Cramer-Rao bound, as the method crb",
     SETTING_SWITCH, FIELD(command_line.bound), .subcommands = IN_SWEEP | IN_MERGE,
     .preconditions = NEEDS_UNSHARDED_SWEEP | NEEDS_SUMMARY},
    {"shard", "I/N", "auto", "compute shard I of N of a sweep, for dlista merge",
     SETTING_PAIR, FIELD(command_line.shard), RANGE(1, 1e6), .subcommands = IN_SWEEP},

    {"view", "main|diagnostics|map|room|cost|sweep|paths|algorithm|beams", "main", "view to display",
     SETTING_CHOICE, FIELD(display.view), .subcommands = COMPUTE_AND_PROMPT, .group = GROUP_VIEW,
     .preconditions = NEEDS_RENDERING | NEEDS_CHOICE_OF_VIEW},
    {"plane", "cos-r|up-r|cos-up", "cos-r", "scatter plot axes, for a planar array",
     SETTING_CHOICE, FIELD(display.plane), .subcommands = DISPLAY_CONTEXTS, .group = GROUP_VIEW,
     .preconditions = NEEDS_RENDERING | NEEDS_SCATTER_PANES | NEEDS_PLANAR_ARRAY, .omit_if_default = true},
    {"landscape", "", "off", "draw a heatmap of the correlation with the residual",
     SETTING_SWITCH, FIELD(display.shows_correlation_heatmap), .subcommands = DISPLAY_CONTEXTS, .group = GROUP_VIEW,
     .preconditions = NEEDS_RENDERING | NEEDS_SCATTER_PANES},
    {"dictionary", "", "off", "also draw inactive atoms and the baselines' grid",
     SETTING_SWITCH, FIELD(display.shows_dictionary), .subcommands = DISPLAY_CONTEXTS, .group = GROUP_VIEW,
     .preconditions = NEEDS_RENDERING | NEEDS_SCATTER_PANES, .omit_if_default = true},
    {"hide-truth", "", "off", "hide the true paths, for classroom exercises",
     SETTING_SWITCH, FIELD(display.hide_truth), .subcommands = DISPLAY_CONTEXTS, .group = GROUP_VIEW, .preconditions = NEEDS_RENDERING,
     .omit_if_default = true},
    {"fill", "", "off", "fill the screen with the focused pane",
     SETTING_SWITCH, FIELD(display.maximises_focused_pane), .subcommands = DISPLAY_CONTEXTS, .group = GROUP_VIEW, .preconditions = NEEDS_RENDERING},
    {"half-steps", "", "off", "step by phase: gradient, threshold, position update",
     SETTING_SWITCH, FIELD(display.half_steps), .subcommands = DISPLAY_CONTEXTS, .group = GROUP_VIEW, .preconditions = NEEDS_RENDERING},
    {"one-scene", "", "off", "map only the current scene, not all of them",
     SETTING_SWITCH, FIELD(display.maps_one_scene), .subcommands = AT_PROMPT, .group = GROUP_VIEW, .omit_if_default = true},
    {"midway", "", "off", "apply changes from the current iteration onward",
     SETTING_SWITCH, FIELD(display.applies_changes_mid_run), .subcommands = AT_PROMPT, .group = GROUP_VIEW},
    {"caption", "TEXT", "", "caption below the plots",
     SETTING_TEXT, FIELD(display.caption), .subcommands = COMPUTE_AND_PROMPT | IN_MERGE, .group = GROUP_VIEW,
     .preconditions = NEEDS_RENDERING},
    {"present", "", "off", "presenter mode: fewer, bolder, interpolated markers",
     SETTING_SWITCH, FIELD(display.presenter_mode), .subcommands = DISPLAY_CONTEXTS, .preconditions = NEEDS_RENDERING},
    {"no-advice", "", "off", "omit causes and recommendations from the diagnosis",
     SETTING_SWITCH, FIELD(display.hides_recommendations), .subcommands = DISPLAY_CONTEXTS},
    {"loop", "", "off", "repeat playback from the first iteration",
     SETTING_SWITCH, FIELD(display.loop), .subcommands = IN_INTERACTIVE | AT_PROMPT, .preconditions = NEEDS_PLAYBACK},
    {"speed", "RATE", "auto", "iterations per second (2 rising to 10 over the first 20)",
     SETTING_REAL, FIELD(display.speed), RANGE(0.25, 1000), .subcommands = DISPLAY_CONTEXTS,
     .preconditions = NEEDS_RENDERING | NEEDS_ANIMATION},
    {"theme", "NAME", "dark", "dark, light, projector, colour-blind, monochrome, paper",
     SETTING_TEXT, FIELD(display.theme), .subcommands = COMPUTE_AND_PROMPT | IN_MERGE, .preconditions = NEEDS_RENDERING},
    {"glyphs", "auto|braille|block|ascii", "auto", "character set for plots",
     SETTING_CHOICE, FIELD(display.glyphs), .subcommands = COMPUTE_AND_PROMPT, .preconditions = NEEDS_TERMINAL},
    {"graphics", "auto|kitty|sixel|cells", "auto", "terminal graphics protocol",
     SETTING_CHOICE, FIELD(display.graphics), .subcommands = IN_INTERACTIVE | AT_PROMPT, .preconditions = NEEDS_TERMINAL},
    {"paused", "", "off", "start with playback paused",
     SETTING_SWITCH, FIELD(command_line.paused), .subcommands = IN_INTERACTIVE | IN_RUN, .preconditions = NEEDS_PLAYBACK},

    {"preset", "NAME", "", "start from a preset, such as classroom",
     SETTING_TEXT, FIELD(command_line.preset), .subcommands = COMPUTE_CONTEXTS | IN_TUNE | IN_SCENE | IN_COMPARE,
     .preconditions = NEEDS_NO_LESSON},
    {"script", "FILE", "", "run a script of commands, such as one from :save",
     SETTING_TEXT, FIELD(command_line.script), .subcommands = COMPUTE_CONTEXTS | IN_TUNE | IN_SCENE | IN_COMPARE,
     .preconditions = NEEDS_NO_LESSON},
    {"output", "FILE.mat", "", "write the scene, the estimates and the curves",
     SETTING_TEXT, FIELD(command_line.output), .subcommands = IN_INTERACTIVE | IN_RUN},
    {"figure", "FILE", "", "write .svg .pdf .png .gif .mp4 .html; %03d: iteration",
     SETTING_TEXT, FIELD(command_line.figure), .subcommands = COMPUTE_CONTEXTS | IN_MERGE},
    {"replay", "", "off", "store rendered frames in a .html instead of WebAssembly",
     SETTING_SWITCH, FIELD(command_line.replay), .subcommands = COMPUTE_CONTEXTS | IN_MERGE, .preconditions = NEEDS_WEB_PAGE},
    {"at", "N", "-1", "the iteration to show (-1: the last, in a figure)",
     SETTING_INTEGER, FIELD(command_line.iteration), RANGE(-1, 1e6), .subcommands = IN_INTERACTIVE | IN_RUN,
     .preconditions = NEEDS_ONE_PAGE | NEEDS_SINGLE_ITERATION},
    {"page", "N", "auto", "initial lesson page (1; a .pdf or .html has all pages)",
     SETTING_INTEGER, FIELD(command_line.page), RANGE(1, 1e6), .subcommands = IN_TOUR},
    {"check", "", "off", "verify the lessons' assertions and exercises, headless",
     SETTING_SWITCH, FIELD(command_line.check), .subcommands = IN_TOUR},
    {"size", "WxH", "auto", "figure size: 1600x900 pixels, 3.5x2.5in, or in cm or mm",
     SETTING_SIZE, FIELD(display.size), RANGE(100, 8000), .subcommands = COMPUTE_AND_PROMPT | IN_MERGE,
     .preconditions = NEEDS_RENDERING | NEEDS_FIXED_SIZE},
    {"font-size", "POINTS", "auto", "figure font size (8, or scaled to a size in pixels)",
     SETTING_REAL, FIELD(display.font_size), RANGE(4, 200), .subcommands = COMPUTE_AND_PROMPT | IN_MERGE,
     .preconditions = NEEDS_RENDERING | NEEDS_FIXED_SIZE},
    {"pane", "NAME", "", "show a single pane, such as nmse or dl-ista",
     SETTING_TEXT, FIELD(command_line.pane), .subcommands = IN_INTERACTIVE | IN_RUN | IN_MAP,
     .preconditions = NEEDS_RENDERING | NEEDS_ONE_PAGE},
    {"timing", "", "off", "add a seconds column",
     SETTING_SWITCH, FIELD(command_line.timing), .subcommands = IN_INTERACTIVE | IN_RUN | IN_SWEEP | IN_MERGE,
     .preconditions = NEEDS_TABLE | NEEDS_UNSHARDED_SWEEP},
    {"arrived", "", "off", "add a column of true paths with a nearby estimate",
     SETTING_SWITCH, FIELD(command_line.prints_arrived_column), .subcommands = IN_RUN | IN_SWEEP | IN_MERGE,
     .preconditions = NEEDS_TABLE | NEEDS_UNSHARDED_SWEEP},
    {"found", "", "off", "add a column of paths estimated within the CRB region",
     SETTING_SWITCH, FIELD(command_line.prints_found_column), .subcommands = IN_RUN | IN_SWEEP | IN_MERGE,
     .preconditions = NEEDS_TABLE | NEEDS_NO_PATH_ROWS | NEEDS_UNSHARDED_SWEEP},
    {"threads", "N", "auto", "number of compute threads (one per core)",
     SETTING_INTEGER, FIELD(command_line.thread_count), RANGE(1, 1024), .subcommands = SCENE_CONTEXTS},
};
// clang-format on

const Setting *setting_get_by_index(int index)
{
    return index < COUNT_OF(setting_table) ? &setting_table[index] : nullptr;
}

const Setting *setting_find(const char *name)
{
    for (int i = 0; i < COUNT_OF(setting_table); i++)
        if (string_equals(setting_table[i].name, name))
            return &setting_table[i];
    return nullptr;
}

const Setting *hyperparameter_get_setting(HyperparameterId hyperparameter)
{
    const size_t offset = offsetof(Settings, experiment.schedule.hyperparameters) +
                          hyperparameter * sizeof(ScaledValue);
    const Setting *setting = setting_table;
    while (setting->offset != offset)
        setting++;
    return setting;
}

bool setting_get_hyperparameter(const Setting *setting, HyperparameterId *hyperparameter)
{
    for (*hyperparameter = 0; *hyperparameter < HYPERPARAMETER_COUNT; ++*hyperparameter)
        if (hyperparameter_get_setting(*hyperparameter) == setting)
            return true;
    return false;
}

RuleId setting_get_rule(const Setting *setting)
{
    RuleId rule = 0;
    while (rule < RULE_COUNT && !string_equals(rule_get_name(rule), setting->name))
        rule++;
    return rule;
}

ShortString setting_get_choice_name(const Setting *setting, int index)
{
    const char *choice = setting->argument;
    if (index < setting->minimum)
        return (ShortString){""};
    for (; choice && index > setting->minimum; index--)
        choice = strchr(choice, '|') ? strchr(choice, '|') + 1 : nullptr;
    return choice ? short_string_format("%.*s", (int)strcspn(choice, "|"), choice)
                  : (ShortString){""};
}
