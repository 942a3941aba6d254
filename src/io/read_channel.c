// Reads H, either as the only signal or as the true channel of a received signal.
#include "input_reader.h"

#include "dlista/io/channel_candidates.h"
#include <limits.h>
#include <string.h>

constexpr int MAX_UNCONFIRMED_USERS = 20;

static ShortString format_shape(int row_count, int column_count, int page_count)
{
    return short_string_format(page_count > 1 ? "%dx%dx%d" : "%dx%d", row_count, column_count,
                               page_count);
}

bool check_subcarrier_count(const InputReader *reader, const char *name, const Matrix *signal)
{
    return signal->page_count <= MAX_SUBCARRIERS ||
           FAIL(reader->error,
                "%s: subcarrier count %d exceeds the limit of %d; select a subset with a slice "
                "such as 1:%d:end",
                name, signal->page_count, MAX_SUBCARRIERS,
                (signal->page_count - 1) / MAX_SUBCARRIERS + 1);
}

// Copies `h` so that each user's subcarriers are adjacent columns.
static const double complex *copy_in_user_order(InputReader *reader, const char *name,
                                                const Matrix *h)
{
    double complex *entries = copy_validated_entries(reader, name, h);
    for (int k = 0; entries && k < h->column_count; k++)
        for (int s = 0; s < h->page_count; s++)
            memcpy(entries + get_matrix_offset(0, k * h->page_count + s, h->row_count),
                   h->entries + get_matrix_offset(0, s * h->column_count + k, h->row_count),
                   (size_t)h->row_count * sizeof *entries);
    return entries;
}

static bool store_channel(InputReader *reader, const char *name, const Matrix *h)
{
    InputData *data = reader->data;
    char *summary = reader->input->summary;
    const size_t size = sizeof reader->input->summary;
    data->antenna_count = h->row_count;
    data->user_count = h->column_count;
    data->subcarrier_count = h->page_count;
    label_append(summary, size, "%s%s as the channel", data->received ? ", and " : "", name);
    if (matrix_is_real(h))
        label_append(summary, size,
                     ", which has NO imaginary parts (c in --axes, or complex(A,B) in --variable, "
                     "combines real and imaginary parts)");
    return (data->channel = copy_in_user_order(reader, name, h)) != nullptr;
}

int get_declared_subcarrier_count(const InputReader *reader)
{
    ComplexPair y;
    const bool has_received_signal = variable_scope_find_pair(&reader->scope, "Y", &y) &&
                                     has_variable(reader, "P") && y.node->kind == NODE_NUMERIC &&
                                     y.node->rank == 3 && y.is_complex;
    return has_received_signal ? (int)fmin((double)y.node->shape[2], INT_MAX)
                               : reader->scope.data_file->subcarrier_count;
}

// Returns whether --axes, --variable (a transpose or a slice) or the file identifies the columns as
// users.
static bool has_confirmed_users(const InputReader *reader, const Matrix *h)
{
    const DataFile *data_file = reader->scope.data_file;
    ComplexPair p;
    return data_file->axes || data_file->has_named_axes || reader->input->is_program_output ||
           h->selections[1].indices || !reader->has_all_users ||
           strchr(reader->selection.text, '\'') || strchr(reader->assignments.text, '\'') ||
           (variable_scope_find_pair(&reader->scope, "P", &p) &&
            p.node->shape[0] == (size_t)h->column_count);
}

// A samples × antennas data set has the same shape as a channel with many users.
static void check_orientation(InputReader *reader, const char *name, const Matrix *h)
{
    if (h->column_count <= min_int(h->row_count, MAX_UNCONFIRMED_USERS) ||
        has_confirmed_users(reader, h))
        return;
    LABEL_FORMAT(reader->input->orientation_error,
                 "%s: shape %s is ambiguous: the %d columns are not identified as users. %s", name,
                 format_shape(h->row_count, h->column_count, h->page_count).text, h->column_count,
                 h->page_count > 1 ? "Specify the axes, as in --axes m,k,s, or pass --users"
                                   : "Pass one of\n"
                                     "  --axes t,m   if each row is a trial\n"
                                     "  --axes k,m   if each row is a user\n"
                                     "  --axes m,k   if each column is a user, or specify --users\n"
                                     "  --axes m,t   if each column is a trial\n"
                                     "  --axes m,s   if each column is a subcarrier");
}

// A third dimension is an error unless the file, a flag or a slice identifies it as subcarriers. A
// two-dimensional slice is antennas × users, unless --subcarriers specifies otherwise.
bool read_channel(InputReader *reader, const char *expression, bool is_unsliced)
{
    DataFile *data_file = reader->scope.data_file;
    const char *name = expression[0] ? expression : "the array";
    const int declared_count = get_declared_subcarrier_count(reader);
    const int requested_count = reader->subcarrier_count ? reader->subcarrier_count
                                : is_unsliced            ? declared_count
                                                         : ANY_PAGES;
    const bool has_explicit_axes = requested_count || data_file->axes;
    Matrix h;
    if (!select_signal(data_file, expression, requested_count, false, &h, reader->error))
        return append_channel_candidates(data_file, reader->error);
    h = has_explicit_axes ? h : matrix_flatten_pages(h);
    record_signal_slice(reader, &h);
    if (h.page_count > 1 && !has_explicit_axes && !declared_count &&
        !reader->subcarrier_selection.indices) {
        (void)FAIL(
            reader->error,
            "%s: shape %dx%dx%d has more than two dimensions, and the axis order is unspecified",
            name, h.row_count, h.column_count, h.page_count);
        return append_channel_candidates(data_file, reader->error);
    }
    check_orientation(reader, name, &h);
    if (reader->input->orientation_error[0] &&
        (h.column_count > MAX_USERS || h.row_count > MAX_ANTENNAS))
        return FAIL(reader->error, "%s", reader->input->orientation_error);
    if (!check_dimension_length(reader, name, h.row_count, "rows (antennas)", 2, MAX_ANTENNAS) ||
        !check_dimension_length(reader, name, h.column_count, "columns (users)", 1, MAX_USERS) ||
        !check_subcarrier_count(reader, name, &h))
        return append_channel_candidates(data_file, reader->error);
    return store_channel(reader, name, &h);
}

bool read_true_channel(InputReader *reader)
{
    const InputData *data = reader->data;
    ComplexPair pair;
    Matrix h;
    variable_scope_find_pair(&reader->scope, "H", &pair);
    if (!select_signal(reader->scope.data_file, pair.expression.text, data->subcarrier_count, true,
                       &h, reader->error))
        return false;
    if (h.row_count == 1 && data->user_count == 1)
        h = (Matrix){.row_count = h.column_count,
                     .column_count = 1,
                     .page_count = h.page_count,
                     .entries = h.entries};
    const bool has_matching_shape =
        h.column_count == data->user_count && h.page_count == data->subcarrier_count;
    if (has_matching_shape && h.row_count == data->antenna_count)
        return store_channel(reader, "H", &h);
    if (has_matching_shape && h.row_count > data->antenna_count && !data->w)
        return FAIL(
            reader->error,
            "H has %d antennas, but %s has %d rows; save the combiner as W, or pass --variable H",
            h.row_count, reader->received_name, data->antenna_count);
    return FAIL(reader->error, "H: the shape is %s, but Y and P require %s",
                format_shape(h.row_count, h.column_count, h.page_count).text,
                format_shape(data->antenna_count, data->user_count, data->subcarrier_count).text);
}
