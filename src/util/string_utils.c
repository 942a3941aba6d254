// Bounded string operations, number formatting and parsing, and UTF-8 coding.
#include "dlista/util/string_utils.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Replaces the end of a full buffer with an ellipsis. Returns false, the result of an overflow.
static bool mark_overflow(char *buffer, size_t size)
{
    static const char ellipsis[] = "…";
    if (size < sizeof ellipsis)
        return false;
    size_t length = size - sizeof ellipsis;
    while (length > 0 && (buffer[length] & 0xC0) == 0x80)
        length--;
    memcpy(buffer + length, ellipsis, sizeof ellipsis);
    return false;
}

[[gnu::format(printf, 4, 0)]] static bool format_at_offset(char *buffer, size_t size, size_t offset,
                                                           const char *format, va_list arguments)
{
    const int length = vsnprintf(buffer + offset, size - offset, format, arguments);
    return (size_t)length < size - offset || mark_overflow(buffer, size);
}

bool string_copy(char *buffer, size_t size, const char *text)
{
    const size_t length = strnlen(text, size - 1);
    const bool fits = text[length] == '\0';
    memmove(buffer, text, length);
    buffer[length] = '\0';
    return fits || mark_overflow(buffer, size);
}

bool string_vformat(char *buffer, size_t size, const char *format, va_list arguments)
{
    return format_at_offset(buffer, size, 0, format, arguments);
}

bool string_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const bool fits = format_at_offset(buffer, size, 0, format, arguments);
    va_end(arguments);
    return fits;
}

bool string_append(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const bool fits = format_at_offset(buffer, size, strlen(buffer), format, arguments);
    va_end(arguments);
    return fits;
}

void label_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_at_offset(buffer, size, 0, format, arguments);
    va_end(arguments);
}

void label_append(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_at_offset(buffer, size, strlen(buffer), format, arguments);
    va_end(arguments);
}

void label_copy(char *buffer, size_t size, const char *text)
{
    (void)string_copy(buffer, size, text);
}

void label_append_shell_quoted(char *buffer, size_t size, const char *argument)
{
    const char *quote = strpbrk(argument, " \t\n\"'`\\$&|;<>()[]{}*?!#~") ? "'" : "";
    label_append(buffer, size, "%s", quote);
    for (; *argument; argument++)
        label_append(buffer, size, *argument == '\'' ? "'\\''" : "%c", *argument);
    label_append(buffer, size, "%s", quote);
}

bool string_equals(const char *a, const char *b) { return strcmp(a, b) == 0; }

bool string_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool string_has_suffix(const char *text, const char *suffix)
{
    const size_t length = strlen(text);
    const size_t suffix_length = strlen(suffix);
    return length >= suffix_length && strcasecmp(text + length - suffix_length, suffix) == 0;
}

