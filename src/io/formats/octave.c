// Parses Octave's text format: each variable has "# name:", "# type:" and size lines, then its
// data.
#include "dlista/io/formats/octave.h"

#include "dlista/io/formats/csv_table.h"
#include <stdlib.h>
#include <string.h>

constexpr int MAX_VARIABLES = 4096;

typedef struct {
    DataFile *data_file;
    const char *text, *position, *end;
    Error *error;
} OctaveParser;

static const char whitespace[] = " \t\n";

static bool report_syntax_error(const OctaveParser *reader, const DataNode *node)
{
    int line = 1;
    for (const char *position = reader->text; position < reader->position; position++)
        line += *position == '\n';
    return *reader->position
               ? FAIL(reader->error, "%s: line %d is not valid in Octave's text format", node->name,
                      line)
               : FAIL(reader->error, "%s: the file is truncated", node->name);
}

static const char *find_next_line(const char *position)
{
    position += strcspn(position, "\n");
    return position + (*position != '\0');
}

// Returns the text after "# key:" in `line`, or nullptr.
static const char *match_key(const char *line, const char *key)
{
    if (*line != '#' && *line != '%')
        return nullptr;
    line += strspn(line, "#% ");
    if (!string_starts_with(line, key) || line[strlen(key)] != ':')
        return nullptr;
    return line + strlen(key) + 1 + strspn(line + strlen(key) + 1, " ");
}

static const char *parse_key(OctaveParser *reader, const char *key)
{
    const char *line = reader->position + strspn(reader->position, whitespace);
    const char *rest = match_key(line, key);
    if (rest)
        reader->position = find_next_line(line);
    return rest;
}

static const char *parse_text_field(OctaveParser *reader, const char *key)
{
    const char *rest = parse_key(reader, key);
    size_t length = rest ? strcspn(rest, "\n") : 0;
    while (length > 0 && strchr(whitespace, rest[length - 1]))
        length--;
    return rest ? data_file_copy_string(reader->data_file, rest, length) : nullptr;
}

static bool parse_count_field(OctaveParser *reader, const char *key, size_t *count)
{
    const char *rest = parse_key(reader, key);
    *count = rest ? strtoull(rest, nullptr, 10) : 0;
    return rest != nullptr;
}

static void skip_to_next_name(OctaveParser *reader)
{
    while (*reader->position && !match_key(reader->position, "name"))
        reader->position = find_next_line(reader->position);
}

// A matrix is stored in row-major order, and an array with "ndims" in column-major order.
static bool parse_shape(OctaveParser *reader, DataNode *node, bool *is_row_major)
{
    size_t rank = 0;
    node->rank = 2;
    *is_row_major = parse_count_field(reader, "rows", &node->shape[0]);
    if (*is_row_major)
        return parse_count_field(reader, "columns", &node->shape[1]);
    node->shape[0] = node->shape[1] = 1;
    if (!parse_count_field(reader, "ndims", &rank))
        return true;
    for (size_t d = 0; d < rank; d++) {
        char *end = nullptr;
        const size_t length = strtoull(reader->position, &end, 10);
        if (end == reader->position || d == MAX_DIMENSIONS)
            return false;
        node->shape[d] = length;
        node->rank = (int)d + 1;
        reader->position = end;
    }
    return true;
}

static bool parse_number(OctaveParser *reader, double complex *number)
{
    char token[128];
    reader->position += strspn(reader->position, whitespace);
    const size_t length = strcspn(reader->position, whitespace);
    if (!STRING_FORMAT(token, "%.*s", (int)length, reader->position))
        return false;
    if (strstr(token, "NA")) // Octave's missing value
        *number = NAN;
    else if (!complex_parse(token, number))
        return false;
    reader->position += length;
    return *reader->position != '\0'; // A number at the end of the file may be truncated.
}

static bool parse_numeric_array(OctaveParser *reader, DataNode *node, bool is_row_major)
{
    const double count = data_node_count_elements(node);
    if (count > (double)(reader->end - reader->position)) {
        reader->position = reader->end;
        return false;
    }
    const bool is_complex = strstr(node->type_name, "complex") != nullptr;
    double *re = ARENA_NEW(&reader->data_file->arena, double, count);
    double *im = ARENA_NEW(&reader->data_file->arena, double, count);
    for (size_t i = 0; re && im && (double)i < count; i++) {
        double complex number = 0;
        if (!parse_number(reader, &number))
            return false;
        re[i] = creal(number);
        im[i] = cimag(number);
    }
    data_node_set_doubles(node, is_complex, re, im);
    data_node_set_contiguous_strides(node, sizeof(double), is_row_major);
    return true;
}

// Strings are skipped by length, since they may contain text that resembles a header line.
static void skip_strings(OctaveParser *reader)
{
    size_t length = 0;
    parse_count_field(reader, "elements", &length);
    while (parse_count_field(reader, "length", &length))
        for (size_t i = 0; i < length && *reader->position; i++)
            reader->position++;
}

