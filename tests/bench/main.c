// bench keys|exports|program|tuning PATH, bench answer PATH KEYS, or bench methods [BASELINE],
// where BASELINE holds lines of "method,seconds".
#include "bench.h"

#include "dlista/numeric/kernels.h"
#include "dlista/numeric/linalg.h"
#include "dlista/util/platform.h"
#include "dlista/util/string_utils.h"

#include "dlista/platform/system_info.h"
#include <stdio.h>
#include <stdlib.h>

void report_measurement(const char *label, double value, const char *unit, BoundKind bound,
                        double target)
{
    printf("%-52s %8.3g %-6s", label, value, unit);
    if (target > 0)
        printf(" %s %-5g %s", bound == UPPER_BOUND ? "<=" : ">=", target,
               (bound == UPPER_BOUND ? value <= target : value >= target) ? "ok" : "MISSED");
    putchar('\n');
    fflush(stdout);
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double compute_median(double *values, int count)
{
    qsort(values, (size_t)count, sizeof *values, compare_doubles);
    return values[count / 2];
}

int main(int count, char **arguments)
{
    const bool keys = count == 3 && string_equals(arguments[1], "keys");
    const bool program = count == 3 && string_equals(arguments[1], "program");
    const bool tuning = count == 3 && string_equals(arguments[1], "tuning");
    const bool exports = count == 3 && string_equals(arguments[1], "exports");
    const bool answer = count == 4 && string_equals(arguments[1], "answer") && arguments[3][0];
    const bool methods = count >= 2 && string_equals(arguments[1], "methods");
    if (!keys && !program && !tuning && !exports && !answer && !methods) {
        fputs("usage: bench keys|exports|program PATH, answer PATH KEYS, or methods [BASELINE]\n",
              stderr);
        return 2;
    }
    linalg_use_one_thread();
    system_retain_freed_memory();
    if (keys) {
        bench_latency(arguments[2]);
    } else if (answer) {
        bench_key_response(arguments[2], arguments[3]);
    } else if (program) {
        bench_program(arguments[2]);
        bench_loop_memory(arguments[2]);
    } else if (tuning) {
        bench_tuning(arguments[2]);
    } else if (exports) {
        bench_exports(arguments[2]);
    } else {
        printf("%d cores, %s kernels\n", system_get_core_count(), kernels_select_best()->name);
        bench_methods(count > 2 ? arguments[2] : nullptr);
    }
    return 0;
}
