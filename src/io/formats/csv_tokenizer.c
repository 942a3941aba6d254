// Splits delimited text into rows of fields, with libcsv.
#include "csv_internal.h"

#include <csv.h>
#include <string.h>

typedef struct {
    Table *table;
    TableRow row;   // The current row; `row.line` is 0 between rows.
    int next_field; // Index into `row.fields`.
    char *next_text;
} Tokeniser;

bool is_spreadsheet_error(const char *text)
{
    const size_t length = strspn(text, "#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return string_starts_with(text, "#N/A") ||
           (*text == '#' && length > 3 && (text[length] == '!' || text[length] == '?'));
}

static bool is_comment(const char *line)
{
    return *line == '%' || (*line == '#' && !is_spreadsheet_error(line));
}

// Detects the separator in the last data line. A comma is tried last, since it may be a decimal
// mark.
static char find_separator(const char *text)
{
    const char *last_line = "";
    for (const char *line = text; *(line += strspn(line, " \n")); line += strcspn(line, "\n"))
        if (!is_comment(line) && strcspn(line, "0123456789\n") < strcspn(line, "\n"))
            last_line = line;
    for (const char *separator = ";\t|,"; *separator; separator++) {
        bool is_quoted = false;
        int depth = 0;
        for (const char *position = last_line; *position && *position != '\n'; position++) {
            is_quoted ^= *position == '"';
            depth += (*position == '(') - (*position == ')');
            if (*position == *separator && !is_quoted && depth <= 0)
                return *separator;
        }
    }
    return last_line[strcspn(last_line, " \n")] == ' '
               ? ' '
               : '\t'; // The name of a single column may contain spaces.
}

static void add_field(void *field, size_t length, void *context)
{
    Tokeniser *tokeniser = context;
    if (length == 0 && (tokeniser->table->separator == ' ' || tokeniser->row.is_comment))
        return;
    const char *text = string_trim(memcpy(tokeniser->next_text, field, length));
    tokeniser->next_text += length + 1;
    tokeniser->row.fields[tokeniser->next_field++] = text;
    if (*text)
        tokeniser->row.field_count = tokeniser->next_field;
}

static void add_row(int terminator, void *context)
{
    (void)terminator;
    Tokeniser *tokeniser = context;
    const TableRow row = tokeniser->row;
    if (row.field_count > 0)
        tokeniser->table->rows[tokeniser->table->row_count++] = row;
    tokeniser->row = (TableRow){.fields = row.fields + row.field_count};
    tokeniser->next_field = 0;
}

// NumPy writes its header as a comment, so a comment's words become fields.
static void split_comment(char *line, size_t length, char separator)
{
    const char *delimiters =
        separator != ' ' && memchr(line, separator, length) ? "#%\"" : "#%\" \t,;";
    for (size_t i = 0; i < length; i++)
        if (strchr(delimiters, line[i]))
            line[i] = separator;
}

bool table_tokenise(Table *table, char *text, Error *error)
{
    const size_t size = strlen(text);
    size_t line_count = 1;
    for (size_t i = 0; i < size; i++)
        line_count += text[i] == '\n';
    Arena *arena = &table->data_file.arena;
    Tokeniser tokeniser = {.table = table,
                           .row.fields = ARENA_NEW(arena, const char *, size + 1),
                           .next_text = ARENA_NEW(arena, char, size + 1)};
    table->rows = ARENA_NEW(arena, TableRow, line_count);
    table->separator = find_separator(text);
    table->has_final_newline = string_has_suffix(text, "\n");
    struct csv_parser parser;
    if (arena->failed || csv_init(&parser, CSV_APPEND_NULL) != 0)
        return FAIL_MEMORY(error);
    csv_set_delim(&parser, (unsigned char)table->separator);
    bool is_valid = true;
    for (int line = 1; is_valid && *text; line++) {
        size_t length = strcspn(text, "\n");
        length += text[length] == '\n';
        if (!tokeniser.row.line && strspn(text, " \n") < length) {
            tokeniser.row.line = line;
            tokeniser.row.is_comment = is_comment(text + strspn(text, " "));
            if (tokeniser.row.is_comment)
                split_comment(text, length, table->separator);
        }
        is_valid = csv_parse(&parser, text, length, add_field, add_row, &tokeniser) == length;
        text += length;
    }
    // Reject an unclosed quote.
    csv_set_opts(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_APPEND_NULL);
    is_valid = is_valid && csv_fini(&parser, add_field, add_row, &tokeniser) == 0;
    const bool has_syntax_error = csv_error(&parser) == CSV_EPARSE;
    csv_free(&parser);
    if (has_syntax_error)
        return FAIL(error, "line %d has an unmatched quote; the file may be truncated",
                    tokeniser.row.line);
    return is_valid || FAIL_MEMORY(error);
}