static bool parse_node(OctaveParser *reader, DataNode *node, int depth);

static bool parse_children(OctaveParser *reader, DataNode *node, double count, int depth)
{
    if (count > (double)(reader->end - reader->position) / 8 || depth >= MAX_NODE_DEPTH)
        return report_syntax_error(reader, node);
    node->children = ARENA_NEW(&reader->data_file->arena, DataNode, count);
    for (int i = 0; node->children && i < count; i++) {
        node->children[i].name = node->name;
        if (!parse_node(reader, &node->children[i], depth + 1))
            return false;
    }
    return node->children || FAIL_MEMORY(reader->error);
}

// A struct array is stored as one cell array per field.
static bool regroup_fields(const OctaveParser *reader, DataNode *node)
{
    const DataNode *cells = node->children;
    for (int f = 0; f < node->field_count; f++)
        if (cells[f].kind != NODE_CELL_ARRAY ||
            data_node_count_elements(&cells[f]) != data_node_count_elements(node))
            return report_syntax_error(reader, node);
    return data_node_regroup_fields(node, &reader->data_file->arena) || FAIL_MEMORY(reader->error);
}

// Objects and function handles may contain nested values, which are not top-level variables.
static bool skip_unsupported_value(OctaveParser *reader, DataNode *node, int depth)
{
    size_t child_count = 0;
    while (*reader->position && !match_key(reader->position, "name") &&
           !parse_count_field(reader, "length", &child_count))
        reader->position = find_next_line(reader->position);
    return parse_children(reader, node, (double)child_count, depth);
}

static bool is_dense_numeric_type(const char *type)
{
    type += string_starts_with(type, "float ") ? strlen("float ") : 0;
    type += string_starts_with(type, "complex ") ? strlen("complex ") : 0;
    if (string_starts_with(type, "int") || string_starts_with(type, "uint"))
        type += strcspn(type, " ") + (strchr(type, ' ') != nullptr);
    return string_equals(type, "scalar") || string_equals(type, "matrix");
}

static bool parse_node(OctaveParser *reader, DataNode *node, int depth)
{
    bool is_row_major = false;
    size_t field_count = 0;
    skip_to_next_name(reader);
    const char *name = parse_text_field(reader, "name");
    node->name = name ? name : node->name;
    const char *type = name ? parse_text_field(reader, "type") : nullptr;
    if (!type || !parse_shape(reader, node, &is_row_major))
        return report_syntax_error(reader, node);
    node->type_name = type += string_starts_with(type, "global ") ? strlen("global ") : 0;
    if (is_dense_numeric_type(type))
        return parse_numeric_array(reader, node, is_row_major) || report_syntax_error(reader, node);
    if (string_has_suffix(type, "string")) {
        node->type_name = "text";
        skip_strings(reader);
        return true;
    }
    if (string_equals(type, "cell")) {
        node->kind = NODE_CELL_ARRAY;
        node->field_count = 1;
        return parse_children(reader, node, data_node_count_elements(node), depth);
    }
    if (!string_has_suffix(type, "struct"))
        return skip_unsupported_value(reader, node, depth);
    if (!parse_count_field(reader, "length", &field_count))
        return report_syntax_error(reader, node);
    if (!parse_children(reader, node, (double)field_count, depth))
        return false;
    node->kind = NODE_STRUCT_ARRAY;
    node->type_name = "struct";
    node->field_count = (int)field_count;
    return string_equals(type, "struct")
               ? regroup_fields(reader, node)
               : data_node_count_elements(node) == 1 || report_syntax_error(reader, node);
}

bool is_octave_text(const char *text)
{
    for (text += strspn(text, whitespace); *text == '#' || *text == '%';
         text = find_next_line(text))
        if (match_key(text, "name") && match_key(find_next_line(text), "type"))
            return true;
    return false;
}

DataFile *octave_open(const char *text, Error *error)
{
    DataFile *data_file = data_file_create(sizeof *data_file, error);
    if (!data_file)
        return nullptr;
    OctaveParser reader = {data_file, text, text, text + strlen(text), error};
    data_file->variables = ARENA_NEW(&data_file->arena, DataNode, MAX_VARIABLES);
    bool is_read = data_file->variables || FAIL_MEMORY(error);
    for (skip_to_next_name(&reader); is_read && *reader.position; skip_to_next_name(&reader))
        is_read = data_file->variable_count < MAX_VARIABLES
                      ? parse_node(&reader, &data_file->variables[data_file->variable_count++], 0)
                      : FAIL(error, "the file exceeds the limit of %d variables", MAX_VARIABLES);
    if (is_read && (!data_file->arena.failed || FAIL_MEMORY(error)))
        return data_file;
    data_file_close(data_file);
    return nullptr;
}
