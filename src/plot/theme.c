// Theme file parser and colour arithmetic.
#include "dlista/plot/theme.h"

#include "dlista/resources/resource.h"
#include "dlista/util/common.h"
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

constexpr int THEME_FORMAT = 2;

static const char *const role_names[COLOUR_SERIES] = {
    "text", "background", "dim",       "frame",    "accent", "truth", "good",  "warning",
    "bad",  "landscape",  "map-worst", "map-best", "pin-1",  "pin-2", "pin-3", "pin-4",
};

static const char *find_builtin_theme(const char *name)
{
    const EmbeddedFile *row = embedded_resources;
    const size_t length = strlen(name);
    while (row->file_name && (strncasecmp(row->file_name, name, length) != 0 ||
                              !string_equals(row->file_name + length, ".theme")))
        row++;
    return row->text;
}

static bool parse_colour(const char *text, Colour *colour)
{
    const size_t digit_count = text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if ((digit_count != 6 && digit_count != 3) || text[1 + digit_count])
        return false;
    unsigned long bits = strtoul(text + 1, nullptr, 16);
    if (digit_count == 3)
        bits = ((bits & 0xF00) << 8 | (bits & 0xF0) << 4 | (bits & 0xF)) * 0x11;
    *colour = (Colour){(uint8_t)(bits >> 16), (uint8_t)(bits >> 8), (uint8_t)bits};
    return true;
}

[[nodiscard]] static bool parse_switch(const char *name, const char *value, bool *on, Error *error)
{
    *on = strcasecmp(value, "on") == 0;
    return *on || strcasecmp(value, "off") == 0 ||
           FAIL(error, "%s must be on or off, not '%s'", name, value);
}

[[nodiscard]] static bool parse_entry(Theme *theme, const char *name, const char *value,
                                      Error *error)
{
    double version = 0;
    if (strcasecmp(name, "format") == 0)
        return (number_parse(value, &version) && version >= 1 && version <= THEME_FORMAT) ||
               FAIL(error, "format must be a version from 1 to %d, not '%s'", THEME_FORMAT, value);
    if (strcasecmp(name, "base") == 0)
        return find_builtin_theme(value)
                   ? theme_parse(theme, find_builtin_theme(value), error)
                   : FAIL(error, "base must be a built-in theme such as dark or light, not '%s'",
                          value);
    if (strcasecmp(name, "bold") == 0)
        return parse_switch(name, value, &theme->bold, error);
    if (strcasecmp(name, "print") == 0)
        return parse_switch(name, value, &theme->journal_style, error);
    for (int role = 0; role < COLOUR_COUNT; role++) {
        const char *entry_name =
            role < COLOUR_SERIES ? role_names[role] : theme->series_names[role - COLOUR_SERIES];
        if (entry_name && strcasecmp(name, entry_name) == 0)
            return parse_colour(value, &theme->colours[role]) ||
                   FAIL(error, "%s must be a colour in #RRGGBB or #RGB format, not '%s'", name,
                        value);
    }
    return FAIL(error, "unknown theme entry '%s'; see man 5 dlista", name);
}

// Section headers are ignored: entry names are global.
[[nodiscard]] static bool parse_line(Theme *theme, char *line, Error *error)
{
    if (strchr(";#", line[0]) || (line[0] == '[' && strchr(line, ']')))
        return true;
    const char *name = string_split_token(&line, "=:");
    if (!line)
        return FAIL(error, "expected 'name = value' or '[section]', not '%s'", name);
    char *value = string_trim(line);
    if (value[0]) // A leading # starts a colour; any later # starts a comment.
        value[1 + strcspn(value + 1, "#;%")] = '\0';
    return parse_entry(theme, name, string_trim(value), error);
}

bool theme_parse(Theme *theme, const char *text, Error *error)
{
    Theme parsed = *theme;
    for (int line_number = 1; *text; line_number++) {

        text += strspn(text, " \t");
        const size_t length = strcspn(text, "\n");
        char *line = strndup(text, length);
        if (!line)
            return FAIL_MEMORY(error);
        text += length + (text[length] != '\0');
        const bool ok = parse_line(&parsed, string_trim(line), error);
        free(line);
        if (!ok)
            return FAIL_WITHIN(error, "line %d", line_number);
    }
    *theme = parsed;
    return true;
}

// Series without a theme entry use fallback colours that are visible on dark and light backgrounds.
static Theme make_empty_theme(const Theme *source)
{
    static const Colour fallback_colours[] = {{175, 135, 0},  {0, 175, 95},  {215, 95, 135},
                                              {175, 175, 0},  {215, 95, 0},  {95, 135, 135},
                                              {175, 95, 215}, {95, 135, 255}};
    Theme theme = {0};
    for (int i = 0; i < SERIES_COLOUR_COUNT; i++) {
        theme.series_names[i] = source->series_names[i];
        theme.colours[COLOUR_SERIES + i] = fallback_colours[i % COUNT_OF(fallback_colours)];
    }
    return theme;
}

bool theme_load(Theme *theme, const char *name, Error *error)
{
    Theme loaded = make_empty_theme(theme);
    char *text = name ? resource_read(RESOURCE_THEME, name, error) : nullptr;
    const bool ok = (!name || text) && theme_parse(&loaded, find_builtin_theme("dark"), error) &&
                    (!text || theme_parse(&loaded, text, error) || FAIL_WITHIN(error, "%s", name));
    free(text);
    if (ok)
        *theme = loaded;
    return ok;
}

static uint8_t interpolate_channel(uint8_t from, uint8_t to, double fraction)
{
    return (uint8_t)lround(interpolate_linear(from, to, fraction));
}

Colour colour_interpolate(Colour from, Colour to, double fraction)
{
    fraction = clamp_double(fraction, 0, 1);
    return (Colour){interpolate_channel(from.red, to.red, fraction),
                    interpolate_channel(from.green, to.green, fraction),
                    interpolate_channel(from.blue, to.blue, fraction)};
}

double colour_get_luma(Colour colour)
{
    return (0.30 * colour.red + 0.59 * colour.green + 0.11 * colour.blue) / 255;
}
