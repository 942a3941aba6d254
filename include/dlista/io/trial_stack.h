// Implements `scene --trials`: the scenes of a sweep, with their true channels, as one MAT file.
#ifndef DLISTA_IO_TRIAL_STACK_H
#define DLISTA_IO_TRIAL_STACK_H

#include "dlista/experiment/scene_source.h"

// Writes trials 0 to `trial_count` − 1 of `source`, which must be at trial 0, to `path`. Increments
// `*completed_count` after each trial. An excessive `trial_count` fails after the first trial.
[[nodiscard]] bool trial_stack_write(const char *path, const SceneSource *source, int trial_count,
                                     atomic_int *completed_count, Error *error);

#endif
