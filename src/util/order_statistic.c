// Quickselect with a branchless partition.
#include "dlista/util/order_statistic.h"

#include <math.h>

// Moves the values above `threshold` to the front of [low, high), and returns their end index.
static int partition_above(double *values, int low, int high, double threshold)
{
    int end = low;
    for (int i = low; i < high; i++) {
        const double value = values[i];
        values[i] = values[end];
        values[end] = value;
        end += value > threshold;
    }
    return end;
}

// Hoare's selection algorithm.
double select_nth_largest(double *values, int count, int n)
{
    for (int low = 0, high = count;;) {
        const double pivot = values[low + (high - low) / 2];
        const int greater_end = partition_above(values, low, high, pivot);
        // If the pivot is the maximum, partition off the values equal to it, so the range shrinks.
        const bool is_pivot_maximum = greater_end == low;
        const int end = is_pivot_maximum
                            ? partition_above(values, low, high, nextafter(pivot, -INFINITY))
                            : greater_end;
        if (is_pivot_maximum && n < end)
            return pivot;
        if (n < end)
            high = end;
        else
            low = end;
    }
}
