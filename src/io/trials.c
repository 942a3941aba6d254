// Reads an input's trials on demand, from the files of a glob pattern or along an axis of one file.
#include "dlista/io/formats/detect.h"
#include "dlista/util/platform.h"
#include "input_reader.h"

#include <ctype.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

struct InputTrials {
    InputRequest request;
    char variable[256], axes[64]; // Storage for the strings of `request`.
    glob_t files;
    ByteBuffer bytes; // `bytes` and `data_file` stay open if the trials are an axis.
    DataFile *data_file;
    Mutex *lock;
};

// Compares paths in natural order, so that drop2 precedes drop10.
static int compare_paths_naturally(const void *first, const void *second)
{
    const char *const names[] = {*(char *const *)first, *(char *const *)second};
    for (const char *a = names[0], *b = names[1]; *a || *b;) {
        if (isdigit((unsigned char)*a) && isdigit((unsigned char)*b)) {
            a += strspn(a, "0");
            b += strspn(b, "0");
            const int digit_count = (int)strspn(a, "0123456789");
            const int order = digit_count - (int)strspn(b, "0123456789");
            if (order || strncmp(a, b, (size_t)digit_count) != 0)
                return order ? order : strcmp(a, b);
            a += digit_count;
            b += digit_count;
        } else if (*a++ != *b++) {
            return (unsigned char)a[-1] - (unsigned char)b[-1];
        }
    }
    return strcmp(names[0], names[1]);
}

static void close_file(InputTrials *trials)
{
    data_file_close(trials->data_file);
    free(trials->bytes.data);
}

static void destroy_trials(InputTrials *trials)
{
    if (!trials)
        return;
    close_file(trials);
    if (trials->files.gl_pathc > 0)
        globfree(&trials->files);
    free(trials);
}

// Leaves the file open in `trials`; the caller calls close_file().
[[nodiscard]] static Input *open_file(InputTrials *trials, const char *path, Error *error)
{
    InputRequest request = trials->request;
    request.path = path;
    if (!input_read_bytes(path, &trials->bytes, error))
        return nullptr;
    trials->data_file = data_file_detect(path, &trials->bytes, error);
    Input *input =
        trials->data_file ? input_read_data_file(trials->data_file, &request, error) : nullptr;
    if (!input)
        error_prefix(error, "%s", path);
    return input;
}

[[nodiscard]] static Input *read_file(const InputTrials *trials, int trial, Error *error)
{
    InputTrials single_trial = {.request = trials->request};
    Input *input = open_file(&single_trial, trials->files.gl_pathv[trial], error);
    const int trial_count = input ? single_trial.data_file->trial_count : 0;
    close_file(&single_trial);
    if (trial_count > 1) {
        (void)FAIL(error, "%s has %d trials, but each file of a pattern must be one trial",
                   input->path, trial_count);
        input_unref(input);
        return nullptr;
    }
    return input;
}

// Reading the first trial loaded every variable that later trials require.
[[nodiscard]] static Input *read_along_axis(const InputTrials *trials, int trial, Error *error)
{
    mutex_lock(trials->lock);
    DataFile view = *trials->data_file;
    view.arena = (Arena){0};
    view.load_variable = nullptr;
    view.assigned_count = 0;
    view.trial = trial;
    Input *input = input_read_data_file(&view, &trials->request, error);
    mutex_unlock(trials->lock);
    arena_free(view.arena);
    if (!input)
        error_prefix(error, "%s, trial %d", trials->request.path, trial);
    return input;
}

[[nodiscard]] static Input *read_first_match(InputTrials *trials, Error *error)
{
    glob_t *files = &trials->files;
    if (strchr(trials->axes, 't'))
        (void)FAIL_USAGE(error,
                         "each file of a pattern is one trial, so --axes must not contain t");
    else if (glob(trials->request.path, GLOB_NOSORT, nullptr, files) != 0)
        (void)FAIL(error, "%s: no file matches", trials->request.path);
    else
        qsort((void *)files->gl_pathv, files->gl_pathc, sizeof *files->gl_pathv,
              compare_paths_naturally);
    return files->gl_pathc > 0 ? read_file(trials, 0, error) : nullptr;
}

// Skips unreadable trials; input_read_trial() reports the error when such a trial is used.
static void find_path_ranges(Input *first)
{
    const InputData *first_data = &first->data;
    const int trial_count = first_data->r_min > 0 && first_data->r_max > 0 ? 1 : first->trial_count;
    first->min_path_range = INFINITY;
    for (int trial = 0; first_data->locations && trial < trial_count; trial++) {
        Input *input = input_read_trial(first, trial, &(Error){0});
        const InputData *data = input ? &input->data : &(InputData){0};
        for (int i = 0; i < data->user_count * data->path_count; i++) {
            first->min_path_range = fmin(first->min_path_range, 1 / data->locations[i].u);
            first->max_path_range = fmax(first->max_path_range, 1 / data->locations[i].u);
        }
        input_unref(input);
    }
}

