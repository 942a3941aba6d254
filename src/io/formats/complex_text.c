// Parses the numbers in a table's fields.
#include "csv_internal.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

constexpr int MAX_NUMBER_LENGTH = 160;
constexpr int MINUS_SIGN = 0x2212;

static bool is_sign(char c) { return c == '+' || c == '-'; }

// Removes the spaces around signs, and replaces U+2212 with '-'.
static bool normalise_number(const char *text, char output[static MAX_NUMBER_LENGTH])
{
    int length = 0;
    for (uint32_t code; (code = utf8_decode_next(&text));) {
        const char c = (char)(code == MINUS_SIGN ? '-' : code < 128 ? code : '?');
        if (length == MAX_NUMBER_LENGTH - 1 || c == 'x' ||
            c == 'X') // strtod() would accept hexadecimal
            return false;
        while ((is_sign(c) || c == ')') && length > 0 && output[length - 1] == ' ')
            length--;
        length -= c == '-' && length > 1 && output[length - 1] == '+'; // Older NumPy writes 1+-2j.
        if (c != ' ' || (length > 0 && !is_sign(output[length - 1])))
            output[length++] = c;
    }
    output[length] = '\0';
    return length > 0;
}

// Parses one signed term, which has no coefficient in 1+i, and advances `*text` past it.
static bool parse_term(char **text, double *value, bool *is_imaginary)
{
    char *start = *text;
    *value = strtod(start, text);
    const bool has_coefficient = *text > start;
    if (!has_coefficient)
        *value = *start == '-' ? -1 : 1;
    char *unit = has_coefficient ? *text + (**text == '*') : start + is_sign(*start);
    *is_imaginary = unit > start && *unit && strchr("ijIJ", *unit);
    if (*is_imaginary)
        *text = unit + 1;
    return has_coefficient || *is_imaginary;
}

bool complex_parse(const char *text, double complex *value)
{
    char buffer[MAX_NUMBER_LENGTH];
    if (!normalise_number(text, buffer))
        return false;
    const bool has_parentheses = *buffer == '(';
    const bool is_pair = has_parentheses && !has_imaginary_unit(buffer);
    char *position = is_pair ? buffer + 1 : g_strdelimit(buffer, ",", '.') + has_parentheses;
    double first = 0;
    double second = 0;
    bool is_imaginary = false;
    if (!parse_term(&position, &first, &is_imaginary))
        return false;
    const bool has_second_term = is_pair || (!is_imaginary && is_sign(*position));
    if (is_pair && *position++ != ',')
        return false;
    if (has_second_term &&
        (!parse_term(&position, &second, &is_imaginary) || is_imaginary == is_pair))
        return false;
    *value =
        is_imaginary && !has_second_term ? make_complex(0, first) : make_complex(first, second);
    return string_equals(position, has_parentheses ? ")" : "");
}

bool has_imaginary_unit(const char *number)
{
    const size_t length = strcspn(number, ")");
    return length > 1 && strchr("ijIJ", number[length - 1]);
}

bool is_integer_field(const char *field)
{
    field += *field == '-';
    return *field && !field[strspn(field, "0123456789")];
}

bool is_numeric_field(const char *field)
{
    return g_ascii_isdigit(field[strspn(field, "(+-.")]) || is_spreadsheet_error(field) ||
           !g_ascii_strcasecmp(field, "n/a") || string_equals(field, "NA") ||
           complex_parse(field, &(double complex){0});
}
