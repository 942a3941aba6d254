// Lookup of themes, presets and lessons in the configuration directory and the embedded table.
#include "dlista/resources/resource.h"

#include "dlista/util/text_file.h"
#include <stdlib.h>
#include <string.h>

static const char *const kind_names[] = {"theme", "preset", "lesson"};
static const char *const suffixes[] = {".theme", ".dlista", ".lesson"};
static const char digit_set[] = "0123456789";
static const double max_bytes = 4e6;

static const EmbeddedFile *get_embedded_resource(ResourceKind kind, int index)
{
    for (const EmbeddedFile *entry = embedded_resources; entry->file_name; entry++)
        if (string_has_suffix(entry->file_name, suffixes[kind]) && index-- == 0)
            return entry;
    return nullptr;
}

const char *embedded_file_get_text(const EmbeddedFile *table, const char *file_name)
{
    for (const EmbeddedFile *entry = table; entry->file_name; entry++)
        if (string_equals(entry->file_name, file_name))
            return entry->text;
    return "";
}

ShortString resource_get_name(ResourceKind kind, int index)
{
    const EmbeddedFile *entry = get_embedded_resource(kind, index);
    return entry
               ? short_string_format("%.*s", (int)strcspn(entry->file_name, "."), entry->file_name)
               : (ShortString){""};
}

// The name "3-grid" also matches the aliases "3" and "grid".
static bool matches_name(const char *full_name, const char *name)
{
    const size_t digit_count = strspn(full_name, digit_set);
    return string_equals(full_name, name) ||
           (digit_count > 0 &&
            (string_equals(full_name + digit_count + 1, name) ||
             (strlen(name) == digit_count && string_starts_with(full_name, name))));
}

int resource_find_index(ResourceKind kind, const char *name)
{
    for (int i = 0; get_embedded_resource(kind, i); i++)
        if (matches_name(resource_get_name(kind, i).text, name))
            return i;
    return NONE;
}

// Writes the resource's path in the configuration directory, or "" if no such directory is set.
// Returns false on overflow.
static bool format_config_path(ResourceKind kind, const char *name, const char *suffix,
                               char path[static PATH_SIZE])
{
    const char *config_home = getenv("XDG_CONFIG_HOME");
    const bool has_config_home = config_home && config_home[0];
    const char *root = has_config_home ? config_home : getenv("HOME");
    path[0] = '\0';
    return !root ||
           string_format(path, PATH_SIZE, "%s%s/dlista/%ss/%s%s", root,
                         has_config_home ? "" : "/.config", kind_names[kind], name, suffix);
}

static bool find_config_file(ResourceKind kind, const char *name, char path[static PATH_SIZE])
{
    return (format_config_path(kind, name, suffixes[kind], path) && file_exists(path)) ||
           (format_config_path(kind, name, "", path) && file_exists(path));
}

[[nodiscard]] static bool check_path_length(ResourceKind kind, const char *name, Error *error)
{
    char path[PATH_SIZE];
    if (strlen(name) >= PATH_SIZE)
        return FAIL_USAGE(error, "%s name has %zu bytes; the limit is %d", kind_names[kind],
                          strlen(name), PATH_SIZE - 1);
    return strchr(name, '/') || format_config_path(kind, name, suffixes[kind], path) ||
           FAIL(error, "the path of %s '%s' under XDG_CONFIG_HOME or HOME exceeds %d bytes",
                kind_names[kind], name, PATH_SIZE - 1);
}

bool resource_resolve_path(ResourceKind kind, const char *name, char path[static PATH_SIZE])
{
    if (!strchr(name, '/') && find_config_file(kind, name, path))
        return true;
    return string_copy(path, PATH_SIZE, name) && resource_find_index(kind, name) == NONE;
}

char *resource_read(ResourceKind kind, const char *name, Error *error)
{
    char path[PATH_SIZE];
    if (!check_path_length(kind, name, error))
        return nullptr;
    if (!strchr(name, '/') && find_config_file(kind, name, path))
        return text_file_read(path, max_bytes, error);
    const EmbeddedFile *entry = get_embedded_resource(kind, resource_find_index(kind, name));
    if (entry)
        return text_decode(entry->text, strlen(entry->text), error);
    if (strpbrk(name, "/.") || file_exists(name))
        return text_file_read(name, max_bytes, error);
    error_set(error, ERROR_USAGE, "unknown %s '%s'; expected a file path or one of",
              kind_names[kind], name);
    for (int i = 0; get_embedded_resource(kind, i); i++)
        LABEL_APPEND(error->text, "%s %s", i ? "," : "", resource_get_name(kind, i).text);
    return nullptr;
}
