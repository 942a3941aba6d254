// The built-in methods. Code outside this layer uses a Method's flags and never refers to a
// specific method.
#ifndef DLISTA_METHODS_METHOD_REGISTRY_H
#define DLISTA_METHODS_METHOD_REGISTRY_H

#include "dlista/methods/method_list.h"

// Returns all built-in methods, in the order of --help.
MethodList method_registry_list_built_in(void);
// Returns the methods that are displayed by default.
MethodList method_registry_list_default(void);
// Returns the methods that the paper compares.
MethodList method_registry_list_paper_methods(void);

#endif