const char *path_get_base_name(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

char *string_trim(char *text)
{
    static const char whitespace[] = " \t\r\n\v\f";
    text += strspn(text, whitespace);
    size_t length = strlen(text);
    while (length > 0 && strchr(whitespace, text[length - 1]))
        text[--length] = '\0';
    return text;
}

char *string_split_item(char **rest, const char *separators)
{
    char *item = *rest;
    char *end = item;
    for (int depth = 0; *end && (depth > 0 || !strchr(separators, *end)); end++) {
        const bool is_quote = strchr("'\"", *end) && (end == item || strchr(" \t=", end[-1]));
        end = is_quote && strchr(end + 1, *end) ? strchr(end + 1, *end) : end;
        depth += (*end == '(') - (*end == ')');
    }
    *rest = *end ? end + 1 : nullptr;
    *end = '\0';
    return string_trim(item);
}

char *string_strip_quotes(char *text)
{
    const size_t length = strlen(text);
    if (length < 2 || !strchr("'\"", text[0]) || text[length - 1] != text[0])
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

char *string_split_token(char **rest, const char *separators)
{
    char *token = *rest;
    char *end = token + strcspn(token, separators);
    *rest = *end ? end + 1 : nullptr;
    *end = '\0';
    return string_trim(token);
}

ShortString short_string_format(const char *format, ...)
{
    ShortString result;
    va_list arguments;
    va_start(arguments, format);
    format_at_offset(result.text, sizeof result.text, 0, format, arguments);
    va_end(arguments);
    return result;
}

ShortString number_format_exact(double value)
{
    ShortString result = {""};
    for (int digits = 15; isfinite(value) && digits <= 17; digits++) {
        result = short_string_format("%.*g", digits, value);
        if (strtod(result.text, nullptr) == value)
            break;
    }
    return result;
}

ShortString number_format_exact_or_inf(double value)
{
    return isinf(value) ? (ShortString){"inf"} : number_format_exact(value);
}

ShortString number_format_rounded(double value, int digits)
{
    if (!isfinite(value))
        return short_string_format("%g", value);
    ShortString result = short_string_format("%.*e", digits - 1, value);
    const double rounded = strtod(result.text, nullptr);
    if (rounded == 0 || (fabs(rounded) >= 1e-4 && fabs(rounded) < 1e6))
        return short_string_format("%.15g", rounded + 0.0); // adding zero turns -0 into 0
    char *exponent = result.text;
    const double mantissa = strtod(string_split_token(&exponent, "e"), nullptr);
    return short_string_format("%.15ge%ld", mantissa, exponent ? strtol(exponent, nullptr, 10) : 0);
}

ShortString format_duration(double seconds)
{
    if (seconds < 0.00995)
        return short_string_format("%.*f ms", seconds < 0.000095 ? 2 : 1, seconds * 1e3);
    if (seconds < 0.9995)
        return short_string_format("%.0f ms", seconds * 1e3);
    if (seconds < 100)
        return short_string_format("%.*f s", seconds < 10, seconds);
    return seconds < 7200 ? short_string_format("%.0f min", seconds / 60)
                          : short_string_format("%.0f h", seconds / 3600);
}

ShortString format_byte_count(double bytes)
{
    return bytes < 1e9 ? short_string_format("%.0f MB", bytes / 1e6)
                       : short_string_format("%.1f GB", bytes / 1e9);
}

const char *number_scan(const char *text, double *value)
{
    const char *digits = string_starts_with(text, "−") ? text + strlen("−") : text;
    char *end = nullptr;
    *value = strtod(digits, &end);
    if (end == digits || (digits > text && strchr("+- \t", *digits)))
        return text;
    *value = digits > text ? -*value : *value;
    return end;
}

bool number_parse(const char *text, double *value)
{
    const char *end = number_scan(text, value);
    return end != text && *end == '\0' && !isnan(*value) && !strpbrk(text, "xX");
}

uint32_t utf8_decode_next(const char **text)
{
    const unsigned char *bytes = (const unsigned char *)*text;
    if (bytes[0] < 0x80) {
        *text += bytes[0] != 0;
        return bytes[0];
    }
    static const uint32_t min_codes[] = {0, 0x80, 0x800, 0x10000};
    const int continuation_count = (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x3FU >> continuation_count);
    ++*text;
    for (int i = 1; i <= continuation_count; i++, ++*text) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UTF8_INVALID;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool valid = continuation_count > 0 && bytes[0] < 0xF8 &&
                       code >= min_codes[continuation_count] && code <= 0x10FFFF &&
                       (code < 0xD800 || code > 0xDFFF);
    return valid ? code : UTF8_INVALID;
}

int utf8_encode(uint32_t code, char bytes[static 5])
{
    static const uint32_t leading_bytes[] = {0, 0xC0, 0xE0, 0xF0};
    const int continuation_count = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    bytes[0] = (char)(leading_bytes[continuation_count] | code >> (6 * continuation_count));
    for (int i = 1; i <= continuation_count; i++)
        bytes[i] = (char)(0x80 | (code >> (6 * (continuation_count - i)) & 0x3F));
    bytes[continuation_count + 1] = '\0';
    return continuation_count + 1;
}
