// An ordered list of methods. The list does not own them.
#ifndef DLISTA_METHODS_METHOD_LIST_H
#define DLISTA_METHODS_METHOD_LIST_H

#include "dlista/methods/method.h"

constexpr int MAX_METHODS = 20;

typedef struct {
    const Method *items[MAX_METHODS];
    int count;
} MethodList;

// Returns the index of `method`, or NONE.
int method_list_find_index(const MethodList *list, const Method *method);
bool method_list_has_method(const MethodList *list, const Method *method);

// Each returns the first method with `name`, or with any of the given flags; nullptr if none
// matches.
const Method *method_list_find_by_name(const MethodList *list, const char *name);
const Method *method_list_find_by_input(const MethodList *list, MethodInputFlags input_flags);
const Method *method_list_find_by_output(const MethodList *list, MethodOutputFlags output_flags);

#endif
