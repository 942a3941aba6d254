// The format-independent contents of a data file: a tree of named arrays, in MATLAB's data model.
#ifndef DLISTA_IO_FORMATS_DATA_FILE_H
#define DLISTA_IO_FORMATS_DATA_FILE_H

#include "dlista/util/arena.h"
#include "dlista/util/error.h"
#include "dlista/util/string_utils.h"
#include <complex.h>

constexpr int MAX_DIMENSIONS = 8;

typedef enum { NODE_OTHER, NODE_NUMERIC, NODE_CELL_ARRAY, NODE_STRUCT_ARRAY } DataNodeKind;
typedef enum { NUMBER_FLOAT, NUMBER_SIGNED, NUMBER_UNSIGNED } NumberKind;

// A view of numeric data. Strides are in bytes, so any storage order can be described.
typedef struct {
    const char *re, *im; // `im` is nullptr for real data.
    NumberKind kind;
    int width;
    bool is_byte_swapped;
    size_t strides[MAX_DIMENSIONS];
} StridedBuffer;

typedef struct DataNode DataNode;
struct DataNode {
    const char *name; // Variable name or field name.
    DataNodeKind kind;
    const char *type_name; // Type name, such as "real", "complex" or "cell".
    int rank;
    size_t shape[MAX_DIMENSIONS];
    StridedBuffer storage;
    // Cells in column-major order; for structs, the fields of each element in turn.
    DataNode *children;
    int field_count;
    bool is_loaded; // Valid only for top-level variables.
    bool is_used;   // Whether the elements have been read.
};

// Limits on the nesting depth and the child count of cells and structs.
constexpr int MAX_NODE_DEPTH = 16;
constexpr int MAX_CHILDREN = 1 << 20;

double data_node_count_elements(const DataNode *node);
// Returns the number of child nodes, which is 0 for a numeric array.
double data_node_count_children(const DataNode *node);
// Converts a struct array stored as one cell array per field to element-major order. Returns false
// if allocation fails.
bool data_node_regroup_fields(DataNode *node, Arena *arena);
bool data_node_is_real(const DataNode *node);
// Makes `node` a column-major array of doubles that refers to `re` and `im`, which are nullptr
// until the variable is loaded.
void data_node_set_doubles(DataNode *node, bool is_complex, const double *re, const double *im);
// Formats the shape, as in "16x64x51".
ShortString data_node_format_shape(const DataNode *node);
// Returns re + i·im; the C expression re + I * im would turn an infinity into NaN.
double complex make_complex(double re, double im);
// Returns the element at `byte_offset`, converted to double precision.
double complex data_node_get_element(const DataNode *node, size_t byte_offset);
// Sets the strides for contiguous elements of `size` bytes.
void data_node_set_contiguous_strides(DataNode *node, size_t size, bool row_major);

// The variables of one file. Variable data is loaded on demand, so unused variables are never
// loaded.
typedef struct DataFile DataFile;
struct DataFile {
    DataNode *variables;
    int variable_count;
    DataNode *assigned_variables; // Assignments of --variable; shadow `variables`.
    int assigned_count;
    const char *axes;       // The value of --axes, or nullptr.
    int trial, trial_count; // `trial_count` is 0 until a signal has been read.
    // Length (0 if absent) and current index of the signals' axis marked t in --axes, or else of
    // the axis with a numeric index.
    size_t trial_axis_length, trial_axis_index;
    // Loader callback; nullptr if all variables are in memory.
    bool (*load_variable)(DataFile *data_file, int index, Error *error);
    void (*close)(DataFile *data_file);
    int subcarrier_count;    // Subcarrier count that the file declares, or 0.
    bool has_named_axes;     // The file declares its antenna axis or user axis.
    const char *assumptions; // The reader's assumptions, for the summary, or nullptr.
    const char *ambiguity;   // Error message if the array requires --variable, or nullptr.
    Arena arena;
};

// Allocates a zeroed struct of `size` bytes whose first member is a DataFile.
[[nodiscard]] DataFile *data_file_create(size_t size, Error *error);
// Closes the file and frees its arena. Accepts nullptr.
void data_file_close(DataFile *data_file);
// Copies `length` bytes of `text` to the file's arena. Returns "" if allocation fails.
const char *data_file_copy_string(DataFile *data_file, const char *text, size_t length);
// Returns the index of the last variable called `name`, or −1.
int data_file_find_variable(const DataFile *data_file, const char *name);
// Loads variable `index` if necessary. `data_file` owns the result.
[[nodiscard]] DataNode *data_file_load_variable(DataFile *data_file, int index, Error *error);

#endif
