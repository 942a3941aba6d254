// Cramér-Rao bounds for a scene.
#ifndef DLISTA_MODEL_CRB_H
#define DLISTA_MODEL_CRB_H

#include "dlista/model/scene.h"

// Returns Σv_k, the sum of the users' noise variances after despreading.
double crb_sum_ls_noise(const Observation *data);
// Returns the expected ‖Ĥ − H‖² of least squares, for entries of H with unit power.
double crb_compute_ls_error(const Observation *data);
// Returns the lower bound on the expected ‖Ĥ − H‖². NaN if L is unknown or, with hybrid combining,
// if the true paths are unknown. Also NaN if the residual of H after the true paths (or else L
// fitted paths) exceeds the bound, or if a true path is outside r_min … r_max.
double crb_compute_channel_error(const Scene *scene);

// Writes the lower bounds on the standard deviations of each true path's coordinates, with the
// user's other paths also unknown. `deviations` has path_count elements. Returns false if out of
// memory.
bool crb_compute_path_deviations(const Scene *scene, CoordinateVector *deviations);

typedef struct {
    char text[96];
} ModelMismatchText;

// Returns the reason why the model does not fit `scene`, which then has no bound, or an empty
// string. Requires scene->nmse_bound to be set.
ModelMismatchText crb_describe_model_mismatch(const Scene *scene);

#endif
