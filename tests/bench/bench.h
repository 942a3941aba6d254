// Benchmarks. Each measurement is printed with its target; a missed target does not fail the build,
// because timings are noisy.
#ifndef DLISTA_TESTS_BENCH_BENCH_H
#define DLISTA_TESTS_BENCH_BENCH_H

typedef enum { UPPER_BOUND, LOWER_BOUND } BoundKind;

// Prints one measurement, and whether it meets `target`; a `target` of 0 means none.
void report_measurement(const char *label, double value, const char *unit, BoundKind bound,
                        double target);
// Sorts `values` in place and returns the median.
double compute_median(double *values, int count);
double measure_multiply_add_rate(void); // operations per second at the active vector width

void bench_methods(const char *baseline_path); // baseline_path may be nullptr
void bench_latency(const char *program);
void bench_key_response(const char *program, const char *keys);
void bench_program(const char *program);
void bench_tuning(const char *program);
void bench_exports(const char *program);
void bench_loop_memory(const char *program);

#endif
