// The values of a sweep's variable, and the experiment at each value.
#ifndef DLISTA_EXPERIMENT_SWEEP_POINTS_H
#define DLISTA_EXPERIMENT_SWEEP_POINTS_H

#include "dlista/experiment/scene_source.h"
#include "dlista/settings/settings.h"

// Applies the paper's values, methods, iteration count and trial count as defaults. The value list
// stays empty if the variable has no default values.
Experiment sweep_apply_defaults(const Experiment *experiment);
// Applies the defaults that depend on the input; call it before sweep_apply_defaults(). Recorded
// trials are not repeated. Their noise is fixed, so their default sweep has a single point.
Experiment sweep_apply_source_defaults(const Experiment *experiment, const SceneSource *source);
// Sets `point_experiment` to `resolved` with the sweep variable at the value with index `point`.
[[nodiscard]] bool sweep_get_point_experiment(const Experiment *resolved, int point,
                                              Experiment *point_experiment, Error *error);
// Like sweep_get_point_experiment(), and also rebuilds `source` for that point. Fails if an input
// file cannot provide the sweep's trials.
[[nodiscard]] bool sweep_build_point_source(SceneSource *source, const Experiment *resolved,
                                            int point, Experiment *experiment, Error *error);
// Whether the sweep starts with a line search. Varying μ or δ turns "line-search auto" off.
bool sweep_uses_line_search(const Experiment *experiment);
// Whether sweeps `a` and `b` produce identical results. Both must have their defaults applied.
bool sweep_is_equivalent(const Experiment *a, const Experiment *b);
// Whether an input file determines the value of `vary`. `recorded` is true if the file contains Y.
bool sweep_variable_is_fixed_by_input(SweepVariable vary, bool recorded);
// The label of the horizontal axis, such as "SNR (dB)".
ShortString sweep_get_axis_label(const Experiment *experiment);

#endif
