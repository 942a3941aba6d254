// Parses MATLAB expressions: variables, cells, fields, conj(), complex() and transposes.
#include "selector_parser.h"

#include "dlista/io/complex_pair.h"
#include <string.h>

// Expressions are also built from the names in a file. An expression that overflowed a SelectorText
// exceeds this limit, and so is never evaluated.
constexpr size_t MAX_EXPRESSION_LENGTH = 511;
static_assert(MAX_EXPRESSION_LENGTH + 8 < sizeof(SelectorText));

static bool accept_token(SelectorParser *parser, const char *token)
{
    return cursor_accept_token(&parser->cursor, token);
}

static void parse_name(Cursor *cursor, char name[static MAX_EXPRESSION_LENGTH + 1])
{
    cursor_accept_token(cursor, "");
    const size_t length = strcspn(cursor->position, "([{.',)");
    label_format(name, MAX_EXPRESSION_LENGTH + 1, "%.*s", (int)length, cursor->position);
    string_trim(name);
    cursor->position += length;
}

static bool parse_struct(SelectorParser *parser, FieldList *fields)
{
    const DataNode *node = parser->node;
    size_t element = 0;
    const bool is_indexed = accept_token(parser, "(");
    if (is_indexed && !parse_element(parser, ")", &element))
        return false;
    if (!is_indexed && data_node_count_elements(node) != 1)
        return FAIL(parser->cursor.error, "the struct array is %s; select one element, as in (1)",
                    data_node_format_shape(node).text);
    *fields = (FieldList){node->field_count ? node->children + element * (size_t)node->field_count
                                            : nullptr,
                          node->field_count};
    return true;
}

static bool parse_field(SelectorParser *parser, FieldList fields)
{
    Error *error = parser->cursor.error;
    char name[MAX_EXPRESSION_LENGTH + 1] = "";
    if (accept_token(parser, "."))
        parse_name(&parser->cursor, name);
    if ((parser->node = field_list_find(fields, name)))
        return true;
    error_set(error, ERROR_FAILURE, "the expression must select one of the struct's fields:");
    for (int i = 0; i < fields.count; i++)
        LABEL_APPEND(error->text, " .%s", fields.items[i].name);
    return false;
}

static bool parse_cell(SelectorParser *parser)
{
    size_t element = 0;
    if (!accept_token(parser, "{"))
        return FAIL(parser->cursor.error, "the cell array is %s; select one cell, as in {1}",
                    data_node_format_shape(parser->node).text);
    if (!parse_element(parser, "}", &element))
        return false;
    parser->node = &parser->node->children[element];
    return true;
}

static int find_variable_index(const DataFile *data_file, const char *name)
{
    return !name[0] && data_file->variable_count == 1 ? 0
                                                      : data_file_find_variable(data_file, name);
}

static DataNode *find_assigned_variable(const DataFile *data_file, const char *name)
{
    return field_list_find((FieldList){data_file->assigned_variables, data_file->assigned_count},
                           name);
}

// Descends through cells and structs. If `last_struct` is not nullptr, the expression must end at a
// struct, whose fields it receives.
static bool parse_path(SelectorParser *parser, FieldList *last_struct)
{
    Error *error = parser->cursor.error;
    char name[MAX_EXPRESSION_LENGTH + 1] = "";
    parse_name(&parser->cursor, name);
    const int index = find_variable_index(parser->data_file, name);
    parser->node = find_assigned_variable(parser->data_file, name);
    parser->is_assigned = parser->node != nullptr;
    if (!parser->node && index < 0)
        return FAIL(error,
                    name[0] ? "there is no variable '%s'" : "--variable must name a variable%s",
                    name);
    if (!parser->node && !(parser->node = data_file_load_variable(parser->data_file, index, error)))
        return false;
    while (parser->node->kind == NODE_CELL_ARRAY || parser->node->kind == NODE_STRUCT_ARRAY) {
        FieldList fields = {0};
        const bool is_cell_array = parser->node->kind == NODE_CELL_ARRAY;
        if (is_cell_array ? !parse_cell(parser) : !parse_struct(parser, &fields))
            return false;
        if (!is_cell_array && last_struct && !*parser->cursor.position) {
            *last_struct = fields;
            return true;
        }
        if (!is_cell_array && !parse_field(parser, fields))
            return false;
    }
    return !last_struct;
}

static bool parse_matrix(SelectorParser *parser, Matrix *matrix);

static bool parse_conjugate(SelectorParser *parser, Matrix *matrix)
{
    if (!parse_matrix(parser, matrix))
        return false;
    for (size_t i = 0; i < matrix_count_entries(matrix); i++)
        matrix->entries[i] = conj(matrix->entries[i]);
    return accept_token(parser, ")") || cursor_report_syntax_error(&parser->cursor, ")");
}

