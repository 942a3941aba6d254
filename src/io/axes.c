// Implements --axes: extracts one trial's antennas × users × subcarriers array.
#include "selector_parser.h"

#include <string.h>

static const char role_letters[] = "mkstc";
enum { ROLE_ANTENNA, ROLE_USER, ROLE_SUBCARRIER, ROLE_TRIAL, ROLE_PART, ROLE_COUNT };

typedef struct {
    int roles[MAX_DIMENSIONS]; // Role of each axis; NONE for a numeric index.
    size_t lengths[ROLE_COUNT];
    size_t start_offset;          // Byte offset that the numeric indices select.
    size_t indexed_length, index; // Length and index of the last indexed axis longer than 1.
} Axes;

[[nodiscard]] static bool parse_axes(const char *text, const DataNode *node, Axes *axes,
                                     Error *error)
{
    ShortString list;
    if (!STRING_COPY(list.text, text))
        return FAIL_USAGE(error, "--axes exceeds the limit of %zu bytes", sizeof list.text - 1);
    *axes = (Axes){.lengths = {1, 1, 1, 1, 1}};
    int d = 0;
    for (char *rest = list.text; rest || d < node->rank; d++) {
        // MATLAB omits trailing dimensions of length 1.
        const size_t length = d < node->rank ? node->shape[d] : 1;
        if (d == MAX_DIMENSIONS || (!rest && length > 1))
            return FAIL_USAGE(error,
                              "the array shape is %s, so --axes requires %d entries, not '%s'",
                              data_node_format_shape(node).text, node->rank, text);
        const char *item = rest ? string_trim(string_split_token(&rest, ",")) : "1";
        const char *letter = strlen(item) == 1 ? strchr(role_letters, *item) : nullptr;
        double index = 0;
        axes->roles[d] = letter ? (int)(letter - role_letters) : NONE;
        if (letter)
            axes->lengths[axes->roles[d]] *= length;
        else if (number_parse(item, &index) && index >= 1 && index <= (double)length &&
                 index == floor(index))
            axes->start_offset += ((size_t)index - 1) * node->storage.strides[d];
        else
            return FAIL_USAGE(
                error,
                "the array shape is %s, so entry %d of --axes must be m, k, s, t, c or a number "
                "from 1 to %zu, not '%s'",
                data_node_format_shape(node).text, d + 1, length, item);
        if (!letter && length > 1) {
            axes->indexed_length = length;
            axes->index = (size_t)index - 1;
        }
    }
    return !strchr(text, 'c') || (axes->lengths[ROLE_PART] == 2 && data_node_is_real(node)) ||
           FAIL_USAGE(
               error,
               "the array is %s %s, but c in --axes requires a real array and an axis of length 2",
               data_node_format_shape(node).text, node->type_name);
}

// Returns the byte offset of `index` along `role`. Axes with the same letter are merged, and the
// first varies fastest.
static size_t get_role_offset(const Axes *axes, const DataNode *node, int role, size_t index)
{
    size_t offset = 0;
    for (int d = 0; d < node->rank; d++)
        if (axes->roles[d] == role) {
            offset += index % node->shape[d] * node->storage.strides[d];
            index /= node->shape[d];
        }
    return offset;
}

// Returns the axes of an auxiliary array, such as P or path_cos, whose trial axis is at the same
// position as the signals' trial axis; nullptr if the array has no such axis.
static const char *get_auxiliary_axes(const DataFile *data_file, const DataNode *node)
{
    static const char *const orders[] = {"t,m,k", "m,t,k", "m,k,t"};
    const bool is_middle_axis =
        string_equals(data_file->axes, "m,t,k") || string_equals(data_file->axes, "k,t,m");
    const int trial_axis = data_file->axes[0] == 't' ? 0 : is_middle_axis ? 1 : 2;
    return node->rank == 3 && node->shape[trial_axis] == (size_t)data_file->trial_count
               ? orders[trial_axis]
               : nullptr;
}

bool apply_axes(SelectorParser *parser)
{
    DataFile *data_file = parser->data_file;
    DataNode *node = parser->node;
    Error *error = parser->cursor.error;
    const char *text = !data_file->axes    ? nullptr
                       : parser->is_signal ? data_file->axes
                                           : get_auxiliary_axes(data_file, node);
    Axes axes;
    Matrix matrix;
    if (!text)
        return true;
    if (!check_numeric_array(node, error) || !parse_axes(text, node, &axes, error))
        return false;
    const size_t *lengths = axes.lengths;
    if (data_file->trial_count && (size_t)data_file->trial_count != lengths[ROLE_TRIAL])
        return FAIL(error, "trial count %zu differs from another array's trial count %d",
                    lengths[ROLE_TRIAL], data_file->trial_count);
    if (!allocate_matrix(parser, (long)lengths[ROLE_ANTENNA], (long)lengths[ROLE_USER],
                         (long)lengths[ROLE_SUBCARRIER], &matrix))
        return false;
    data_file->trial_count = (int)lengths[ROLE_TRIAL];
    if (parser->is_signal) {
        data_file->trial_axis_length =
            data_file->trial_count > 1 ? lengths[ROLE_TRIAL] : axes.indexed_length;
        data_file->trial_axis_index =
            data_file->trial_count > 1 ? (size_t)data_file->trial : axes.index;
    }
    const size_t start =
        axes.start_offset + get_role_offset(&axes, node, ROLE_TRIAL, (size_t)data_file->trial);
    const size_t imaginary_offset = get_role_offset(&axes, node, ROLE_PART, 1);
    double complex *z = matrix.entries;
    for (size_t s = 0; s < lengths[ROLE_SUBCARRIER]; s++)
        for (size_t k = 0; k < lengths[ROLE_USER]; k++) {
            const size_t column = start + get_role_offset(&axes, node, ROLE_SUBCARRIER, s) +
                                  get_role_offset(&axes, node, ROLE_USER, k);
            for (size_t m = 0; m < lengths[ROLE_ANTENNA]; m++, z++) {
                const size_t offset = column + get_role_offset(&axes, node, ROLE_ANTENNA, m);
                *z = data_node_get_element(node, offset);
                if (lengths[ROLE_PART] == 2)
                    *z = make_complex(
                        creal(*z), creal(data_node_get_element(node, offset + imaginary_offset)));
            }
        }
    node->is_used = true;
    parser->intermediate = matrix_wrap_in_node(&matrix, "");
    parser->node = &parser->intermediate;
    return true;
}
