// The table of built-in methods.
#include "dlista/methods/method_registry.h"

// One row for each method, in the order of --help. A method's index here selects its marker.
// clang-format off
#define METHODS(ROW) \
    ROW(method_dl_ista) \
    ROW(method_p_sigw) \
    ROW(method_cp_sbl) \
    ROW(method_p_omp) \
    ROW(method_ista) \
    ROW(method_ls) \
    ROW(method_dl_ista_plus) \
    ROW(method_dl_ista_auto) \
    ROW(method_ff_omp)
// clang-format on

#define DECLARATION(name) extern const Method name;
#define ADDRESS(name) &(name),

METHODS(DECLARATION)
MethodList method_registry_list_built_in(void)
{
    MethodList list = {{METHODS(ADDRESS) nullptr}, 0};
    while (list.items[list.count])
        list.count++;
    return list;
}

MethodList method_registry_list_default(void)
{
    return (MethodList){{&method_dl_ista, &method_p_sigw, &method_cp_sbl}, 3};
}

MethodList method_registry_list_paper_methods(void)
{
    return (MethodList){
        {&method_dl_ista, &method_ista, &method_p_omp, &method_p_sigw, &method_cp_sbl}, 5};
}
