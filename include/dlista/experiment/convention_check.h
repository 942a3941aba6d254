// Detects an input whose sign, unit or ordering conventions differ from those assumed.
#ifndef DLISTA_EXPERIMENT_CONVENTION_CHECK_H
#define DLISTA_EXPERIMENT_CONVENTION_CHECK_H

#include "dlista/experiment/scene_source.h"

// Fails if another convention has a significantly lower fit residual; `error` names its flag.
// source->input must not be nullptr.
[[nodiscard]] bool check_conventions(const SceneSource *source, Error *error);

#endif
