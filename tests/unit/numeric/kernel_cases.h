// One test case per kernel, for comparing the kernel sets.
#ifndef DLISTA_TESTS_UNIT_NUMERIC_KERNEL_CASES_H
#define DLISTA_TESTS_UNIT_NUMERIC_KERNEL_CASES_H

#include "dlista/model/geometry.h"

constexpr int CASE_COLUMN_COUNT = 12;

// Each column has one row per antenna. `input` and `output` both start with random values.
typedef struct {
    const Kernels *kernels;
    const KernelArrayData *array_data;
    Location location;
    SplitMatrix input, output;
    Arena *arena;
} KernelFixture;

typedef struct {
    const char *name;
    size_t offset;                       // byte offset in Kernels
    void (*run)(KernelFixture *fixture); // writes to `output`, which it may replace
} KernelCase;

const KernelCase *get_kernel_case(int index); // nullptr if `index` is out of range

#endif
