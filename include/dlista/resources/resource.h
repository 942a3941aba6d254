// Lookup of themes, presets and lessons by name or path. Built-in resources are embedded.
#ifndef DLISTA_RESOURCES_RESOURCE_H
#define DLISTA_RESOURCES_RESOURCE_H

#include "dlista/util/error.h"
#include "dlista/util/file.h"
#include "dlista/util/string_utils.h"

typedef enum { RESOURCE_THEME, RESOURCE_PRESET, RESOURCE_LESSON } ResourceKind;

typedef struct {
    const char *file_name, *text;
} EmbeddedFile;
extern const EmbeddedFile embedded_resources[],
    embedded_web_files[]; // each ends with a zeroed entry
// Returns the static contents of `file_name` in `table`, or "" if it is absent.
const char *embedded_file_get_text(const EmbeddedFile *table, const char *file_name);

// Reads resource `name` from $XDG_CONFIG_HOME/dlista, else from the embedded resources, else from
// the file `name`. Fails if a path exceeds PATH_SIZE. The caller frees the text.
[[nodiscard]] char *resource_read(ResourceKind kind, const char *name, Error *error);
// Writes the path that resource_read() would open. Returns false if the resource is embedded or
// `name` exceeds PATH_SIZE.
bool resource_resolve_path(ResourceKind kind, const char *name, char path[static PATH_SIZE]);
// Returns the name of the embedded resource at `index`, or "" if `index` is out of range.
ShortString resource_get_name(ResourceKind kind, int index);
// Returns the index of the embedded resource `name`, or NONE.
int resource_find_index(ResourceKind kind, const char *name);

#endif
