// The gain step of a proximal gradient method, for any dictionary A.
#ifndef DLISTA_METHODS_COMMON_PROXIMAL_H
#define DLISTA_METHODS_COMMON_PROXIMAL_H

#include "dlista/methods/common/gains.h"
#include "dlista/methods/common/residual.h"

// Dictionary operations; an implementation embeds this as its first member.
typedef struct Dictionary Dictionary;
struct Dictionary {
    void (*compute_gradient)(const Dictionary *a, const Residual *residual,
                             const Gains *gains); // ∇ = AᴴΦᴴ·R·Pᴴ
    void (*synthesise_estimate)(const Dictionary *a, const Gains *gains,
                                Residual *residual); // R = Φ·A·G·P − y
};

// Sets base = G + momentum·(G − G_previous), and computes ∇ and `residuals->before` at base.
void proximal_begin_iteration(const Dictionary *a, Gains *gains, double momentum,
                              ResidualPair *residuals);

// Computes G = S_αμ(base − μ·∇) and `residuals->after`. A line search may repeat the call.
void proximal_update_gains(const Dictionary *a, Gains *gains, double mu, double alpha,
                           ResidualPair *residuals);

#endif
