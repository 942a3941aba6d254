// Allocation and destruction of a solver's workspace.
#include "dlista/methods/method.h"

Solver *solver_alloc_workspace(const Problem *problem, size_t size)
{
    Arena arena = {0};
    Solver *solver = arena_alloc(&arena, 1, size);
    if (solver)
        *solver = (Solver){.data = problem->data, .arena = arena, .thread_count = 1};
    return solver;
}

Solver *solver_check_allocations(Solver *solver, Error *error)
{
    if (solver && !solver->arena.failed)
        return solver;
    solver_destroy(solver);
    (void)FAIL_MEMORY(error);
    return nullptr;
}

int solver_create_thread_pool(Solver *solver, const Problem *problem)
{
    solver->thread_count = clamp_int(problem->thread_count, 1, problem->data->user_count);
    solver->pool = thread_pool_create(solver->thread_count);
    return solver->thread_count;
}

void solver_destroy(Solver *solver)
{
    if (solver) {
        thread_pool_destroy(solver->pool);
        arena_free(solver->arena);
    }
}

int problem_get_iteration_count(const Problem *problem) { return problem->iteration_count; }
