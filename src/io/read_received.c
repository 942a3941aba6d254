// Reads the received signal, Y or Z, with its pilots and combiner.
#include "input_reader.h"

#include "dlista/numeric/linalg.h"
#include <string.h>

static bool read_complex_matrix(const InputReader *reader, const char *name, Matrix *matrix)
{
    ComplexPair pair;
    return variable_scope_find_pair(&reader->scope, name, &pair)
               ? select_matrix(reader->scope.data_file, pair.expression.text, matrix, reader->error)
               : FAIL(reader->error, "variable %s is missing", name);
}

static bool has_full_rank(const InputReader *reader, const Matrix *p)
{
    double complex *gram = ARENA_NEW(&reader->scope.data_file->arena, double complex,
                                     get_matrix_offset(0, p->row_count, p->row_count));
    if (!gram || p->column_count < p->row_count)
        return false;
    add_outer_product(p->row_count, p->column_count, 1, p->entries, gram);
    for (int k = 0; k < p->row_count; k++)
        gram[get_matrix_offset(k, k, p->row_count)] *= 1 - 1e-10;
    return cholesky_factor_complex(p->row_count, gram);
}

bool read_pilots(InputReader *reader)
{
    InputData *data = reader->data;
    Matrix p;
    if (!read_complex_matrix(reader, "P", &p))
        return false;
    if (p.column_count == 1 && data->pilot_count != 1) // A NumPy vector has no orientation.
        p = (Matrix){
            .row_count = 1, .column_count = p.row_count, .page_count = 1, .entries = p.entries};
    if (data->received && p.column_count != data->pilot_count && p.row_count == data->pilot_count &&
        p.column_count < p.row_count)
        return FAIL(
            reader->error,
            "P: the shape is %dx%d, and Y is %dx%d; save P transposed, with a row for each user",
            p.row_count, p.column_count, data->antenna_count, data->pilot_count);
    if (data->received && p.column_count != data->pilot_count)
        return FAIL(
            reader->error,
            "P: the shape is %dx%d, but Y is %dx%d; P and Y require one column for each pilot",
            p.row_count, p.column_count, data->antenna_count, data->pilot_count);
    if (!check_dimension_length(reader, "P", p.row_count, "rows (users)", 1, MAX_USERS) ||
        !check_dimension_length(reader, "P", p.column_count, "columns (pilots)", 1, MAX_PILOTS))
        return false;
    if (data->channel &&
        (p.row_count != data->user_count || p.column_count == 1 || !has_full_rank(reader, &p)))
        return FAIL(reader->error, "P: the %dx%d array is not a pilot matrix of rank %d",
                    p.row_count, p.column_count, data->user_count);
    data->user_count = p.row_count;
    data->pilot_count = p.column_count;
    LABEL_APPEND(reader->input->summary, " and P");
    return (data->p = copy_validated_entries(reader, "P", &p)) != nullptr;
}

// Phi is Φ. An M×R W is Φᴴ, and an R×M W is Φ. The row count of Y gives R; without Y, that of H
// gives M.
static bool read_combiner(InputReader *reader)
{
    InputData *data = reader->data;
    const char *name = reader->combiner_name;
    const bool is_phi = string_equals(name, "Phi");
    Matrix w;
    if (!read_complex_matrix(reader, name, &w))
        return false;
    const int signal_row_count = data->antenna_count;
    const bool matches_adjoint =
        (data->received ? w.column_count : w.row_count) == signal_row_count;
    const bool is_adjoint = matches_adjoint && !is_phi;
    const int antenna_count = is_adjoint ? w.row_count : w.column_count;
    const int measurement_count = is_adjoint ? w.column_count : w.row_count;
    const bool is_explicit =
        reader->input->is_program_output || variable_scope_is_assigned(&reader->scope, name);
    if (!is_explicit && !data->received && measurement_count == data->user_count)
        return FAIL(
            reader->error,
            "%s: shape %dx%d suggests a precoder; pass --variable %s=%s to use it as the combiner",
            name, w.row_count, w.column_count, name, name);
    if ((data->received ? measurement_count : antenna_count) != signal_row_count ||
        measurement_count > antenna_count || (measurement_count < 2 && !is_explicit)) {
        reader->is_strict |= data->received && matches_adjoint &&
                             w.row_count > signal_row_count; // Phi is transposed.
        return FAIL(reader->error,
                    "%s: the shape is %dx%d, but a combiner for %s's %d rows must be %sR by M, "
                    "with R from 2 to M",
                    name, w.row_count, w.column_count, data->received ? reader->received_name : "H",
                    signal_row_count, is_phi ? "" : "M by R or ");
    }
    double complex *entries = ARENA_NEW(&reader->scope.data_file->arena, double complex,
                                        get_matrix_offset(0, measurement_count, antenna_count));
    if (!entries)
        return FAIL_MEMORY(reader->error);
    for (int r = 0; r < measurement_count; r++)
        for (int m = 0; m < antenna_count; m++)
            entries[get_matrix_offset(m, r, antenna_count)] =
                is_adjoint ? w.entries[get_matrix_offset(m, r, antenna_count)]
                           : conj(w.entries[get_matrix_offset(r, m, measurement_count)]);
    data->antenna_count = antenna_count;
    data->measurement_count = measurement_count;
    LABEL_APPEND(reader->input->summary, " and the combiner %s", name);
    if (!is_phi)
        LABEL_APPEND(reader->input->summary, " (Phi = %s%s)", is_adjoint ? "W'" : "W",
                     antenna_count == measurement_count ? ", as W is square" : "");
    if (antenna_count == measurement_count && is_adjoint) {
        SelectorText list = reader->assignments;
        append_assignment(&list, reader, "Phi", "", "W", "");
        reader->input->untransposed_combiner_flag = format_variable_flag(reader->selection, &list);
    }
    return check_dimension_length(reader, name, antenna_count, "antennas", 2, MAX_ANTENNAS) &&
           (data->w = copy_validated_entries(reader, name,
                                             &(Matrix){.row_count = antenna_count,
                                                       .column_count = measurement_count,
                                                       .page_count = 1,
                                                       .entries = entries}));
}

