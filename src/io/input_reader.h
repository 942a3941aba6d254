// The state and the functions that convert a data file's variables to an InputData.
#ifndef DLISTA_IO_INPUT_READER_H
#define DLISTA_IO_INPUT_READER_H

#include "dlista/experiment/input.h"
#include "dlista/io/variable_scope.h"

#include <string.h>

typedef struct {
    VariableScope scope;
    Input *input;
    InputData *data;
    bool is_strict; // An invalid variable is an error instead of being ignored.
    Error *error;
    SelectorText assignments, selection; // Assignment list and selection expression of --variable.
    SelectorText
        signal_expression; // Expression of the channel or Y, unless found by its standard name.
    const char *received_name, *combiner_name; // Variable names: Y or Z, and W or Phi.
    int subcarrier_count;                      // The value of --subcarriers, or ANY_PAGES.
    IndexSelection antenna_selection,
        subcarrier_selection; // The rows and the pages that a slice selected.
    // The true paths are valid only if the selection keeps all users and the array centre.
    bool has_all_users, has_same_centre;
} InputReader;

// Reads at most half the available memory from a regular file, or 500 MB from a stream. The caller
// frees `bytes->data`.
[[nodiscard]] bool input_read_bytes(const char *path, ByteBuffer *bytes, Error *error);

// Calls `read` if the variable `name` exists. A failure is an error for a complex or assigned
// variable. Any other variable may be unrelated despite its name, so the effects of `read` are
// reverted and the variable is ignored.
bool read_optional_variable(InputReader *reader, const char *name,
                            bool (*read)(InputReader *reader));
// Whether `name` is H, Y or Z.
static inline bool is_signal_name(const char *name)
{
    return strlen(name) == 1 && strchr("HYZ", *name);
}

bool has_variable(const InputReader *reader, const char *name);
bool has_scalar_variable(const InputReader *reader, const char *name);
bool read_stored_matrix(const InputReader *reader, const char *name, Matrix *matrix);
// Records the antennas (rows) and subcarriers (pages) that a slice of H, Y or Z selected.
static inline void record_signal_slice(InputReader *reader, const Matrix *signal)
{
    if (signal->selections[0].indices)
        reader->antenna_selection = signal->selections[0];
    if (signal->selections[2].indices)
        reader->subcarrier_selection = signal->selections[2];
}

// Validates the entries of `matrix` and copies them to the input's arena. Returns nullptr on
// failure.
double complex *copy_validated_entries(InputReader *reader, const char *name, const Matrix *matrix);
bool check_dimension_length(const InputReader *reader, const char *name, int count,
                            const char *dimension_name, int minimum, int maximum);

// Splits --variable into its assignments, such as P=conj(P), and its selection expression.
void split_variable_flag(InputReader *reader, const char *variable);
bool read_assignments(InputReader *reader);
bool check_assignments_used(const InputReader *reader);
// Appends "`name`=`prefix``source``suffix`" to `list`, with `source` resolved to its expression in
// the file. Does nothing if `source` does not exist.
void append_assignment(SelectorText *list, const InputReader *reader, const char *name,
                       const char *prefix, const char *source, const char *suffix);
// Formats --variable with `selection` and `assignments`, quoted for a shell.
VariableFlag format_variable_flag(SelectorText selection, const SelectorText *assignments);
// Each of these functions returns the current --variable flag with one modification: all signals
// conjugated, path_cos and path_up negated, `item` appended, or only `rows` selected.
VariableFlag format_conjugating_flag(const InputReader *reader);
VariableFlag format_mirroring_flag(const InputReader *reader);
VariableFlag format_extended_flag(const InputReader *reader, const char *item);
VariableFlag format_slicing_flag(const InputReader *reader, const char *rows);

// If `expression` is exactly conj(…), replaces it with the argument and returns true.
bool unwrap_conjugate(SelectorText *expression);
// Reads the channel or the received signal, with the pilots and the combiner.
bool read_signals(InputReader *reader);
// Reads `expression` as the channel. `is_unsliced` is true if it names an entire array.
bool read_channel(InputReader *reader, const char *expression, bool is_unsliced);
bool read_true_channel(InputReader *reader);
// Returns the subcarrier count that a table column or Y declares, or 0.
int get_declared_subcarrier_count(const InputReader *reader);
bool check_subcarrier_count(const InputReader *reader, const char *name, const Matrix *signal);

// Reads `expression` as Y, and then P.
bool read_pilot_observation(InputReader *reader, const char *expression);
bool read_unsliced_observation(InputReader *reader);
bool read_despread_signal(InputReader *reader);
bool read_pilots(InputReader *reader);
bool read_optional_combiner(InputReader *reader);
// Reads the noise, the combiner and optionally the true H that accompany Y or Z.
bool read_observation_metadata(InputReader *reader, bool reads_true_channel);
// Records a convention mismatch in `reader->input` if Y is inconsistent with H or P.
void check_received_signal(const InputReader *reader);

bool read_format_version(InputReader *reader);
// Sets the default --axes if the file is a stack from `dlista scene --trials`.
bool read_stack_axes(InputReader *reader);
bool read_noise(InputReader *reader);
bool read_carrier(InputReader *reader);
bool read_layout(InputReader *reader, const char *expression);
// Reads the variable `positions` from the file that contains the signals.
bool read_positions(InputReader *reader);
// Reads the carrier, the bandwidth, the array, the range limits and the true paths.
bool read_scene_parameters(InputReader *reader);

#endif