static bool parse_complex(SelectorParser *parser, Matrix *matrix)
{
    Cursor *cursor = &parser->cursor;
    Matrix imaginary;
    if (!parse_matrix(parser, matrix) ||
        !(accept_token(parser, ",") || cursor_report_syntax_error(cursor, "a comma")) ||
        !parse_matrix(parser, &imaginary) ||
        !(accept_token(parser, ")") || cursor_report_syntax_error(cursor, ")")))
        return false;
    if (matrix->row_count != imaginary.row_count ||
        matrix->column_count != imaginary.column_count ||
        matrix->page_count != imaginary.page_count) {
        const DataNode parts[] = {matrix_wrap_in_node(matrix, ""),
                                  matrix_wrap_in_node(&imaginary, "")};
        return FAIL(cursor->error, "the real parts are %s, but the imaginary parts are %s",
                    data_node_format_shape(&parts[0]).text, data_node_format_shape(&parts[1]).text);
    }
    if (!matrix_is_real(matrix) || !matrix_is_real(&imaginary))
        return FAIL(cursor->error, "complex(A,B) requires real arrays, but A or B is complex");
    for (size_t i = 0; i < matrix_count_entries(matrix); i++)
        matrix->entries[i] = make_complex(creal(matrix->entries[i]), creal(imaginary.entries[i]));
    return true;
}

// As in MATLAB, a variable shadows the function of the same name.
static bool accept_call(Cursor *cursor, const DataFile *data_file, const char *function)
{
    return data_file_find_variable(data_file, function) < 0 &&
           cursor_accept_token(cursor, short_string_format("%s(", function).text);
}

static void skip_functions(Cursor *cursor, const DataFile *data_file)
{
    while (accept_call(cursor, data_file, "conj"))
        continue;
    accept_call(cursor, data_file, "complex");
}

// Parses an array or a function call, followed by any transposes and slices.
static bool parse_matrix(SelectorParser *parser, Matrix *matrix)
{
    *matrix = (Matrix){0};
    const bool is_negated = accept_token(parser, "-");
    bool is_valid =
        accept_call(&parser->cursor, parser->data_file, "conj") ? parse_conjugate(parser, matrix)
        : accept_call(&parser->cursor, parser->data_file, "complex")
            ? parse_complex(parser, matrix)
            : parse_path(parser, nullptr) && (parser->is_assigned || apply_axes(parser)) &&
                  apply_slice(parser, matrix);
    while (is_valid) {
        const bool is_nonconjugate = accept_token(parser, ".'");
        if (is_nonconjugate || accept_token(parser, "'")) {
            is_valid = apply_transpose(parser, is_nonconjugate, matrix);
            continue;
        }
        if (*parser->cursor.position != '(')
            break;
        parser->intermediate = matrix_wrap_in_node(matrix, "");
        parser->node = &parser->intermediate;
        is_valid = apply_slice(parser, matrix);
    }
    for (size_t i = 0; is_valid && is_negated && i < matrix_count_entries(matrix); i++)
        matrix->entries[i] = -matrix->entries[i];
    return is_valid;
}

static bool evaluate_expression(SelectorParser parser, Matrix *matrix)
{
    const char *expression = parser.cursor.position;
    if (strlen(expression) > MAX_EXPRESSION_LENGTH)
        return FAIL(parser.cursor.error,
                    "the variable expression '%s' exceeds the limit of %zu bytes",
                    short_string_format("%s", expression).text, MAX_EXPRESSION_LENGTH);
    if (parse_matrix(&parser, matrix) &&
        ((accept_token(&parser, "") && !*parser.cursor.position) ||
         cursor_report_syntax_error(&parser.cursor, "the end of the expression")))
        return true;
    // If the variable failed to load, the message already starts with its name.
    return expression[0] && parser.node && FAIL_WITHIN(parser.cursor.error, "%s", expression);
}

bool select_signal(DataFile *data_file, const char *expression, int page_count, bool preserves_rows,
                   Matrix *matrix, Error *error)
{
    return evaluate_expression(
        (SelectorParser){{expression, error},
                         data_file,
                         .preserves_rows = preserves_rows,
                         .page_count = data_file->axes ? ANY_PAGES : page_count,
                         .is_signal = true},
        matrix);
}

bool select_matrix(DataFile *data_file, const char *expression, Matrix *matrix, Error *error)
{
    return evaluate_expression(
        (SelectorParser){{expression, error}, data_file, .preserves_rows = true, .page_count = 1},
        matrix);
}

bool select_struct(DataFile *data_file, const char *expression, FieldList *fields)
{
    Error unused;
    SelectorParser parser = {{expression, &unused}, data_file, .preserves_rows = false};
    return strlen(expression) <= MAX_EXPRESSION_LENGTH && parse_path(&parser, fields);
}

bool is_variable_expression(const DataFile *data_file, const char *expression)
{
    Cursor cursor = {expression, nullptr};
    char name[MAX_EXPRESSION_LENGTH + 1] = "";
    skip_functions(&cursor, data_file);
    parse_name(&cursor, name);
    return find_assigned_variable(data_file, name) || find_variable_index(data_file, name) >= 0;
}

DataNode *field_list_find(FieldList fields, const char *name)
{
    for (int i = fields.count - 1; i >= 0; i--)
        if (string_equals(fields.items[i].name, name))
            return &fields.items[i];
    return nullptr;
}
