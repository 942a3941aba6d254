// Fast bounds on the coherence of two locations, which avoid nearly all inner products when atoms
// are grouped into paths.
#ifndef DLISTA_MODEL_COHERENCE_BOUND_H
#define DLISTA_MODEL_COHERENCE_BOUND_H

#include "dlista/model/antenna_array.h"

#define COHERENCE_THRESHOLD 0.5 // locations with a higher |aᴴb| belong to one path

constexpr int LOBE_BINS = 256;
constexpr int LINEAR_PHASE_BINS = 128;
constexpr int QUADRATIC_PHASE_BINS = 64;
constexpr int MAX_TABULATED_RADIANS = 8;

typedef struct {
    double half_aperture; // half the array's aperture, in metres
    // Antenna spacing in wavelengths and beamwidth in units of 1/spacing; both 0 unless the array
    // is uniform linear.
    double spacing, beamwidth;
    // Prefix sums of the bins of direction distance (0 to 2) that contain a lobe.
    short cumulative_lobe_counts[LOBE_BINS + 1];
    // A uniform linear array's coherence in units of 1/255, indexed by the quadratic and the linear
    // phase at the array's edge.
    double quadratic_phase_scale;
    unsigned char fresnel[QUADRATIC_PHASE_BINS][LINEAR_PHASE_BINS];
} CoherenceBoundTable;

// Returns the table for `array`. The table stores no pointer to an argument.
CoherenceBoundTable coherence_bound_create_table(const AntennaArray *array,
                                                 const KernelArrayData *kernel_array,
                                                 const Kernels *kernels);

// Returns false only if the coherence of `a` and `b` is below COHERENCE_THRESHOLD. From antenna x a
// location has the direction d − u·(x − d·(x·d)) + O(x²u²), so range widens the far-field pattern
// by `spread`. On a uniform linear array, locations g beamwidths apart at every antenna have a
// coherence below 2/(π·g).
static inline bool coherence_bound_is_candidate_pair(const CoherenceBoundTable *table, Location a,
                                                     Location b)
{
    const double aperture_ratio = table->half_aperture * (a.u > b.u ? a.u : b.u);
    if (aperture_ratio > 0.3)
        return true;
    if (table->spacing > 0) {
        const double spread =
            table->half_aperture * fabs(a.u * (1 - square(a.cos)) - b.u * (1 - square(b.cos))) +
            3 * square(aperture_ratio);
        const double cycles = fabs(a.cos - b.cos) * table->spacing;
        return fabs(cycles - (int)(cycles + 0.5)) - spread * table->spacing <
               1.4 * table->beamwidth;
    }
    const double distance = sqrt(square(a.cos - b.cos) + square(a.up - b.up));
    const double spread =
        table->half_aperture * fabs(a.u - b.u) + aperture_ratio * (distance < 0.5 ? distance : 0.5);
    return table->cumulative_lobe_counts[min_int((int)((distance + spread) * LOBE_BINS / 2) + 1,
                                                 LOBE_BINS)] >
           table->cumulative_lobe_counts[clamp_int((int)((distance - spread) * LOBE_BINS / 2), 0,
                                                   LOBE_BINS - 1)];
}

// Returns the maximum cyclic distance in cos θ of a candidate pair with inverse ranges up to `u`.
double coherence_bound_get_radius(const CoherenceBoundTable *table, double u);

typedef enum { COHERENCE_BELOW, COHERENCE_UNCERTAIN, COHERENCE_ABOVE } CoherenceClass;

// Compares a candidate pair's coherence with `threshold`, using the Fresnel approximation and a
// margin for its error.
CoherenceClass coherence_bound_classify_pair(const CoherenceBoundTable *table, Location a,
                                             Location b, double threshold);

#endif
