// Selection of one order statistic in expected linear time.
#ifndef DLISTA_UTIL_ORDER_STATISTIC_H
#define DLISTA_UTIL_ORDER_STATISTIC_H

// Returns the n-th largest value, where n = 0 is the maximum. Reorders `values`.
double select_nth_largest(double *values, int count, int n);

#endif
