// Applies subscripts and transposes to an array, producing a Matrix.
#include "selector_parser.h"

#include "dlista/util/platform.h"
#include <limits.h>

static const double max_entries = 3e8;

static long get_dimension_length(const DataNode *node, int dimension)
{
    return dimension < node->rank ? (long)node->shape[dimension] : 1;
}

static bool is_linear_subscript(const char *position)
{
    for (int depth = 0; *position && depth >= 0; position++) {
        depth += (*position == '[' || *position == '(') -
                 (*position == ']' || *position == ')' || *position == '}');
        if (*position == ',' && depth == 0)
            return false;
    }
    return true;
}

static bool parse_subscripts(SelectorParser *parser, const char *closing)
{
    const DataNode *node = parser->node;
    char dimension[96];
    int count = 0;
    for (int d = 0; d < MAX_DIMENSIONS; d++)
        parser->subscripts[d] = subscript_select_all(1);
    parser->is_linear = is_linear_subscript(parser->cursor.position);
    do {
        LABEL_FORMAT(dimension, "%sthe %s array",
                     parser->is_linear ? ""
                                       : short_string_format("dimension %d of ", count + 1).text,
                     data_node_format_shape(node).text);
        if (!subscript_parse(&parser->cursor,
                             parser->is_linear ? (long)data_node_count_elements(node)
                                               : get_dimension_length(node, count),
                             dimension, &parser->subscripts[count]))
            return false;
    } while (++count < MAX_DIMENSIONS && !parser->is_linear &&
             cursor_accept_token(&parser->cursor, ","));
    if (!cursor_accept_token(&parser->cursor, closing))
        return cursor_report_syntax_error(&parser->cursor, closing);
    for (; !parser->is_linear && count < node->rank; count++)
        if (node->shape[count] != 1)
            return FAIL(parser->cursor.error, "the %s array requires %d subscripts",
                        data_node_format_shape(node).text, node->rank);
    return true;
}

bool parse_element(SelectorParser *parser, const char *closing, size_t *element)
{
    if (!parse_subscripts(parser, closing))
        return false;
    *element = 0;
    for (int d = MAX_DIMENSIONS - 1; d >= 0; d--) {
        if (parser->subscripts[d].length != 1)
            return FAIL(parser->cursor.error,
                        "the subscript must select one element of the %s %s array",
                        data_node_format_shape(parser->node).text, parser->node->type_name);
        *element = *element * (size_t)get_dimension_length(parser->node, d) +
                   (size_t)subscript_get_index(&parser->subscripts[d], 0);
    }
    return true;
}

bool check_numeric_array(const DataNode *node, Error *error)
{
    if (node->kind != NODE_NUMERIC)
        return FAIL(error, "the variable has %s data; expected a dense numeric array",
                    node->type_name);
    if (data_node_count_elements(node) == 0)
        return FAIL(error, "the array is empty");
    return node->storage.re || FAIL(error, "the variable's data is corrupt");
}

static bool parse_slice(SelectorParser *parser)
{
    if (!check_numeric_array(parser->node, parser->cursor.error))
        return false;
    parser->is_linear = false;
    for (int d = 0; d < MAX_DIMENSIONS; d++)
        parser->subscripts[d] = subscript_select_all(get_dimension_length(parser->node, d));
    return !cursor_accept_token(&parser->cursor, "(") || parse_subscripts(parser, ")");
}

// Returns the index in `dimensions` of the page axis, or NONE.
static int find_page_axis(const SelectorParser *parser, const int *dimensions, int count)
{
    if (parser->page_count == 1 || count < 2)
        return NONE;
    for (int i = count - 1; i >= 0; i--)
        if (parser->subscripts[dimensions[i]].length == parser->page_count)
            return i;
    return count > 2 || (dimensions[0] == 0 && get_dimension_length(parser->node, 1) == 1)
               ? count - 1
               : NONE;
}

