// Scans a data file for channel candidates, and lists them in error messages.
#include "dlista/io/channel_candidates.h"
#include "input_reader.h"

constexpr int MAX_LISTED = 10;
constexpr int MAX_DEFAULT_USERS = 16;
constexpr int MIN_DEFAULT_ANTENNAS = 8;
constexpr int MAX_DEFAULT_ANTENNAS = 1024;

typedef struct {
    int count;
    char lines[MAX_LISTED][128];
} Listing;

typedef struct {
    Listing usable, unusable;
    int array_count, complex_count, unreadable_count;
    ComplexPair example;      // The array that was read, or else the first complex array.
    int struct_count;         // Number of structs with a field H, Y or Z.
    SelectorText last_struct; // Selector of the last struct with a field H, Y or Z.
    int struct_complex_count; // Number of complex arrays in `last_struct`.
} CandidateScan;

static bool is_usable_array(const DataNode *node)
{
    return node->kind == NODE_NUMERIC && data_node_count_elements(node) > 1;
}

static int get_priority(const ComplexPair *array)
{
    return 2 * array->node->is_used + array->is_complex;
}

static void count_array(CandidateScan *scan, const ComplexPair *array)
{
    scan->unreadable_count += string_equals(array->node->type_name, "unreadable");
    if (!is_usable_array(array->node))
        return;
    scan->complex_count += array->is_complex;
    if (scan->array_count++ == 0 || get_priority(array) > get_priority(&scan->example))
        scan->example = *array;
}

static void visit_fields(CandidateScan *scan, FieldList fields, const char *parent);

// Adds `node` to a listing, or visits its elements if it is a cell array or a struct.
static void visit_node(CandidateScan *scan, const DataNode *node, const char *expression)
{
    const double element_count =
        data_node_count_children(node) > 0 ? data_node_count_elements(node) : 0;
    for (int i = 0; i < element_count; i++) {
        SelectorText inner;
        DataNode *children = &node->children[i * node->field_count];
        LABEL_FORMAT(inner.text,
                     node->kind == NODE_CELL_ARRAY ? "%s{%d}"
                     : element_count > 1           ? "%s(%d)"
                                                   : "%s",
                     expression, i + 1);
        if (node->kind == NODE_STRUCT_ARRAY) {
            visit_fields(scan, (FieldList){children, node->field_count}, inner.text);
            continue;
        }
        const ComplexPair cell = complex_pair_create_unpaired(children, inner.text, "");
        visit_node(scan, children, inner.text);
        count_array(scan, &cell);
    }
    Listing *listing = is_usable_array(node) ? &scan->usable : &scan->unusable;
    if (element_count == 0 && listing->count++ < MAX_LISTED)
        LABEL_FORMAT(listing->lines[listing->count - 1], "%-16s %s %s",
                     expression[0] ? expression : "(no name)", data_node_format_shape(node).text,
                     node->type_name);
}

static void visit_fields(CandidateScan *scan, FieldList fields, const char *parent)
{
    const int previous_complex_count = scan->complex_count;
    SelectorText prefix;
    bool has_signal = false;
    LABEL_FORMAT(prefix.text, "%s%s", parent, parent[0] ? "." : "");
    for (int i = 0; i < fields.count; i++) {
        ComplexPair array =
            complex_pair_create_unpaired(&fields.items[i], prefix.text, fields.items[i].name);
        visit_node(scan, &fields.items[i], array.expression.text);
        if (complex_pair_join_field(fields, i, prefix.text, &array)) {
            count_array(scan, &array);
            has_signal |= is_signal_name(array.name);
        }
    }
    if (parent[0] && has_signal) {
        scan->struct_count++;
        scan->struct_complex_count = scan->complex_count - previous_complex_count;
        LABEL_COPY(scan->last_struct.text, parent);
    }
}

static CandidateScan scan_candidates(const DataFile *data_file)
{
    CandidateScan scan = {0};
    visit_fields(&scan, (FieldList){data_file->variables, data_file->variable_count}, "");
    return scan;
}

