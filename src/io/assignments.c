// Parses --variable lists such as "Y=rx, P=conj(pilots)", and formats them for error messages.
#include "input_reader.h"

#include <ctype.h>
#include <string.h>

constexpr int MAX_ASSIGNMENTS = 64;

// Splits the next item off `*rest`, at a comma or a semicolon outside brackets.
static char *split_next_item(char **rest)
{
    char *item = *rest;
    char *position = item;
    for (int depth = 0; *position && (depth > 0 || !strchr(",;", *position)); position++)
        depth += (strchr("([{", *position) != nullptr) - (strchr(")]}", *position) != nullptr);
    *rest = *position ? position + 1 : nullptr;
    *position = '\0';
    return string_trim(item);
}

static void append_item(SelectorText *list, const char *item)
{
    LABEL_APPEND(list->text, "%s%s", list->text[0] && item[0] ? ", " : "", item);
}

// An item that names a variable is not an assignment, since a NumPy array name may contain "=".
void split_variable_flag(InputReader *reader, const char *variable)
{
    SelectorText list;
    LABEL_COPY(list.text, variable);
    for (char *rest = list.text; rest;) {
        const char *item = split_next_item(&rest);
        const bool is_assignment = strchr(item, '=') && isalpha((unsigned char)*item) &&
                                   strcspn(item, "=") < strcspn(item, "({.") &&
                                   !is_variable_expression(reader->scope.data_file, item);
        if (string_equals(item, "as-is"))
            reader->input->is_convention_confirmed = true;
        else
            append_item(is_assignment ? &reader->assignments : &reader->selection, item);
    }
    reader->input->is_convention_confirmed |= string_equals(variable, "H");
}

bool read_assignments(InputReader *reader)
{
    DataFile *data_file = reader->scope.data_file;
    SelectorText list = reader->assignments;
    if (list.text[0] &&
        !(data_file->assigned_variables = ARENA_NEW(&data_file->arena, DataNode, MAX_ASSIGNMENTS)))
        return FAIL_MEMORY(reader->error);
    for (char *rest = list.text; rest && *rest;) {
        char *source = split_next_item(&rest);
        const char *name = string_split_token(&source, "=");
        Matrix matrix = {0};
        if (!source || data_file->assigned_count == MAX_ASSIGNMENTS)
            return FAIL(reader->error,
                        "--variable must list at most %d assignments, as in 'Y=rx, P=conj(pilots)'",
                        MAX_ASSIGNMENTS);
        const bool is_signal = is_signal_name(name);
        source = string_trim(source);
        if (!string_equals(source, "[]") &&
            !(is_signal ? select_signal(data_file, source, reader->subcarrier_count, true, &matrix,
                                        reader->error)
                        : select_matrix(data_file, source, &matrix, reader->error)))
            return false;
        data_file->assigned_variables[data_file->assigned_count++] =
            matrix_wrap_in_node(&matrix, data_file_copy_string(data_file, name, strlen(name)));
        if (is_signal)
            record_signal_slice(reader, &matrix);
        if (matrix.selections[string_equals(name, "P") ? 0 : 1].indices && strlen(name) == 1 &&
            strchr("HPZ", *name))
            reader->has_all_users = false;
    }
    return true;
}

bool check_assignments_used(const InputReader *reader)
{
    const DataFile *data_file = reader->scope.data_file;
    for (int i = 0; i < data_file->assigned_count; i++)
        if (!data_file->assigned_variables[i].is_used &&
            data_node_count_elements(&data_file->assigned_variables[i]) > 0)
            return FAIL(
                reader->error,
                "--variable assigns %s, which is unused; see man 5 dlista for the variable names",
                data_file->assigned_variables[i].name);
    return true;
}