// Sets `axes` to the dimensions of the rows, the columns and the pages; all others have length 1.
static bool find_axes(const SelectorParser *parser, int axes[static MATRIX_AXIS_COUNT])
{
    for (int i = 0; i < MATRIX_AXIS_COUNT; i++)
        axes[i] = i;
    if (parser->is_signal && parser->data_file->axes &&
        !parser->is_linear) // --axes fixes the order.
        return true;
    int dimensions[MAX_DIMENSIONS] = {0};
    int count = 0;
    for (int d = 0; d < MAX_DIMENSIONS; d++)
        if (parser->subscripts[d].length != 1)
            dimensions[count++] = d;
    const int page_axis_index = find_page_axis(parser, dimensions, count);
    if (count > (page_axis_index == NONE ? 2 : 3))
        return FAIL(
            parser->cursor.error,
            page_axis_index == NONE
                ? "the selection from the %s array has more than two dimensions; expected a matrix"
                : "the selection from the %s array has more than three dimensions",
            data_node_format_shape(parser->node).text);
    const bool is_row_vector = count == 1 && parser->preserves_rows && dimensions[0] == 1;
    axes[SCREEN_ROW_COUNT] = is_row_vector ? 0 : dimensions[page_axis_index == 0];
    axes[SCREEN_COLUMN_COUNT] =
        is_row_vector ? 1
        : count - (page_axis_index != NONE) < 2
            ? NONE
            : dimensions[page_axis_index == 0 || page_axis_index == 1 ? 2 : 1];
    axes[AXIS_PAGE] = page_axis_index == NONE ? NONE : dimensions[page_axis_index];
    return true;
}

static long get_selected_length(const SelectorParser *parser, int axis)
{
    return axis == NONE ? 1 : parser->subscripts[axis].length;
}

static size_t get_entry_offset(const SelectorParser *parser,
                               const int axes[static MATRIX_AXIS_COUNT], int row, int column,
                               int page)
{
    const DataNode *node = parser->node;
    size_t rest = parser->is_linear ? (size_t)subscript_get_index(parser->subscripts, row) : 0;
    size_t offset = 0;
    for (int d = 0; d < node->rank; d++) {
        const int position = d == axes[SCREEN_ROW_COUNT]      ? row
                             : d == axes[SCREEN_COLUMN_COUNT] ? column
                             : d == axes[AXIS_PAGE]           ? page
                                                              : 0;
        offset +=
            node->storage.strides[d] *
            (parser->is_linear ? rest % node->shape[d]
                               : (size_t)subscript_get_index(&parser->subscripts[d], position));
        rest /= node->shape[d];
    }
    return offset;
}

bool allocate_matrix(const SelectorParser *parser, long row_count, long column_count,
                     long page_count, Matrix *matrix)
{
    const double count = (double)row_count * (double)column_count * (double)page_count;
    if (count > max_entries)
        return FAIL(parser->cursor.error, "the selection exceeds the limit of %.0f entries",
                    max_entries);
    if (!check_memory(count * sizeof(double complex), parser->cursor.error))
        return false;
    *matrix = (Matrix){.row_count = (int)row_count,
                       .column_count = (int)column_count,
                       .page_count = (int)page_count,
                       .entries = ARENA_NEW(&parser->data_file->arena, double complex, count)};
    return matrix->entries || FAIL_MEMORY(parser->cursor.error);
}

// Transposes each page, and conjugates unless `is_nonconjugate`. A column vector remains a column.
bool apply_transpose(const SelectorParser *parser, bool is_nonconjugate, Matrix *matrix)
{
    const Matrix source = *matrix =
        matrix->page_count == parser->page_count ? *matrix : matrix_flatten_pages(*matrix);
    if (source.column_count > 1 &&
        !allocate_matrix(parser, source.column_count, source.row_count, source.page_count, matrix))
        return false;
    matrix->selections[SCREEN_ROW_COUNT] = source.selections[source.column_count > 1];
    matrix->selections[SCREEN_COLUMN_COUNT] = source.selections[source.column_count == 1];
    matrix->selections[AXIS_PAGE] = source.selections[AXIS_PAGE];
    const double complex *z = source.entries;
    for (int page = 0; page < source.page_count; page++)
        for (int j = 0; j < source.column_count; j++)
            for (int i = 0; i < source.row_count; i++, z++)
                matrix->entries[get_matrix_offset(j, page * source.row_count + i,
                                                  source.column_count)] =
                    is_nonconjugate ? *z : conj(*z);
    return true;
}

