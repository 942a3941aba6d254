// Strings in fixed buffers. Text is never truncated silently:
//   string_copy, string_format, string_append   for data (paths, commands, names); they report
//                                               overflow, and the caller must handle it
//   label_copy, label_format, label_append      for text that is only displayed; overflow ends in …
#ifndef DLISTA_UTIL_STRING_UTILS_H
#define DLISTA_UTIL_STRING_UTILS_H

#include "dlista/util/common.h"
#include <stdarg.h>
#include <stdint.h>

// Each function returns false if the result, with its NUL, exceeds `size` bytes. The buffer then
// holds the truncated text with an ellipsis, as for a label.
[[nodiscard]] bool string_copy(char *buffer, size_t size, const char *text);
[[nodiscard]] bool string_format(char *buffer, size_t size, const char *format, ...)
    PRINTF_LIKE(3, 4);
[[nodiscard]] bool string_append(char *buffer, size_t size, const char *format, ...)
    PRINTF_LIKE(3, 4);
[[nodiscard]] bool string_vformat(char *buffer, size_t size, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);
#define STRING_COPY(array, text) string_copy(array, sizeof(array), text)
#define STRING_FORMAT(array, ...) string_format(array, sizeof(array), __VA_ARGS__)
#define STRING_APPEND(array, ...) string_append(array, sizeof(array), __VA_ARGS__)

// A label that overflows `size` bytes ends in an ellipsis, at a character boundary.
void label_copy(char *buffer, size_t size, const char *text);
void label_format(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
void label_append(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
#define LABEL_COPY(array, text) label_copy(array, sizeof(array), text)
#define LABEL_FORMAT(array, ...) label_format(array, sizeof(array), __VA_ARGS__)
#define LABEL_APPEND(array, ...) label_append(array, sizeof(array), __VA_ARGS__)

// Appends `argument` to a label, in shell quotes if it contains a metacharacter.
void label_append_shell_quoted(char *buffer, size_t size, const char *argument);

bool string_equals(const char *a, const char *b);
bool string_starts_with(const char *text, const char *prefix);
bool string_has_suffix(const char *text, const char *suffix); // case-insensitive
const char *path_get_base_name(const char *path);             // points into `path`
// Removes trailing whitespace in place, and returns a pointer past the leading whitespace.
char *string_trim(char *text);
// Returns the next token of `*rest`, trimmed and terminated in place. Advances `*rest`, or sets it
// to nullptr after the last token.
char *string_split_token(char **rest, const char *separators);
// Like string_split_token(), but ignores separators inside parentheses and inside quotes that begin
// a word.
char *string_split_item(char **rest, const char *separators);
// Removes a pair of enclosing single or double quotes in place, and returns the text between them.
char *string_strip_quotes(char *text);

// A short string returned by value. `number_format_exact(x).text` is valid until the end of the
// full expression.
typedef struct {
    char text[48];
} ShortString;

// Formats a label; overflow ends in an ellipsis.
ShortString short_string_format(const char *format, ...) PRINTF_LIKE(1, 2);
// Returns the shortest decimal text that round-trips, or "" if `value` is not finite.
ShortString number_format_exact(double value);
// As number_format_exact(), but returns "inf" for an infinite value.
ShortString number_format_exact_or_inf(double value);
// Rounds to `digits` significant digits. Uses an exponent only for magnitudes outside [1e-4, 1e6).
ShortString number_format_rounded(double value, int digits);
// Formats a duration in ms, s, min or h.
ShortString format_duration(double seconds);
// Formats a size in MB or GB.
ShortString format_byte_count(double bytes);
// Parses the number at the start of `text`, and returns its end, or `text` if there is none. The
// sign may be U+2212, as printed on screen.
const char *number_scan(const char *text, double *value);
// Parses all of `text` as a decimal number. Accepts "inf" and rejects "nan".
bool number_parse(const char *text, double *value);

constexpr int UTF8_INVALID = 0xFFFD;
// Decodes one code point and advances `*text`. Returns UTF8_INVALID for a malformed sequence, and 0
// at the terminator, without advancing.
uint32_t utf8_decode_next(const char **text);
// Writes `code` as NUL-terminated UTF-8, and returns the byte count without the NUL.
int utf8_encode(uint32_t code, char bytes[static 5]);

#endif
