// Determines which variables of a file are the signals: H, Y with P, or Z.
#include "input_reader.h"

#include "dlista/io/channel_candidates.h"
#include <string.h>

// Rejects scalars and text, such as a height or a label called H, and structs, which are searched
// later.
static bool find_array(const InputReader *reader, const char *name, ComplexPair *array)
{
    return variable_scope_find_pair(&reader->scope, name, array) &&
           array->node->kind != NODE_STRUCT_ARRAY &&
           !(array->node->kind == NODE_NUMERIC && data_node_count_elements(array->node) < 2) &&
           !string_equals(array->node->type_name, "text") &&
           !string_equals(array->node->type_name, "logical");
}

// In a file that has P, an unassigned Z may be an unrelated intermediate result.
static bool has_despread_signal(const InputReader *reader)
{
    ComplexPair z;
    ComplexPair other;
    return find_array(reader, "Z", &z) && (variable_scope_is_assigned(&reader->scope, "Z") ||
                                           (z.is_complex && !find_array(reader, "P", &other)));
}

static bool has_signals(const InputReader *reader)
{
    ComplexPair unused;
    return find_array(reader, "H", &unused) || find_array(reader, "Y", &unused) ||
           has_despread_signal(reader);
}

static bool read_standard_variables(InputReader *reader)
{
    DataFile *data_file = reader->scope.data_file;
    ComplexPair h;
    ComplexPair y;
    const bool has_h = find_array(reader, "H", &h);
    const bool has_y = find_array(reader, "Y", &y);
    if (has_despread_signal(reader))
        return read_despread_signal(reader) && read_observation_metadata(reader, true);
    if (has_y && !(has_h ? read_optional_variable(reader, "Y", read_unsliced_observation)
                         : read_unsliced_observation(reader)))
        return !has_variable(reader, "P") && append_channel_candidates(data_file, reader->error);
    if (reader->data->received)
        return read_observation_metadata(reader, true);
    if (!has_h && data_file->ambiguity)
        return FAIL(reader->error, "%s", data_file->ambiguity);
    if (!has_h) {
        if (!find_unique_array(data_file, &h, reader->error))
            return false;
        LABEL_COPY(reader->signal_expression.text,
                   h.expression.text[0] ? h.expression.text : "(:,:)");
        const bool is_read = read_channel(reader, h.expression.text, true);
        reader->has_all_users = false;
        return is_read;
    }
    return read_channel(reader, h.expression.text, true) &&
           read_optional_variable(reader, "P", read_pilots) && read_optional_combiner(reader);
}

// For "s(2).Y(1:8,:)", enters the struct s(2) and returns the name Y.
static ShortString enter_parent_struct(VariableScope *scope, const char *variable,
                                       bool *is_unsliced)
{
    const char *name = variable;
    for (const char *dot = variable; (dot = strchr(dot, '.')); dot++)
        name = dot[1] != '\'' ? dot + 1 : name;
    const size_t length = strcspn(name, "({.'");
    SelectorText parent;
    LABEL_FORMAT(parent.text, "%.*s", (int)(name - variable) - (name > variable), variable);
    *is_unsliced = !name[length] && length < sizeof(ShortString);
    return !parent.text[0] || variable_scope_enter_struct(scope, parent.text)
               ? short_string_format("%.*s", (int)length, name)
               : (ShortString){""};
}

// Returns whether `variable` is H, or a slice of only its rows or subcarriers.
static bool has_all_users(const InputReader *reader, const char *variable)
{
    ComplexPair h;
    if (!variable_scope_find_pair(&reader->scope, "H", &h))
        return false;
    const SelectorText full_expression = h.expression;
    const char *slice = string_starts_with(variable, full_expression.text)
                            ? variable + strlen(full_expression.text)
                            : "?";
    return string_equals(variable, "H") || !*slice ||
           (reader->antenna_selection.indices && *slice == '(' &&
            string_equals(slice + strcspn(slice, ","), ",:)")) ||
           (get_declared_subcarrier_count(reader) > 1 && *slice == '(' &&
            string_starts_with(slice + strcspn(slice, ","), ",:,"));
}

// H and the true paths may not match a slice of Y, so they are not read. For a channel selected
// from a struct, the struct's other fields are not read.
static bool read_selected_signal(InputReader *reader)
{
    VariableScope inner_scope = reader->scope;
    SelectorText variable = reader->selection;
    ComplexPair selected;
    bool is_unsliced = false;
    const bool is_conjugated =
        data_file_find_variable(inner_scope.data_file, "conj") < 0 && unwrap_conjugate(&variable);
    const ShortString name = enter_parent_struct(&inner_scope, variable.text, &is_unsliced);
    SelectorText expression = variable;
    if (is_unsliced && name.text[0] &&
        variable_scope_find_pair(&inner_scope, name.text, &selected) &&
        strstr(selected.expression.text, inner_scope.prefix.text))
        expression = selected.expression;
    LABEL_FORMAT(reader->signal_expression.text, is_conjugated ? "conj(%s)" : "%s",
                 expression.text);
    if (!string_equals(name.text, "Y") || !variable_scope_find_pair(&inner_scope, "P", &selected)) {
        const bool is_read = read_channel(reader, reader->signal_expression.text, is_unsliced);
        reader->has_all_users &= has_all_users(reader, variable.text);
        return is_read;
    }
    reader->scope = inner_scope;
    reader->has_all_users = false;
    return read_pilot_observation(reader, reader->signal_expression.text) &&
           read_observation_metadata(reader, false);
}

bool read_signals(InputReader *reader)
{
    VariableScope *scope = &reader->scope;
    const VariableScope outer_scope = *scope;
    const char *selection = reader->selection.text;
    SelectorText parent;
    if (!selection[0] && !has_signals(reader) && find_unique_struct(scope->data_file, &parent))
        variable_scope_enter_struct(scope, parent.text);
    const bool uses_standard_names =
        !selection[0] || (variable_scope_enter_struct(scope, selection) &&
                          (field_list_find(scope->struct_fields, "H") ||
                           field_list_find(scope->struct_fields, "Y") ||
                           field_list_find(scope->struct_fields, "Z")));
    if (!uses_standard_names)
        *scope = outer_scope;
    return read_assignments(reader) &&
           (uses_standard_names ? read_standard_variables(reader) : read_selected_signal(reader));
}
