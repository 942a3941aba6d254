// Clocks, core count and memory limits on POSIX systems.
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): sched_getaffinity()
#define _GNU_SOURCE
#include "dlista/util/platform.h"

#include "dlista/platform/system_info.h"
#include "dlista/util/string_utils.h"
#include <glib.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double clock_get_seconds(void) { return read_clock(CLOCK_MONOTONIC); }

double thread_get_cpu_seconds(void) { return read_clock(CLOCK_THREAD_CPUTIME_ID); }

int system_get_core_count(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed[16]; // 16384 CPUs
    if (sched_getaffinity(0, sizeof allowed, allowed) == 0)
        return max_int(1, CPU_COUNT_S(sizeof allowed, allowed));
#endif
    return max_int(1, (int)sysconf(_SC_NPROCESSORS_ONLN));
}

// Returns the number after `label` at the start of a line, or infinity if there is none.
static double read_labelled_number(const char *path, const char *label)
{
    double value = 0;
    FILE *file = fopen(path, "r");
    if (file) {
        char line[128];
        while (value <= 0 && fgets(line, sizeof line, file))
            if (string_starts_with(line, label))
                value = strtod(line + strlen(label), nullptr);
        fclose(file);
    }
    return value > 0 ? value : HUGE_VAL;
}

// Returns the minimum limit of `group` and its ancestors, all of which apply. Modifies `group`.
static double find_min_ancestor_limit(const char *directory, char *group, const char *limit_name)
{
    double min_limit = HUGE_VAL;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        g_autofree char *path = g_strdup_printf("%s%s/%s", directory, group, limit_name);
        min_limit = fmin(min_limit, read_labelled_number(path, ""));
    }
    return min_limit;
}

// A line is "0::/group" in cgroup version 2, and "7:memory:/group" in version 1.
double cgroup_get_memory_limit(const char *membership_path, const char *mount_path)
{
    double min_limit = HUGE_VAL;
    char *line = nullptr;
    size_t capacity = 0;
    FILE *file = fopen(membership_path, "r");
    while (file && getline(&line, &capacity, file) > 0) {
        char *group = line;
        string_split_token(&group, ":");
        const char *controllers = group ? string_split_token(&group, ":") : "";
        g_autofree char *directory = g_strdup_printf("%s/%s", mount_path, controllers);
        if (group && (!controllers[0] || strstr(controllers, "memory")))
            min_limit =
                fmin(min_limit, find_min_ancestor_limit(directory, string_trim(group),
                                                        controllers[0] ? "memory.limit_in_bytes"
                                                                       : "memory.max"));
    }
    free(line);
    if (file)
        fclose(file);
    return min_limit;
}

double system_get_available_memory(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, 1024 * read_labelled_number("/proc/meminfo", "MemAvailable:"));
    bytes = fmin(bytes, cgroup_get_memory_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        bytes = fmin(bytes, (double)limit.rlim_cur);
    return bytes;
}

void system_retain_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
#endif
}

bool check_memory(double bytes, Error *error)
{
    const double available = bytes > 1e8 ? system_get_available_memory() : INFINITY;
    return bytes <= available ||
           FAIL(error, "%s of memory is required, but only %s is available",
                format_byte_count(bytes).text, format_byte_count(available).text);
}
