// Resolves variable names, and lists the variables that were not read.
#include "dlista/io/variable_scope.h"

constexpr int MAX_LISTED_NAMES = 8;

static FieldList get_file_variables(const VariableScope *scope)
{
    return (FieldList){scope->data_file->variables, scope->data_file->variable_count};
}

bool variable_scope_enter_struct(VariableScope *scope, const char *expression)
{
    if (!select_struct(scope->data_file, expression, &scope->struct_fields))
        return false;
    LABEL_FORMAT(scope->prefix.text, "%s.", expression);
    return true;
}

static FieldList get_assigned_variables(const VariableScope *scope)
{
    return (FieldList){scope->data_file->assigned_variables, scope->data_file->assigned_count};
}

bool variable_scope_is_assigned(const VariableScope *scope, const char *name)
{
    return field_list_find(get_assigned_variables(scope), name) != nullptr;
}

// NAME=[] in --variable hides the variable.
static bool is_hidden(const VariableScope *scope, const char *name)
{
    const DataNode *assigned = field_list_find(get_assigned_variables(scope), name);
    return assigned && data_node_count_elements(assigned) == 0;
}

DataNode *variable_scope_find_node(const VariableScope *scope, const char *name,
                                   SelectorText *expression)
{
    DataNode *assigned = field_list_find(get_assigned_variables(scope), name);
    DataNode *inner = assigned ? nullptr : field_list_find(scope->struct_fields, name);
    LABEL_FORMAT(expression->text, "%s%s", inner ? scope->prefix.text : "", name);
    if (is_hidden(scope, name))
        return nullptr;
    return assigned ? assigned : inner ? inner : field_list_find(get_file_variables(scope), name);
}

// An exact match of `name` has priority over a pair such as H_re and H_im.
static bool find_pair_in_fields(FieldList fields, const char *prefix, const char *name,
                                ComplexPair *pair)
{
    const DataNode *exact_match = name[0] ? field_list_find(fields, name) : nullptr;
    if (exact_match && exact_match->kind == NODE_STRUCT_ARRAY &&
        data_node_count_elements(exact_match) == 1) { // H.real and H.imag
        SelectorText inner;
        LABEL_FORMAT(inner.text, "%s%s.", prefix, name);
        if (find_pair_in_fields((FieldList){exact_match->children, exact_match->field_count},
                                inner.text, "", pair))
            return true;
    }
    for (int i = 0; i < fields.count; i++)
        if ((exact_match ? exact_match == &fields.items[i] : data_node_is_real(&fields.items[i])) &&
            complex_pair_join_field(fields, i, prefix, pair) && pair->is_complex &&
            string_equals(pair->name, name))
            return true;
    if (exact_match)
        *pair = complex_pair_create_unpaired(exact_match, prefix, name);
    return exact_match != nullptr;
}

bool variable_scope_find_pair(const VariableScope *scope, const char *name, ComplexPair *pair)
{
    return !is_hidden(scope, name) &&
           (find_pair_in_fields(get_assigned_variables(scope), "", name, pair) ||
            find_pair_in_fields(scope->struct_fields, scope->prefix.text, name, pair) ||
            find_pair_in_fields(get_file_variables(scope), "", name, pair));
}

void variable_scope_ignore_variable(VariableScope *scope, const char *name, const char *reason)
{
    SelectorText expression;
    DataNode *node = variable_scope_find_node(scope, name, &expression);
    if (node)
        node->is_used = true;
    LABEL_APPEND(scope->ignored_summary, " (not using %s)", reason);
}

static bool has_used_data(const DataNode *node)
{
    for (int i = 0; i < data_node_count_children(node); i++)
        if (has_used_data(&node->children[i]))
            return true;
    return node->is_used;
}

// For a partially read struct, lists the unread fields.
static void append_unused_fields(FieldList fields, const char *prefix, int *count, char *text,
                                 size_t size)
{
    for (const DataNode *node = fields.items; fields.count-- > 0; node++) {
        SelectorText inner;
        LABEL_FORMAT(inner.text, "%s%s.", prefix, node->name);
        if (!has_used_data(node) && (*count)++ < MAX_LISTED_NAMES)
            label_append(text, size, "%s%s%s", *count == 1 ? " (not using " : ", ", prefix,
                         node->name);
        else if (has_used_data(node) && !node->is_used && node->kind == NODE_STRUCT_ARRAY &&
                 data_node_count_elements(node) == 1)
            append_unused_fields((FieldList){node->children, node->field_count}, inner.text, count,
                                 text, size);
    }
}

void variable_scope_append_unused(const VariableScope *scope, char *text, size_t size)
{
    int count = 0;
    label_append(text, size, "%s", scope->ignored_summary);
    append_unused_fields(get_file_variables(scope), "", &count, text, size);
    if (count > MAX_LISTED_NAMES)
        label_append(text, size, " and %d more", count - MAX_LISTED_NAMES);
    if (count > 0)
        label_append(text, size, ")");
}
