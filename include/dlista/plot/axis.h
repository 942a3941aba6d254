// Plot axes: the mapping between a value and a fraction of the axis length, and tick selection.
#ifndef DLISTA_PLOT_AXIS_H
#define DLISTA_PLOT_AXIS_H

#include "dlista/util/string_utils.h"

typedef enum {
    SCALE_LINEAR,
    SCALE_INTEGER, // Linear, with integer ticks only.
    SCALE_LOG,
    SCALE_RECIPROCAL, // Linear in 1/value, so `high` may be infinite.

} Scale;

typedef struct {
    Scale scale;
    double low, high;
    const char *name;
    // Appended to the highest tick label if `name` omits the unit; may be nullptr.
    const char *unit;
    // Tick labels for the values 0, 1, 2 … of SCALE_INTEGER; nullptr prints the numbers.
    const ShortString *labels;
    const char *tick_suffix; // Appended to every tick label of SCALE_LOG; may be nullptr.
} Axis;

// Returns the position of `value` on the axis: 0 at `low`, 1 at `high`.
double axis_get_fraction(const Axis *axis, double value);
// Returns the value at `fraction` of the axis length; the inverse of axis_get_fraction().
double axis_get_value(const Axis *axis, double fraction);

// Returns an axis with round limits that contains [low, high], which may be empty or a single
// value. The axis borrows `name`.
Axis axis_fit_range(Scale scale, double low, double high, const char *name);

constexpr int MAX_TICKS = 24;

typedef struct {
    int count;
    double values[MAX_TICKS];
    ShortString labels[MAX_TICKS];
} Ticks;

// Returns round ticks at least `min_spacing` (a fraction of the axis length) apart. The spacing is
// reduced if fewer than two ticks would result.
Ticks axis_compute_ticks(const Axis *axis, double min_spacing);

#endif
