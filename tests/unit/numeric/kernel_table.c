// Replaces src/numeric/kernels.c in the unit tests, and appends the emulated AVX-512 set if the CPU
// lacks AVX-512. Every test that iterates with kernels_get_by_index() then covers that set.
#include "emulated_avx512.h"

#if HAVE_EMULATED_AVX512
#define kernels_get_by_index get_native_kernels
#define kernels_select_best select_native_kernels
#include "../../../src/numeric/kernels.c" // NOLINT(bugprone-suspicious-include)
#undef kernels_get_by_index
#undef kernels_select_best

const Kernels *kernels_get_by_index(int index)
{
    const Kernels *native = get_native_kernels(index);
    const Kernels *previous = index > 0 ? get_native_kernels(index - 1) : nullptr;
    return !native && previous && previous != &kernels_avx512 ? &kernels_emulated_avx512 : native;
}

// The emulated set is slow, so only $DLISTA_KERNELS selects it.
const Kernels *kernels_select_best(void)
{
    const char *requested_name = getenv("DLISTA_KERNELS");
    for (int index = 0; requested_name && kernels_get_by_index(index); index++)
        if (string_equals(requested_name, kernels_get_by_index(index)->name))
            return kernels_get_by_index(index);
    return select_native_kernels();
}
#endif
