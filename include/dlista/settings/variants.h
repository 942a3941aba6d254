// Variants: copies of a method with settings of their own, which override the experiment's.
#ifndef DLISTA_SETTINGS_VARIANTS_H
#define DLISTA_SETTINGS_VARIANTS_H

#include "dlista/settings/settings.h"

// Returns a pool with one reference, or nullptr if out of memory. It owns the Method of every
// variant, because runs and undo entries refer to a variant after its removal. Thread-safe.
MethodPool *method_pool_create(void);
MethodPool *method_pool_ref(MethodPool *pool);
void method_pool_unref(MethodPool *pool);

// Parses "NAME=METHOD; COMMAND; …", and adds or replaces that variant. "NAME=" removes it, and
// "off" removes all. On failure `experiment` is unchanged.
[[nodiscard]] bool variant_parse_definition(Experiment *experiment, const char *text, Error *error);
// Defines variant `name` with the settings that `method` has now.
[[nodiscard]] bool variant_define_from_method(Experiment *experiment, const char *name,
                                              const Method *method, Error *error);

typedef struct {
    char text[VARIANT_SIZE + 2 * sizeof(ShortString)];
} VariantDefinition;

// Formats `variant` as variant_parse_definition() accepts it.
VariantDefinition variant_format_definition(const Variant *variant);
// Returns true if both experiments have the same variants in the same order.
bool variants_are_equal(const Experiment *a, const Experiment *b);

// Returns true if `method` is a variant with its own value of `setting`. For --param, `text` is the
// new value, whose first name is looked up.
bool variant_has_setting(const Experiment *experiment, const Method *method, const Setting *setting,
                         const char *text);
// Gives the variant `method` its own value of `setting`.
[[nodiscard]] bool variant_set_setting(Experiment *experiment, const Method *method,
                                       const Setting *setting, const char *text, Error *error);

// Returns `experiment` as `method` sees it: with a variant's own settings applied.
Experiment experiment_resolve_method(const Experiment *experiment, const Method *method);

#endif
