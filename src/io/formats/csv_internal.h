// The stages that convert delimited text to an array: tokenise, find the header, read the columns.
#ifndef DLISTA_IO_FORMATS_CSV_INTERNAL_H
#define DLISTA_IO_FORMATS_CSV_INTERNAL_H

#include "dlista/io/formats/csv_table.h"

typedef struct {
    int line, field_count; // Trailing empty fields are not counted.
    bool is_comment;
    const char **fields; // Field texts, trimmed and unquoted.
} TableRow;

typedef struct {
    DataFile data_file;
    DataNode node;
    char assumptions[512], ambiguity[512]; // Storage for the strings of `data_file`.
    char separator;                        // Field separator; ' ' matches consecutive spaces.
    bool has_final_newline;
    TableRow *rows, *data;  // Non-empty rows; those before `data` are titles and the header.
    const TableRow *header; // nullptr if the table has no header.
    int row_count, data_row_count, column_count; // `data_row_count` is the length of `data`.
    int point_line, comma_line;                  // Last line with a decimal point or comma, or 0.
} Table;

// Key column kinds, in the order of the array's dimensions.
typedef enum { KEY_ANTENNA, KEY_USER, KEY_SUBCARRIER, KEY_TRIAL, KEY_COUNT } TableKey;

// One dimension of the array, indexed by a key of each row or of each column.
typedef struct {
    bool is_over_columns;
    int length;
    // `levels` has the distinct keys, sorted. Both are nullptr for file order.
    double *keys, *levels;
} TableDimension;

static inline const char *get_field(const TableRow *row, int column)
{
    return row && column < row->field_count ? row->fields[column] : "";
}

bool is_spreadsheet_error(const char *text); // Whether `text` starts with #N/A, #DIV/0! etc.
bool is_numeric_field(const char *field);    // Also true for a malformed or missing number.
bool is_integer_field(const char *field);
bool has_imaginary_unit(const char *number);
int parse_key_name(const char *name);        // Returns a TableKey, or NONE.
double parse_last_integer(const char *name); // Returns the last integer in `name`, or NaN.

// Splits `text` into `table->rows`, and detects the separator. Modifies `text`.
[[nodiscard]] bool table_tokenise(Table *table, char *text, Error *error);
// Sets the data rows and the header: the complete row above the data with the most known names, or
// else the last complete row.
[[nodiscard]] bool table_find_header(Table *table, bool (*is_known_name)(const char *),
                                     Error *error);
// Tokenises `text`, finds the header and calls `read`, which must call table_store() last.
[[nodiscard]] DataFile *table_read(char *text, bool (*is_known_name)(const char *),
                                   bool (*read)(Table *, Error *), Error *error);

// Parses `column` into the table's arena. Returns nullptr on failure.
[[nodiscard]] double complex *table_read_column(Table *table, int column, Error *error);
// Sets `dimension->levels` and `dimension->length` from its `key_count` keys.
[[nodiscard]] bool table_sort_keys(Table *table, TableDimension *dimension, int key_count,
                                   Error *error);
// Initialises `dimension` from the keys in `column`.
[[nodiscard]] bool table_read_keys(Table *table, int column, TableDimension *dimension,
                                   Error *error);
// Stores `columns` in `table->node`, indexed by `rank` dimensions. Fails on missing or duplicate
// keys.
[[nodiscard]] bool table_store(Table *table, const TableDimension *dimensions, int rank,
                               double complex *const *columns, int column_count, bool is_complex,
                               Error *error);

#endif
