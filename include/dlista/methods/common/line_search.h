// Backtracking line search on one step size:
//     LineSearch search = line_search_create(…);
//     do take_step(search.step); while (line_search_reduce_step(&search, accepted));
#ifndef DLISTA_METHODS_COMMON_LINE_SEARCH_H
#define DLISTA_METHODS_COMMON_LINE_SEARCH_H

#include "dlista/methods/method.h"

typedef struct {
    double step;
    int halving_count;
    bool enabled; // false accepts the first step unconditionally
} LineSearch;

// Returns a search that starts at min(max_step, 2·previous_step), or at `max_step` if it is
// disabled or `previous_step` is 0.
LineSearch line_search_create(double max_step, double previous_step, bool enabled);
// Halves a rejected step, or sets it to 0 after MAX_HALVINGS. Returns whether the caller must
// retry.
bool line_search_reduce_step(LineSearch *search, bool accepted);

// Beck and Teboulle's condition: the quadratic with curvature 1/μ majorises the data term.
bool is_gain_step_accepted(const StepDiagnostics *diagnostics);
// Armijo's condition: F decreased by at least 0.1 times the predicted decrease.
bool is_move_accepted(const StepDiagnostics *diagnostics);

#endif
