// Memory functions of the terminal program, in addition to those of util/platform.h.
#ifndef DLISTA_PLATFORM_SYSTEM_INFO_H
#define DLISTA_PLATFORM_SYSTEM_INFO_H

// Returns the cgroup memory limit in bytes, or infinity. `membership_path` has the format of
// /proc/self/cgroup, and `mount_path` is the root of the cgroup file system.
double cgroup_get_memory_limit(const char *membership_path, const char *mount_path);
// Makes malloc retain freed memory, which avoids page faults in the next run.
void system_retain_freed_memory(void);

#endif
