// The internal interface of the MATLAB expression parser: selector.c, subscript.c, slice.c and
// axes.c.
#ifndef DLISTA_IO_SELECTOR_PARSER_H
#define DLISTA_IO_SELECTOR_PARSER_H

#include "dlista/io/selector.h"

typedef struct {
    const char *position;
    Error *error;
} Cursor;

// Skips spaces and `token`. Returns false, without advancing, if `token` is not next.
bool cursor_accept_token(Cursor *cursor, const char *token);
bool cursor_report_syntax_error(const Cursor *cursor, const char *expected);

constexpr int MAX_RANGES = 64;

// `count` 0-based indices: first, first + step, ...
typedef struct {
    long first, step, count;
} Range;

typedef struct {
    Range ranges[MAX_RANGES];
    int range_count;
    long length;
} Subscript;

Subscript subscript_select_all(long length);
// Parses a subscript of a dimension of length `end`. `dimension` describes the dimension in error
// messages, as in "dimension 2 of the 4x5 array".
bool subscript_parse(Cursor *cursor, long end, const char *dimension, Subscript *subscript);
long subscript_get_index(const Subscript *subscript, long position);

typedef struct {
    Cursor cursor;
    DataFile *data_file;
    DataNode *node;
    DataNode intermediate; // An intermediate result that is sliced again.
    Subscript subscripts[MAX_DIMENSIONS];
    bool is_linear; // Linear indexing: one subscript spans the entire array.
    bool preserves_rows;
    int page_count;   // The requested page count, or ANY_PAGES.
    bool is_signal;   // The array is H, Y or Z, to which --axes applies.
    bool is_assigned; // `node` was assigned by --variable, so --axes is already applied.
} SelectorParser;

enum { SCREEN_ROW_COUNT, SCREEN_COLUMN_COUNT, AXIS_PAGE, MATRIX_AXIS_COUNT };
// Parses subscripts up to `closing` into the linear index of one cell or struct element.
bool parse_element(SelectorParser *parser, const char *closing, size_t *element);

[[nodiscard]] bool check_numeric_array(const DataNode *node, Error *error);
// Replaces `parser->node` with the current trial's M×K×S array, as --axes specifies.
bool apply_axes(SelectorParser *parser);

bool allocate_matrix(const SelectorParser *parser, long row_count, long column_count,
                     long page_count, Matrix *matrix);
bool apply_slice(SelectorParser *parser, Matrix *matrix);
bool apply_transpose(const SelectorParser *parser, bool is_nonconjugate, Matrix *matrix);

#endif