void append_assignment(SelectorText *list, const InputReader *reader, const char *name,
                       const char *prefix, const char *source, const char *suffix)
{
    ComplexPair pair;
    SelectorText item;
    if (!variable_scope_find_pair(&reader->scope, source, &pair))
        return;
    LABEL_FORMAT(item.text, "%s=%s%s%s", name, prefix, pair.expression.text, suffix);
    append_item(list, item.text);
}

VariableFlag format_variable_flag(SelectorText selection, const SelectorText *assignments)
{
    VariableFlag flag;
    append_item(&selection, assignments->text);
    const char quote = strchr(selection.text, '\'') ? '"' : '\'';
    LABEL_FORMAT(flag.text, "--variable %c%s%c", quote, selection.text, quote);
    return flag;
}

VariableFlag format_extended_flag(const InputReader *reader, const char *item)
{
    SelectorText list = reader->assignments;
    append_item(&list, item);
    return format_variable_flag(reader->selection, &list);
}

VariableFlag format_mirroring_flag(const InputReader *reader)
{
    SelectorText list = reader->assignments;
    append_assignment(&list, reader, "path_cos", "-", "path_cos", "");
    append_assignment(&list, reader, "path_up", "-", "path_up", "");
    return format_variable_flag(reader->selection, &list);
}

// Wraps each signal in `prefix` and `suffix`, and returns the selection expression. If H is the
// only signal, the flag selects H, which is shorter than the equivalent assignment.
static SelectorText wrap_signal_expressions(const InputReader *reader, const char *prefix,
                                            const char *suffix, SelectorText *list)
{
    const InputData *data = reader->data;
    const bool is_only_signal = !data->p && !data->w && !reader->scope.prefix.text[0];
    SelectorText selection = reader->signal_expression;
    ComplexPair h;
    if (!selection.text[0] && is_only_signal && variable_scope_find_pair(&reader->scope, "H", &h))
        selection = h.expression;
    if (selection.text[0]) {
        const SelectorText inner = selection;
        const bool is_full_slice = string_equals(inner.text, "(:,:)") && suffix[0] == '(';
        LABEL_FORMAT(selection.text, "%s%s%s", prefix, is_full_slice ? "" : inner.text, suffix);
        return selection;
    }
    if (data->received)
        append_assignment(list, reader, reader->received_name, prefix, reader->received_name,
                          suffix);
    if (data->channel)
        append_assignment(list, reader, "H", prefix, "H", suffix);
    return reader->selection;
}

VariableFlag format_conjugating_flag(const InputReader *reader)
{
    SelectorText list = reader->assignments;
    SelectorText selection = reader->selection;
    if (!unwrap_conjugate(&selection))
        selection = wrap_signal_expressions(reader, "conj(", ")", &list);
    if (reader->data->received && string_equals(reader->received_name, "Y"))
        append_assignment(&list, reader, "P", "conj(", "P", ")");
    if (reader->data->received && reader->data->w)
        append_assignment(&list, reader, reader->combiner_name, "conj(", reader->combiner_name,
                          ")");
    return format_variable_flag(selection, &list);
}

VariableFlag format_slicing_flag(const InputReader *reader, const char *rows)
{
    SelectorText list = reader->assignments;
    SelectorText slice;
    LABEL_FORMAT(slice.text, "(%s,:%s)", rows, reader->data->subcarrier_count > 1 ? ",:" : "");
    const SelectorText selection = wrap_signal_expressions(reader, "", slice.text, &list);
    return format_variable_flag(selection, &list);
}

bool unwrap_conjugate(SelectorText *expression)
{
    const SelectorText full_expression = *expression;
    const char *position = full_expression.text + strlen("conj(");
    if (!string_starts_with(full_expression.text, "conj("))
        return false;
    for (int depth = 1; *position && (depth += (*position == '(') - (*position == ')')) > 0;)
        position++;
    if (!string_equals(position, ")"))
        return false;
    LABEL_FORMAT(expression->text, "%.*s", (int)(position - full_expression.text) - 5,
                 full_expression.text + 5);
    return true;
}
