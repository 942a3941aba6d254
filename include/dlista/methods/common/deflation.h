// A preconditioner for C + ridge·I, where C = Σ w·b·bᴴ over a grid. The atoms U with the largest
// weights are exact, and the others are approximated as white noise: P = level·I + U·diag(w)·Uᴴ.
#ifndef DLISTA_METHODS_COMMON_DEFLATION_H
#define DLISTA_METHODS_COMMON_DEFLATION_H

#include "dlista/model/grid.h"

// The member atoms persist between weight updates, because an update replaces few members.
typedef struct {
    const Grid *grid;
    int count, capacity;
    int *members;
    bool *is_member;        // membership flag of each grid atom
    SplitMatrix atoms;      // U, multiplied by Φ
    double complex *gram;   // the conjugate of UᴴU, capacity × capacity
    double remaining_power; // power of the non-member atoms in one measurement
} Deflation;

typedef struct {
    double level;
    double complex *factor, *products;
    SplitMatrix atom;
} DeflationWork;

// Returns the maximum number of member atoms.
int deflation_get_capacity(const Grid *grid);
// Allocates a preconditioner without members in `arena`.
Deflation deflation_create(Arena *arena, const Grid *grid);
// Allocates one thread's scratch space in `arena`.
DeflationWork deflation_create_work(Arena *arena, const Grid *grid);

// Selects as members the atoms whose weights exceed a multiple of the variance `noise`.
void deflation_select_atoms(Deflation *deflation, const DeflationWork *work, const double *weights,
                            double noise);
// Factorises P for `ridge` into `work`. Returns false if the factorisation fails.
bool deflation_factorise_preconditioner(const Deflation *deflation, DeflationWork *work,
                                        const double *weights, double ridge);
// Computes x = P⁻¹·r.
void deflation_apply_preconditioner(const Deflation *deflation, const DeflationWork *work,
                                    const SplitMatrix *r, const SplitMatrix *x);

#endif
