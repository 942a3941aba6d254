// Constants, macros and inline arithmetic functions shared by all layers.
#ifndef DLISTA_UTIL_COMMON_H
#define DLISTA_UTIL_COMMON_H

#include <math.h>
#include <stddef.h>

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))
constexpr int NONE = -1; // sentinel for "no index"
#define PI 3.14159265358979323846

#define PRINTF_LIKE(format_index, first_index)                                                     \
    __attribute__((format(printf, format_index, first_index)))

static inline int min_int(int a, int b) { return a < b ? a : b; }
static inline int max_int(int a, int b) { return a > b ? a : b; }
static inline int clamp_int(int x, int low, int high) { return max_int(low, min_int(x, high)); }
static inline int wrap_int(int x, int count) { return (x % count + count) % count; }
// Limits x to [low, high]. NaN returns `high`, so the result is always safe to cast; a caller that
// must detect NaN tests x first. Returns `low` if low > high.
static inline double clamp_double(double x, double low, double high)
{
    const double capped = x < high ? x : high; // fmin() would not be inlined
    return capped > low ? capped : low;
}
static inline double square(double x) { return x * x; }
static inline double interpolate_linear(double from, double to, double t)
{
    return from + t * (to - from);
}
static inline double convert_to_db(double power) { return 10 * log10(power); }

// Returns the element offset of (row, column) in a column-major matrix. With row = 0 this is also
// the element count of a matrix with `column` columns.
static inline size_t get_matrix_offset(int row, int column, int row_count)
{
    return (size_t)row + (size_t)column * (size_t)row_count;
}

#endif
