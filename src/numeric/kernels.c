// Run-time selection of a kernel set.
#include "dlista/numeric/kernels.h"

#include "dlista/util/string_utils.h"
#include "kernel_sets.h"
#include <stdlib.h>

const Kernels *kernels_get_by_index(int index)
{
    const Kernels *sets[4] = {&kernels_portable};
    int count = 1;
#if HAVE_VECTOR_KERNELS
    sets[count++] = &kernels_vector128;
#endif
#if HAVE_X86_KERNELS
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        sets[count++] = &kernels_avx2;
    if (__builtin_cpu_supports("avx512f"))
        sets[count++] = &kernels_avx512;
#endif
    return index < count ? sets[index] : nullptr;
}

const Kernels *kernels_select_best(void)
{
    const char *requested_name = getenv("DLISTA_KERNELS");
    int index = 0;
    while (kernels_get_by_index(index + 1) &&
           !(requested_name && string_equals(requested_name, kernels_get_by_index(index)->name)))
        index++;
    return kernels_get_by_index(index);
}
