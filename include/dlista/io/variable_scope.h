// Variable lookup by name: first the assignments of --variable, then the fields of the entered
// struct, then the file's top-level variables.
#ifndef DLISTA_IO_VARIABLE_SCOPE_H
#define DLISTA_IO_VARIABLE_SCOPE_H

#include "dlista/io/complex_pair.h"

typedef struct {
    DataFile *data_file;
    FieldList struct_fields; // Fields of the entered struct; empty if there is none.
    SelectorText prefix;     // Prefix of the entered struct's fields, such as "rx.".
    char ignored_summary[480];
} VariableScope;

// Adds the fields of the struct that `expression` selects to the scope. Returns false if
// `expression` does not select a struct.
bool variable_scope_enter_struct(VariableScope *scope, const char *expression);
bool variable_scope_is_assigned(const VariableScope *scope, const char *name);
// Returns the variable `name` as stored, or nullptr, and sets `*expression` to its selector.
DataNode *variable_scope_find_node(const VariableScope *scope, const char *name,
                                   SelectorText *expression);
// Sets `*pair` to the variable `name`, joining separately stored real and imaginary parts. Returns
// false if the variable does not exist.
bool variable_scope_find_pair(const VariableScope *scope, const char *name, ComplexPair *pair);

// Records that the variable `name` is ignored as invalid; `reason` starts with `name`.
void variable_scope_ignore_variable(VariableScope *scope, const char *name, const char *reason);
// Appends the ignored and the unread variables to `text`, a buffer of `size` bytes.
void variable_scope_append_unused(const VariableScope *scope, char *text, size_t size);

#endif
