// Reads and validates an input file of any format, as the InputData for a scene.
#ifndef DLISTA_EXPERIMENT_INPUT_H
#define DLISTA_EXPERIMENT_INPUT_H

#include "dlista/model/scene.h"
#include "dlista/util/file.h"

constexpr int MAT_FORMAT_VERSION = 3; // format version of --output files

typedef struct {
    char text[400];
} VariableFlag; // shell-quoted flag, such as --variable 'conj(H)'

// The values of the flags that select the input.
typedef struct {
    const char *path;     // a file, or a glob pattern
    const char *variable; // selects the channel or assigns variables; "" for automatic detection
    const char *axes;     // --axes, or ""
    int subcarrier_count; // 0 unless --subcarriers is given
} InputRequest;

typedef struct DataFile DataFile;
typedef struct InputTrials InputTrials;

typedef struct {
    InputData data;
    char path[PATH_SIZE];
    int trial_count;              // trials in the input; 1 after input_read_trial()
    InputTrials *other_trials;    // nullptr if trial_count is 1
    char summary[1024];           // describes the variables that were read
    char layout_error[640];       // error for invalid antenna positions, or empty
    char convention_error[1024];  // error if Y contradicts other variables, or empty
    char orientation_error[1024]; // error for a suspected wrong axis order, or empty
    bool is_program_output;       // written by dlista --output or dlista scene
    bool is_convention_confirmed; // set by --variable or is_program_output
    // The flags that conjugate the signals, negate the true paths' direction cosines, read a square
    // W as Φ (empty unless W is square), and set is_convention_confirmed.
    VariableFlag conjugate_flag, mirror_flag, untransposed_combiner_flag, confirmation_flag;
    double min_path_range, max_path_range; // metres, over all trials; set by input_read()
    Arena arena;
    atomic_int ref_count;
} Input;

// Reads trial 0. This and the next three functions return a reference that the caller owns.
[[nodiscard]] Input *input_read(const InputRequest *request, Error *error);
// Reads the trial with index `trial` modulo trial_count. Thread-safe.
[[nodiscard]] Input *input_read_trial(Input *first, int trial, Error *error);
// Reads the antenna positions for --array.
[[nodiscard]] Input *input_read_positions(const char *path, Error *error);
// Reads an input from a data file that is already open.
[[nodiscard]] Input *input_read_data_file(DataFile *file, const InputRequest *request,
                                          Error *error);
// A checksum of the data of all trials, independent of paths and file formats.
unsigned long input_compute_checksum(const Input *input);
// Increment and decrement the reference count. Both functions accept nullptr.
Input *input_ref(Input *input);
void input_unref(Input *input);

#endif