// Returns the indices selected along `axis`, composed with the `previous` selection of the array.
static IndexSelection compose_selection(const SelectorParser *parser, int axis,
                                        IndexSelection previous)
{
    const Subscript *subscript = &parser->subscripts[axis];
    const long length = parser->is_linear && axis == 0
                            ? (long)data_node_count_elements(parser->node)
                        : parser->is_linear ? 1
                                            : get_dimension_length(parser->node, axis);
    bool selects_all = subscript->length == length;
    for (long i = 0; selects_all && i < length; i++)
        selects_all = subscript_get_index(subscript, i) == i;
    int *indices =
        selects_all ? nullptr : ARENA_NEW(&parser->data_file->arena, int, subscript->length);
    const bool is_composed = previous.indices && length == get_dimension_length(parser->node, axis);
    int min_index = INT_MAX;
    int max_index = 0;
    for (long i = 0; indices && i < subscript->length; i++) {
        indices[i] = is_composed ? previous.indices[subscript_get_index(subscript, i)]
                                 : (int)subscript_get_index(subscript, i);
        min_index = min_int(min_index, indices[i]);
        max_index = max_int(max_index, indices[i]);
    }
    return selects_all
               ? previous
               : (IndexSelection){indices, is_composed ? previous.source_length : (int)length,
                                  max_index - min_index + 1};
}

// Slices `parser->node` into `*matrix`, which on entry is either zeroed or the matrix that the node
// wraps.
bool apply_slice(SelectorParser *parser, Matrix *matrix)
{
    const Matrix previous = *matrix;
    int axes[MATRIX_AXIS_COUNT] = {0};
    if (!parse_slice(parser) || !find_axes(parser, axes) ||
        !allocate_matrix(parser, get_selected_length(parser, axes[SCREEN_ROW_COUNT]),
                         get_selected_length(parser, axes[SCREEN_COLUMN_COUNT]),
                         get_selected_length(parser, axes[AXIS_PAGE]), matrix))
        return false;
    parser->node->is_used = true;
    double complex *z = matrix->entries;
    for (int page = 0; page < matrix->page_count; page++)
        for (int j = 0; j < matrix->column_count; j++)
            for (int i = 0; i < matrix->row_count; i++)
                *z++ =
                    data_node_get_element(parser->node, get_entry_offset(parser, axes, i, j, page));
    for (int i = 0; i < MATRIX_AXIS_COUNT; i++) {
        // For a vector, record which column of the array was selected.
        const int axis =
            i == SCREEN_COLUMN_COUNT && axes[i] == NONE ? axes[SCREEN_ROW_COUNT] == 0 : axes[i];
        if (axis != NONE && (i == AXIS_PAGE || axis != axes[AXIS_PAGE]))
            matrix->selections[i] = compose_selection(
                parser, axis,
                axis < MATRIX_AXIS_COUNT ? previous.selections[axis] : (IndexSelection){0});
    }
    return !parser->data_file->arena.failed || FAIL_MEMORY(parser->cursor.error);
}

Matrix matrix_flatten_pages(Matrix matrix)
{
    return matrix.column_count > 1 || matrix.page_count == 1
               ? matrix
               : (Matrix){matrix.row_count,
                          matrix.page_count,
                          1,
                          matrix.entries,
                          {matrix.selections[SCREEN_ROW_COUNT], matrix.selections[AXIS_PAGE]}};
}

bool matrix_is_real(const Matrix *matrix)
{
    for (size_t i = 0; i < matrix_count_entries(matrix); i++)
        if (cimag(matrix->entries[i]) != 0)
            return false;
    return true;
}

DataNode matrix_wrap_in_node(const Matrix *matrix, const char *name)
{
    const double *parts = (const double *)matrix->entries;
    DataNode node = {.name = name,
                     .rank = matrix->page_count > 1 ? 3 : 2,
                     .shape = {(size_t)matrix->row_count, (size_t)matrix->column_count,
                               (size_t)matrix->page_count},
                     .is_loaded = true};
    data_node_set_doubles(&node, !matrix_is_real(matrix), parts, parts ? parts + 1 : nullptr);
    data_node_set_contiguous_strides(&node, sizeof *matrix->entries, false);
    return node;
}