// An assigned Phi has priority. Otherwise W is tried first, since Phi is also a common name for
// angles.
bool read_optional_combiner(InputReader *reader)
{
    const bool is_phi_first = variable_scope_is_assigned(&reader->scope, "Phi");
    for (int i = 0; i < 2 && !reader->data->w; i++) {
        reader->combiner_name = (i == 0) == is_phi_first ? "Phi" : "W";
        if (!read_optional_variable(reader, reader->combiner_name, read_combiner))
            return false;
    }
    return true;
}

// Single-column pages are read as subcarriers only if `allows_single_column`.
static bool read_received_signal(InputReader *reader, const char *expression,
                                 bool allows_single_column)
{
    InputData *data = reader->data;
    Matrix y;
    if (!select_signal(reader->scope.data_file, expression, reader->subcarrier_count, true, &y,
                       reader->error))
        return false;
    y = allows_single_column || reader->scope.data_file->axes ? y : matrix_flatten_pages(y);
    if (y.page_count > 1 && matrix_is_real(&y) && !reader->scope.data_file->axes) {
        reader->is_strict = true;
        return FAIL(
            reader->error,
            "%s: the array is real and has three dimensions; specify the axes, as in --axes m,k,c",
            reader->received_name);
    }
    data->subcarrier_count = y.page_count;
    data->antenna_count = y.row_count;
    data->pilot_count = y.column_count;
    record_signal_slice(reader, &y);
    LABEL_APPEND(reader->input->summary, "%s", expression);
    return check_dimension_length(reader, reader->received_name, y.row_count, "rows (antennas)",
                                  reader->input->is_program_output ? 1 : 2, MAX_ANTENNAS) &&
           check_subcarrier_count(reader, reader->received_name, &y) &&
           (data->received = copy_validated_entries(reader, reader->received_name, &y));
}

bool read_pilot_observation(InputReader *reader, const char *expression)
{
    reader->received_name = "Y";
    if (!has_variable(reader, "P"))
        return FAIL(
            reader->error, "%s: a received signal requires the pilot matrix P, which is missing%s",
            expression,
            has_variable(reader, "H") ? "" : "; if each column is a user, pass --variable Z=Y");
    return read_received_signal(reader, expression, has_scalar_variable(reader, "P")) &&
           read_pilots(reader);
}

// Z has a column for each user, so its pilots are the identity.
bool read_despread_signal(InputReader *reader)
{
    InputData *data = reader->data;
    ComplexPair z;
    variable_scope_find_pair(&reader->scope, reader->received_name = "Z", &z);
    if (!read_received_signal(reader, z.expression.text, reader->subcarrier_count > 1) ||
        !check_dimension_length(reader, "Z", data->pilot_count, "columns (users)", 1, MAX_USERS))
        return false;
    data->user_count = data->pilot_count;
    double complex *p = ARENA_NEW(&reader->input->arena, double complex,
                                  get_matrix_offset(0, data->user_count, data->user_count));
    for (int k = 0; p && k < data->user_count; k++)
        p[get_matrix_offset(k, k, data->user_count)] = 1;
    LABEL_APPEND(reader->input->summary, " as a recording with P = I");
    return (data->p = p) || FAIL_MEMORY(reader->error);
}

bool read_unsliced_observation(InputReader *reader)
{
    ComplexPair y;
    variable_scope_find_pair(&reader->scope, "Y", &y);
    if (read_pilot_observation(reader, y.expression.text))
        return true;
    if (y.node->rank > 2 && y.is_complex && has_variable(reader, "P"))
        LABEL_APPEND(
            reader->error->text,
            "; a Y with several trials requires t in --axes, and P's trials on the same axis");
    return false;
}

bool read_observation_metadata(InputReader *reader, bool reads_true_channel)
{
    if (!read_noise(reader) || !read_optional_combiner(reader) ||
        (reads_true_channel && !read_optional_variable(reader, "H", read_true_channel)))
        return false;
    check_received_signal(reader);
    return true;
}
