// Calls each kernel on a fixture.
#include "kernel_cases.h"
#include "../test_support.h"

#include "dlista/numeric/fft.h"

static const double complex g = 0.7 - 1.3 * I, h = -0.2 + 0.9 * I;

static SplitVector get_input_column(const KernelFixture *fixture, int index)
{
    return split_matrix_get_column(&fixture->input, index);
}
static SplitVector get_output_column(const KernelFixture *fixture, int index)
{
    return split_matrix_get_column(&fixture->output, index);
}

static void run_steering_case(KernelFixture *fixture)
{
    fixture->kernels->compute_steering_vector(fixture->array_data, fixture->location,
                                              get_output_column(fixture, 0));
}

static void run_phase_gradient_case(KernelFixture *fixture)
{
    double *const w[] = {get_output_column(fixture, 0).re, get_output_column(fixture, 1).re,
                         get_output_column(fixture, 2).re};
    fixture->kernels->compute_phase_gradients(fixture->array_data, fixture->location, w);
}

static void run_derivative_case(KernelFixture *fixture)
{
    const AtomDerivatives derivatives = fixture->kernels->compute_atom_derivatives(
        fixture->array_data, fixture->location, get_input_column(fixture, 0), g,
        get_input_column(fixture, 1));
    for (int c = 0; c < MAX_COORDINATES; c++) {
        get_output_column(fixture, 2 * c).re[0] = derivatives.gradient.components[c];
        get_output_column(fixture, 2 * c + 1).re[0] = derivatives.energy.components[c];
    }
}

// Covers every column count, because the kernel processes columns in blocks.
static void run_correlation_case(KernelFixture *fixture)
{
    fixture->output = split_matrix_create(fixture->arena, CASE_COLUMN_COUNT, CASE_COLUMN_COUNT);
    for (int count = 0; count < CASE_COLUMN_COUNT; count++) {
        double complex products[CASE_COLUMN_COUNT] = {0};
        const SplitMatrix slice = split_matrix_slice(&fixture->input, 1, count);
        fixture->kernels->correlate_columns(get_input_column(fixture, 0), &slice, products);
        for (int k = 0; k < CASE_COLUMN_COUNT; k++)
            split_vector_set_element(get_output_column(fixture, count), k, products[k]);
    }
}

static void run_add_scaled_case(KernelFixture *fixture)
{
    fixture->kernels->add_scaled_vector(fixture->input.padded_length, g,
                                        get_input_column(fixture, 0),
                                        get_output_column(fixture, 0));
}

static void run_add_terms_case(KernelFixture *fixture)
{
    ScaledVector terms[AXPY_BATCH_SIZE];
    for (int i = 0; i < AXPY_BATCH_SIZE; i++)
        terms[i] = (ScaledVector){g + i * h, get_input_column(fixture, i)};
    fixture->kernels->add_terms(fixture->input.padded_length, terms, get_output_column(fixture, 0));
}

static void run_combine_case(KernelFixture *fixture)
{
    fixture->kernels->combine_vectors(fixture->input.padded_length, g, get_input_column(fixture, 0),
                                      h, get_input_column(fixture, 1),
                                      get_output_column(fixture, 0));
    fixture->kernels->combine_vectors(fixture->input.padded_length, 1,
                                      get_output_column(fixture, 1), h,
                                      get_input_column(fixture, 1), get_output_column(fixture, 1));
}

static void run_add_product_case(KernelFixture *fixture)
{
    fixture->kernels->add_product(fixture->input.padded_length, g, get_input_column(fixture, 0),
                                  get_input_column(fixture, 1), get_output_column(fixture, 0));
}

static void run_multiply_case(KernelFixture *fixture)
{
    fixture->kernels->multiply_elementwise(
        fixture->input.padded_length, get_input_column(fixture, 0), OP_NONE,
        get_input_column(fixture, 1), get_output_column(fixture, 0));
    fixture->kernels->multiply_elementwise(
        fixture->input.padded_length, get_input_column(fixture, 0), OP_ADJOINT,
        get_input_column(fixture, 1), get_output_column(fixture, 1));
}

static void run_weighting_case(KernelFixture *fixture)
{
    fixture->kernels->apply_real_weights(fixture->input.padded_length,
                                         get_input_column(fixture, 0).re,
                                         get_output_column(fixture, 0));
}

// Covers half-length and full-length input.
static void run_transform_case(KernelFixture *fixture,
                               void (*transform)(const Fft *, SplitVector, int, SplitVector))
{
    const Fft fft = fft_create_plan(fixture->arena, fixture->input.row_count);
    fixture->input = make_random_columns(fixture->arena, fft.length, 2);
    fixture->output = make_random_columns(fixture->arena, fft.length, 2);
    transform(&fft, get_input_column(fixture, 0), fft.length / 2, get_output_column(fixture, 0));
    transform(&fft, get_input_column(fixture, 1), fft.length, get_output_column(fixture, 1));
}

static void run_fft_case(KernelFixture *fixture)
{
    run_transform_case(fixture, fixture->kernels->compute_fft);
}
static void run_adjoint_fft_case(KernelFixture *fixture)
{
    run_transform_case(fixture, fixture->kernels->compute_adjoint_fft);
}

#define KERNEL_CASE(kernel, function) {#kernel, offsetof(Kernels, kernel), function}

const KernelCase *get_kernel_case(int index)
{
    static const KernelCase cases[] = {
        KERNEL_CASE(compute_steering_vector, run_steering_case),
        KERNEL_CASE(compute_phase_gradients, run_phase_gradient_case),
        KERNEL_CASE(compute_atom_derivatives, run_derivative_case),
        KERNEL_CASE(correlate_columns, run_correlation_case),
        KERNEL_CASE(add_scaled_vector, run_add_scaled_case),
        KERNEL_CASE(add_terms, run_add_terms_case),
        KERNEL_CASE(combine_vectors, run_combine_case),
        KERNEL_CASE(add_product, run_add_product_case),
        KERNEL_CASE(multiply_elementwise, run_multiply_case),
        KERNEL_CASE(apply_real_weights, run_weighting_case),
        KERNEL_CASE(compute_fft, run_fft_case),
        KERNEL_CASE(compute_adjoint_fft, run_adjoint_fft_case)};
    return index < COUNT_OF(cases) ? &cases[index] : nullptr;
}
