// Backtracking and the acceptance conditions of the half-steps.
#include "dlista/methods/common/line_search.h"

constexpr int MAX_HALVINGS = 40;
static const double armijo_constant = 0.1;

LineSearch line_search_create(double max_step, double previous_step, bool enabled)
{
    return (LineSearch){enabled && previous_step > 0 ? fmin(max_step, 2 * previous_step) : max_step,
                        0, enabled};
}

bool line_search_reduce_step(LineSearch *search, bool accepted)
{
    if (!search->enabled || accepted || search->step == 0)
        return false;
    search->step = search->halving_count++ < MAX_HALVINGS ? search->step / 2 : 0;
    return true;
}

bool is_gain_step_accepted(const StepDiagnostics *diagnostics)
{
    return diagnostics->overshoot <= 1 &&
           (diagnostics->gain_change <= 0 || diagnostics->momentum != 0 ||
            diagnostics->omits_penalty);
}

bool is_move_accepted(const StepDiagnostics *diagnostics)
{
    return diagnostics->move_change <=
           armijo_constant * fmin(diagnostics->predicted_move_change, 0);
}