[[nodiscard]] static Input *open_trials(const InputRequest *request, Error *error)
{
    struct stat status;
    if (stat(request->path, &status) == 0 && S_ISDIR(status.st_mode)) {
        (void)FAIL(error,
                   "%s is a directory; to read the files in the directory, pass a quoted pattern "
                   "such as '%s/*.mat'",
                   request->path, request->path);
        return nullptr;
    }
    InputTrials *trials = calloc(1, sizeof *trials);
    if (!trials) {
        (void)FAIL_MEMORY(error);
        return nullptr;
    }
    if (!STRING_COPY(trials->variable, request->variable) ||
        !STRING_COPY(trials->axes, request->axes)) {
        (void)FAIL_USAGE(error, "--variable is limited to %zu bytes, and --axes to %zu bytes",
                         sizeof trials->variable - 1, sizeof trials->axes - 1);
        free(trials);
        return nullptr;
    }
    trials->request =
        (InputRequest){request->path, trials->variable, trials->axes, request->subcarrier_count};
    Input *input = file_is_pattern(request->path) ? read_first_match(trials, error)
                                                  : open_file(trials, request->path, error);
    const int count =
        trials->data_file ? trials->data_file->trial_count : (int)trials->files.gl_pathc;
    if (!input || count < 2) {
        destroy_trials(trials);
        return input;
    }
    input->trial_count = count;
    input->other_trials = trials;
    trials->request.path = input->path;
    if ((trials->lock = mutex_create(&input->arena)) || FAIL_MEMORY(error))
        return input;
    input_unref(input);
    return nullptr;
}

Input *input_read(const InputRequest *request, Error *error)
{
    Input *input = open_trials(request, error);
    if (input)
        find_path_ranges(input);
    return input;
}

static SelectorText format_input_shape(const InputData *data)
{
    SelectorText shape;
    LABEL_FORMAT(shape.text, "M = %d, K = %d, S = %d", data->antenna_count, data->user_count,
                 data->subcarrier_count);
    if (data->p)
        LABEL_APPEND(shape.text, ", N = %d", data->pilot_count);
    if (data->w)
        LABEL_APPEND(shape.text, ", R = %d", data->measurement_count);
    LABEL_APPEND(shape.text, "%s%s%s", data->channel ? ", H" : "", data->received ? ", Y" : "",
                 data->locations ? ", paths" : "");
    return shape;
}

[[nodiscard]] static Input *read_later_trial(const Input *first, int trial, Error *error)
{
    // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): the caller holds a reference to `first`
    Input *input = (first->other_trials->data_file ? read_along_axis
                                                   : read_file)(first->other_trials, trial, error);
    const SelectorText expected_shape = format_input_shape(&first->data);
    if (!input || string_equals(format_input_shape(&input->data).text, expected_shape.text))
        return input;
    (void)FAIL(error, "%s has %s, but the first trial, of %s, has %s; variables read: %s",
               input->path, format_input_shape(&input->data).text, first->path, expected_shape.text,
               input->summary);
    input_unref(input);
    return nullptr;
}

Input *input_read_trial(Input *first, int trial, Error *error)
{
    return trial % first->trial_count ? read_later_trial(first, trial % first->trial_count, error)
                                      : input_ref(first);
}

static unsigned long add_to_checksum(unsigned long checksum, const void *data, size_t count,
                                     size_t size)
{
    return data ? crc32_z(checksum, data, count * size) : checksum;
}

// Covers every member of InputData that is not derived from another member.
static unsigned long add_trial_to_checksum(unsigned long checksum, const InputData *data)
{
    const double scalars[] = {data->antenna_count,
                              data->user_count,
                              data->pilot_count,
                              data->path_count,
                              data->subcarrier_count,
                              data->measurement_count,
                              data->rho,
                              data->noise,
                              data->wavelength,
                              data->spacing,
                              data->r_min,
                              data->r_max,
                              data->bandwidth,
                              data->channel_power,
                              data->locations_have_up,
                              data->path_count_assumed,
                              data->range_assumed};
    const size_t complex_size = sizeof(double complex);
    const int row_count = data->w ? data->measurement_count : data->antenna_count;
    checksum = add_to_checksum(checksum, scalars, COUNT_OF(scalars), sizeof *scalars);
    checksum = add_to_checksum(
        checksum, data->channel,
        get_matrix_offset(0, data->user_count * data->subcarrier_count, data->antenna_count),
        complex_size);
    checksum = add_to_checksum(
        checksum, data->received,
        get_matrix_offset(0, data->pilot_count * data->subcarrier_count, row_count), complex_size);
    checksum = add_to_checksum(
        checksum, data->p, get_matrix_offset(0, data->pilot_count, data->user_count), complex_size);
    checksum = add_to_checksum(checksum, data->w,
                               get_matrix_offset(0, data->measurement_count, data->antenna_count),
                               complex_size);
    checksum =
        add_to_checksum(checksum, data->locations,
                        get_matrix_offset(0, data->user_count, data->path_count), sizeof(Location));
    return add_to_checksum(checksum, data->layout.positions, (size_t)data->layout.antenna_count,
                           sizeof(AntennaPosition));
}

// Skips unreadable trials; the shard that contains such a trial reports the error.
unsigned long input_compute_checksum(const Input *input)
{
    unsigned long checksum = add_trial_to_checksum(0, &input->data);
    for (int trial = 1; trial < input->trial_count; trial++) {
        Error unused;
        Input *trial_input = read_later_trial(input, trial, &unused);
        checksum = trial_input ? add_trial_to_checksum(checksum, &trial_input->data) : checksum;
        input_unref(trial_input);
    }
    return checksum;
}

Input *input_ref(Input *input)
{
    if (input)
        atomic_fetch_add(&input->ref_count, 1);
    return input;
}

void input_unref(Input *input)
{
    if (input && atomic_fetch_sub(&input->ref_count, 1) == 1) {
        destroy_trials(input->other_trials);
        arena_free(input->arena);
    }
}
