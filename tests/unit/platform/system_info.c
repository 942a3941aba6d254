// Tests of the cgroup memory limit and the core count.
// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): sched_getaffinity()
#define _GNU_SOURCE
#include "../test_support.h"

#include "dlista/util/platform.h"

#include "dlista/platform/system_info.h"
#include <sched.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

TEST(test_system_info_memory_limit_is_minimum_over_cgroup_ancestors)
{
    // Pairs of path and contents; nullptr contents create a directory.
    static const char *const tree[][2] = {
        {"job", nullptr},
        {"job/step", nullptr},
        {"job/memory.max", "3000\n"},
        {"job/step/memory.max", "max\n"},
        {"memory", nullptr},
        {"memory/slurm", nullptr},
        {"memory/memory.limit_in_bytes", "9223372036854771712\n"},
        {"memory/slurm/memory.limit_in_bytes", "2000\n"},
        {"v1", "5:cpu,cpuacct:/job\n4:memory:/slurm/gone\n"},
        {"v2", "0::/job/step\n"},
        {"free", "0::/\n"},
    };
    char mount_path[] = "cgroup-XXXXXX";
    char paths[COUNT_OF(tree)][128];
    assert_non_null(mkdtemp(mount_path));
    for (int i = 0; i < COUNT_OF(tree); i++) {
        assert_true(STRING_FORMAT(paths[i], "%s/%s", mount_path, tree[i][0]));
        FILE *file = tree[i][1] ? fopen(paths[i], "w") : nullptr;
        assert_true(file ? fputs(tree[i][1], file) >= 0 && fclose(file) == 0
                         : mkdir(paths[i], 0700) == 0);
    }
    assert_near(cgroup_get_memory_limit(paths[8], mount_path), 2000, 0);
    assert_near(cgroup_get_memory_limit(paths[9], mount_path), 3000, 0);
    assert_true(isinf(cgroup_get_memory_limit(paths[10], mount_path)));
    for (int i = COUNT_OF(tree) - 1; i >= 0; i--)
        remove(paths[i]);
    rmdir(mount_path);
}

TEST(test_system_info_core_count_follows_affinity_mask)
{
#ifdef CPU_COUNT
    cpu_set_t original_mask;
    cpu_set_t single_core_mask;
    sched_getaffinity(0, sizeof original_mask, &original_mask);
    CPU_ZERO(&single_core_mask);
    CPU_SET((size_t)sched_getcpu(), &single_core_mask);
    sched_setaffinity(0, sizeof single_core_mask, &single_core_mask);
    const int restricted_count = system_get_core_count();
    sched_setaffinity(0, sizeof original_mask, &original_mask);
    assert_int_equal(restricted_count, 1);
    assert_int_equal(system_get_core_count(), CPU_COUNT(&original_mask));
#else
    print_message("# sched_getaffinity() is not available\n");
#endif
}
