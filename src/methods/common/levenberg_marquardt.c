// Levenberg-Marquardt iteration with bounds on the range.
#include "dlista/methods/common/levenberg_marquardt.h"

#include "dlista/numeric/linalg.h"

constexpr int MAX_STEPS = 25;
constexpr int MAX_RETRIES = 8;

LmRefiner lm_refiner_create(Arena *arena, const Observation *data, int capacity)
{
    const AntennaArray *array = &data->geometry->array;
    return (LmRefiner){
        .u_low = array->range_assumed ? 0 : 1 / array->r_max,
        .u_high = (array->range_assumed ? 8 : 1) / array->r_min,
        .fisher = fisher_create(arena, data, capacity),
        .gradient = ARENA_NEW(arena, double, MAX_COORDINATES *capacity),
        .move = ARENA_NEW(arena, double, MAX_COORDINATES *capacity),
        .trial = support_create(arena, data->geometry, observation_slice_user(data, &data->z, 0),
                                capacity),
    };
}

// A uniform line with spacing d ≥ λ/2 aliases φ with φ ± λ/d, so an out-of-range φ wraps around.
Location lm_refiner_clip_location(const LmRefiner *refiner, Location location)
{
    const AntennaArray *array = &refiner->trial.geometry->array;
    const double period = 1 / array->spacing;
    if (fabs(location.cos) > 1 && period <= 2 && !array->positions)
        location.cos -= copysign(period, location.cos);
    location.u = clamp_double(location.u, refiner->u_low, refiner->u_high);
    return location_clip_to_disc(location);
}

static bool is_bound_active(const LmRefiner *refiner, double u, double move)
{
    return (u <= refiner->u_low && move < 0) || (u >= refiner->u_high && move > 0);
}

// Solves (JᵀJ + λ·diag(JᵀJ))·move = −Jᵀe for the locations only; the gains are refitted afterwards.
// A diagonal entry of 1e200 fixes an unknown whose bound is active.
static bool solve_move(LmRefiner *refiner, const Support *support, double damping)
{
    const FisherInformation *fisher = &refiner->fisher;
    if (!fisher_eliminate_gains(fisher, damping))
        return false;
    for (int j = 0; j < fisher->order; j++) {
        refiner->move[j] = -refiner->gradient[j];
        if (j % fisher->coordinate_count == COORDINATE_U &&
            is_bound_active(refiner, support->locations[j / fisher->coordinate_count].u,
                            refiner->move[j]))
            fisher->matrix[get_matrix_offset(j, j, fisher->order)] = 1e200;
    }
    if (!cholesky_factor_real(fisher->order, fisher->matrix))
        return false;
    cholesky_solve_real(fisher->order, fisher->matrix, refiner->move);
    return true;
}

static bool try_move(LmRefiner *refiner, const Support *support, double damping)
{
    if (!solve_move(refiner, support, damping))
        return false;
    Support *trial = &refiner->trial;
    trial->z = support->z;
    trial->count = support->count;
    for (int i = 0; i < support->count; i++) {
        const double *move =
            refiner->move + get_matrix_offset(0, i, refiner->fisher.coordinate_count);
        Location to = support->locations[i];
        for (int c = 0; c < refiner->fisher.coordinate_count; c++)
            to.coordinates[c] += move[c];
        trial->locations[i] = lm_refiner_clip_location(refiner, to);
    }
    support_compute_steering(trial);
    return support_fit_gains(trial) &&
           trial->residual_norm_squared < support->residual_norm_squared;
}

void lm_refine_support(LmRefiner *refiner, Support *support, double tolerance)
{
    double damping = 1e-4;
    for (int step = 0; step < MAX_STEPS && support->count > 0; step++) {
        fisher_linearise_paths(&refiner->fisher, support->count, support->locations,
                               support->gains);
        fisher_compute_gradient(&refiner->fisher, support->gains, &support->error,
                                refiner->gradient);
        int retry_count = 0;
        for (; retry_count < MAX_RETRIES && !try_move(refiner, support, damping); retry_count++)
            damping *= 10;
        if (retry_count == MAX_RETRIES)
            return;
        const double decrease =
            support->residual_norm_squared - refiner->trial.residual_norm_squared;
        support_swap_state(support, &refiner->trial);
        damping /= 10;
        if (decrease < tolerance)
            return;
    }
}