bool find_unique_array(const DataFile *data_file, ComplexPair *array, Error *error)
{
    const CandidateScan scan = scan_candidates(data_file);
    *array = scan.example;
    if (scan.array_count == 1 && scan.unreadable_count == 0)
        return true;
    (void)FAIL(error, scan.array_count ? "the channel array is ambiguous"
                                       : "no dense numeric array was found");
    return append_channel_candidates(data_file, error);
}

bool find_unique_struct(const DataFile *data_file, SelectorText *expression)
{
    const CandidateScan scan = scan_candidates(data_file);
    *expression = scan.last_struct;
    return scan.struct_count == 1 && scan.struct_complex_count == scan.complex_count;
}

static int score_antenna_axis(size_t length)
{
    return length < MIN_DEFAULT_ANTENNAS || length > MAX_DEFAULT_ANTENNAS ? 0 : length % 8 ? 1 : 2;
}

// Appends an example of --axes that assigns the axis with the highest score_antenna_axis() to the
// antennas and the shortest axis to the users.
static void append_axes_example(const CandidateScan *scan, Error *error)
{
    const ComplexPair *array = &scan->example;
    const size_t *shape = array->node->shape;
    int antenna_axis = 0;
    int user_axis = NONE;
    int part_axis = NONE;
    for (int d = 0; d < array->node->rank; d++) {
        antenna_axis = score_antenna_axis(shape[d]) > score_antenna_axis(shape[antenna_axis])
                           ? d
                           : antenna_axis;
        part_axis = shape[d] == 2 && !array->is_complex ? d : part_axis;
    }
    for (int d = 0; d < array->node->rank; d++)
        if (d != antenna_axis && d != part_axis && shape[d] > 1 &&
            shape[d] <= (user_axis == NONE ? MAX_DEFAULT_USERS : shape[user_axis] - 1))
            user_axis = d;
    LABEL_APPEND(error->text,
                 "\nSpecify each axis of %s: m antennas, k users, s subcarriers, t trials, c real "
                 "and imaginary parts, or a number to select that index. For example:\n  --axes ",
                 data_node_format_shape(array->node).text);
    for (int d = 0; d < array->node->rank; d++)
        LABEL_APPEND(error->text, "%s%c", d ? "," : "",
                     d == user_axis      ? 'k'
                     : d == antenna_axis ? 'm'
                     : d == part_axis    ? 'c'
                     : shape[d] > 1      ? 't'
                                         : '1');
    if (scan->array_count > 1 && !is_signal_name(array->expression.text))
        LABEL_APPEND(error->text, " %s",
                     format_variable_flag(array->expression, &(SelectorText){""}).text);
}

bool append_channel_candidates(const DataFile *data_file, Error *error)
{
    const CandidateScan scan = scan_candidates(data_file);
    const int total = scan.usable.count + scan.unusable.count;
    LABEL_APPEND(error->text, ". The file contains%s", total ? "" : " no variables");
    for (int i = 0; i < min_int(total, MAX_LISTED); i++)
        LABEL_APPEND(error->text, "\n  %s",
                     i < scan.usable.count ? scan.usable.lines[i]
                                           : scan.unusable.lines[i - scan.usable.count]);
    if (total > MAX_LISTED)
        LABEL_APPEND(error->text, "\n  and %d more", total - MAX_LISTED);
    if (scan.array_count == 0)
        return false;
    if (!data_file->axes && (scan.example.is_complex || scan.example.node->rank > 2))
        append_axes_example(&scan, error);
    if (!scan.example.is_complex)
        LABEL_APPEND(error->text, "\nIf the arrays contain real and imaginary parts, combine two "
                                  "arrays or slices with complex(A,B)");
    if (scan.complex_count > 1)
        LABEL_APPEND(error->text, "\nFor a received signal, select the struct that contains Y and "
                                  "P, or assign Y and P, as in "
                                  "--variable 'Y=rx, P=pilots'");
    return false;
}
