// The dictionary-independent proximal gradient step.
#include "dlista/methods/common/proximal.h"

void proximal_begin_iteration(const Dictionary *a, Gains *gains, double momentum,
                              ResidualPair *residuals)
{
    gains_begin_iteration(gains, momentum);
    if (momentum != 0)
        a->synthesise_estimate(a, gains, &residuals->after);
    a->compute_gradient(a, &residuals->after, gains);
    residual_swap_pair(residuals);
}

void proximal_update_gains(const Dictionary *a, Gains *gains, double mu, double alpha,
                           ResidualPair *residuals)
{
    gains_apply_prox(gains, mu, alpha);
    a->synthesise_estimate(a, gains, &residuals->after);
}
