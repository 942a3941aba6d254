// Finds the first row of data and the header above it.
#include "csv_internal.h"

#include "dlista/io/formats/name_patterns.h"
#include <stdlib.h>
#include <string.h>

// A title that is split into fields may contain numbers, but does not have the shape of data.
static bool is_data_row(const TableRow *row, const TableRow *last_row)
{
    if (row->is_comment ||
        (row->field_count != last_row->field_count && *row->fields[0] &&
         !is_numeric_field(row->fields[0]) && is_numeric_field(last_row->fields[0])))
        return false;
    for (int column = 0; column < row->field_count; column++)
        if (is_numeric_field(row->fields[column]))
            return true;
    return false;
}

// Selects the header among the rows above the data that have a field for each column. Returns
// whether the header has known names; in a comment, every field must be a known name.
static bool select_header(Table *table, bool (*is_known_name)(const char *))
{
    int best_count = 0;
    for (const TableRow *row = table->rows; row < table->data; row++) {
        // The last columns may have names but no values.
        const bool may_be_wider = table->separator != ' ' && !row->is_comment;
        if (may_be_wider ? row->field_count < table->column_count
                         : row->field_count != table->column_count)
            continue;
        int count = 0;
        for (int column = 0; column < row->field_count; column++)
            count += is_known_name(row->fields[column]);
        // A row of units below the header does not replace the header.
        if (count > best_count || (count == best_count && !row->is_comment &&
                                   (count == 0 || table->header->is_comment))) {
            table->header = row;
            best_count = count;
        }
    }
    return best_count > 0 && (!table->header->is_comment || best_count == table->column_count);
}

// pandas labels the columns 0, 1, 2, ..., after an empty field or a name if it writes the index.
// Uses such a first row as the header, and fails if the row could be either labels or data.
// `has_names` is true if there is a header with known names above that row.
[[nodiscard]] static bool find_numeric_header(Table *table, bool has_names, Error *error)
{
    const TableRow *row = table->data;
    const char *sample = get_field(row + 1, row->field_count - 1);
    const int first = !is_numeric_field(row->fields[0]);
    const int start = string_equals(get_field(row, first), "1");
    bool is_integer = true;
    bool is_sequence = true;
    bool is_increasing = true;
    bool is_ones = true;
    for (int column = first; column < row->field_count; column++) {
        const char *field = row->fields[column];
        if (has_imaginary_unit(field) || *field == '(')
            return true;
        is_integer &= is_integer_field(field);
        is_sequence &= string_equals(field, short_string_format("%d", start + column - first).text);
        is_increasing &=
            column == first || strtod(field, nullptr) > strtod(row->fields[column - 1], nullptr);
        is_ones &= strtod(field, nullptr) == 1;
    }
    const bool is_above_complex = has_imaginary_unit(sample) || *sample == '(';
    const bool is_from_pandas =
        is_sequence && start == 0 &&
        (strchr(sample, 'j') || (!has_names && row->field_count > 2 && strpbrk(sample, ".,")));
    if (first == 1 ? !has_names && (is_sequence || (is_integer && !*row->fields[0]))
                   : is_from_pandas) {
        table->header = table->data++;
        table->data_row_count--;
        return true;
    }
    const bool could_be_labels =
        is_sequence ||
        (is_above_complex && (is_integer || (is_increasing && row->field_count > 1)));
    return has_names || first == 1 || is_ones || !could_be_labels ||
           FAIL(error,
                "line %d could be column labels or data; delete the line, or insert a header row "
                "before the line, "
                "such as user1,user2 for a channel or x,y for positions",
                row->line);
}

// Fails if the commas are ambiguous: in a table of integers, 0,25 could be one decimal number.
[[nodiscard]] static bool check_commas(const Table *table, Error *error)
{
    for (const TableRow *row = table->data; row < table->data + table->data_row_count; row++)
        if (!is_integer_field(row->fields[0]) || strpbrk(get_field(row, 1), ".(ijIJ") ||
            *get_field(row, 1) == '-' || strpbrk(get_field(row, table->column_count - 1), ".ijIJ"))
            return true;
    return FAIL(error, "the table's commas could be decimal marks or separators; use decimal "
                       "points, or terminate each line with a semicolon");
}

bool table_find_header(Table *table, bool (*is_known_name)(const char *), Error *error)
{
    const TableRow *end = table->rows + table->row_count;
    while (end > table->rows && end[-1].is_comment)
        end--;
    table->data = table->rows;
    while (table->data < end && !is_data_row(table->data, end - 1))
        table->data++;
    for (const TableRow *row = table->data; row < end; row++)
        if (!row->is_comment) {
            table->column_count = max_int(table->column_count, row->field_count);
            table->data[table->data_row_count++] = *row;
        }
    if (table->data_row_count == 0)
        return FAIL(error,
                    "the file has no numeric rows; save the data as a table (CSV) with a row "
                    "for each antenna");
    const TableRow *last_row = &table->data[table->data_row_count - 1];
    if (name_contains_any_word(last_row->fields[0], "total sum mean average"))
        return FAIL(error, "line %d, '%s', is a summary row; delete the line", last_row->line,
                    last_row->fields[0]);
    const bool has_names = select_header(table, is_known_name);
    if (table->data_row_count > 1 && !find_numeric_header(table, has_names, error))
        return false;
    if (table->header)
        table->column_count = max_int(table->column_count, table->header->field_count);
    return table->header || table->separator != ',' || check_commas(table, error);
}
