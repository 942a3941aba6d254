// Round-trip tests: writes random channels in random file layouts, and reads them back.
#include "../test_support.h"

#include "dlista/experiment/input.h"
#include "dlista/io/formats/reader_subprocess.h"

#include <hdf5.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

constexpr int MAX_ROWS = 24;
constexpr int MAX_COLUMNS = 5;

typedef struct {
    RandomState random;
    int row_count, column_count;
    double complex h[MAX_ROWS * MAX_COLUMNS];
    char path[32];
    const char *axes;
    FILE *file;
} Sample;

static int draw_integer(Sample *sample, int choice_count)
{
    return (int)(choice_count * random_sample_uniform(&sample->random));
}

static double complex get_entry(const Sample *sample, int m, int k)
{
    return sample->h[get_matrix_offset(m, k, sample->row_count)];
}

static const char *const part_names[][2] = {{"re%d", "im%d"},
                                            {"h%dr", "h%di"},
                                            {"I%d", "Q%d"},
                                            {"H%d_real", "H%d_imag"},
                                            {"Re(h%d)", "Im(h%d)"}};

static void write_complex_table(Sample *sample)
{
    static const char *const formats[] = {"%.17g%+.17gi", "(%.17g%+.17gj)", "(%.17g,%.17g)",
                                          "%.17g\t%+.17gj"};
    const int format_index = draw_integer(sample, COUNT_OF(formats));
    const char *separators = format_index == 3 ? "\t" : format_index == 2 ? ";\t " : ",;\t ";
    const char separator = separators[draw_integer(sample, (int)strlen(separators))];
    const int first_index = draw_integer(sample, 3) - 1;
    const char *line_ending = draw_integer(sample, 2) ? "\n" : "\r\n";
    for (int m = 0; m < sample->row_count; m++) {
        if (first_index != NONE)
            fprintf(sample->file, "%d%c", first_index + m, separator);
        for (int k = 0; k < sample->column_count; k++) {
            fprintf(sample->file, formats[format_index], creal(get_entry(sample, m, k)),
                    cimag(get_entry(sample, m, k)));
            fputs(k + 1 < sample->column_count ? (char[]){separator, 0} : line_ending,
                  sample->file);
        }
    }
}

static void write_named_parts(Sample *sample)
{
    const char *const *names = part_names[draw_integer(sample, COUNT_OF(part_names))];
    const bool in_halves = draw_integer(sample, 2);
    const int first_part = draw_integer(sample, 2);
    for (int m = -1; m < sample->row_count; m++)
        for (int j = 0; j < 2 * sample->column_count; j++) {
            const int k = in_halves ? j % sample->column_count : j / 2;
            const int part = first_part ^ (in_halves ? j / sample->column_count : j % 2);
            if (m < 0)
                fprintf(sample->file, names[part], k + 1);
            else
                fprintf(sample->file, "%.17g",
                        part ? cimag(get_entry(sample, m, k)) : creal(get_entry(sample, m, k)));
            fputc(j + 1 < 2 * sample->column_count ? ',' : '\n', sample->file);
        }
}

static void write_keyed_table(Sample *sample)
{
    const int count = sample->row_count * sample->column_count;
    const int start = draw_integer(sample, count);
    const int base = draw_integer(sample, 2);
    const bool user_first = draw_integer(sample, 2);
    fputs(user_first ? "UE,ant_idx,re,im\n" : "antenna,user,real,imag\n", sample->file);
    for (int i = 0; i < count; i++) {
        // 29 is coprime to `count`, so every index occurs.
        const int index = (start + 29 * i) % count;
        const int keys[] = {base + index % sample->row_count, base + index / sample->row_count};
        fprintf(sample->file, "%d,%d,%.17g,%.17g\n", keys[user_first], keys[!user_first],
                creal(sample->h[index]), cimag(sample->h[index]));
    }
}

static void write_octave(Sample *sample)
{
    const bool by_rows = draw_integer(sample, 2);
    if (draw_integer(sample, 2))
        fputs("# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n", sample->file);
    fputs("# name: H\n# type: complex matrix\n", sample->file);
    fprintf(sample->file, by_rows ? "# rows: %d\n# columns: %d\n" : "# ndims: 2\n %d %d\n",
            sample->row_count, sample->column_count);
    for (int i = 0; i < sample->row_count * sample->column_count; i++) {
        const double complex z =
            by_rows ? get_entry(sample, i / sample->column_count, i % sample->column_count)
                    : sample->h[i];
        fprintf(sample->file, " (%.17g,%.17g)\n", creal(z), cimag(z));
    }
}

// A complex array has the memory layout of a row-major real array with a last axis of length 2.
static void write_npy(Sample *sample)
{
    const bool as_axis = sample->column_count > 1 && draw_integer(sample, 2);
    sample->axes = as_axis ? "m,k,c" : "";
    const bool fortran = !as_axis && draw_integer(sample, 2);
    char header[119];
    LABEL_FORMAT(header, "{'descr': '=%s', 'fortran_order': %s, 'shape': (%d, %d%s)}%80s",
                 as_axis ? "f8" : "c16", fortran ? "True" : "False", sample->row_count,
                 sample->column_count, as_axis ? ", 2" : "", "");
    fwrite("\x93NUMPY\1\0\x76\0", 10, 1, sample->file);
    fputs(header, sample->file);
    for (int i = 0; i < sample->row_count * sample->column_count; i++)
        fwrite(&(double complex){fortran ? sample->h[i]
                                         : get_entry(sample, i / sample->column_count,
                                                     i % sample->column_count)},
               sizeof(double complex), 1, sample->file);
}

static void write_mat(Sample *sample)
{
    const bool has_separate_parts = draw_integer(sample, 2);
    const char *numbers = (const char *)sample->h;
    Error error;
    DataNode parts[2];
    for (int i = 0; i < 2; i++) {
        parts[i] = (DataNode){.name = !has_separate_parts ? "H"
                                      : i                 ? "Hi"
                                                          : "Hr",
                              .kind = NODE_NUMERIC,
                              .rank = 2,
                              .shape = {(size_t)sample->row_count, (size_t)sample->column_count},
                              .storage = {.re = numbers + 8 * i,
                                          .im = has_separate_parts ? nullptr : numbers + 8,
                                          .width = 8}};
        data_node_set_contiguous_strides(&parts[i], sizeof(double complex), false);
    }
    const DataNode parent = {.name = "data",
                             .kind = NODE_STRUCT_ARRAY,
                             .rank = 2,
                             .shape = {1, 1},
                             .children = parts,
                             .field_count = 1 + has_separate_parts};
    const bool nested = draw_integer(sample, 2);
    assert_true(
        mat_write(sample->path, nested ? &parent : parts, nested ? 1 : parent.field_count, &error));
}

static void write_hdf5(Sample *sample)
{
    const bool from_matlab = draw_integer(sample, 2);
    const hsize_t shape[] = {(hsize_t)sample->column_count, (hsize_t)sample->row_count};
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    const hid_t storage = H5Pcreate(H5P_DATASET_CREATE);
    const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(double complex));
    const hid_t space = H5Screate_simple(2, shape, nullptr);
    H5Pset_userblock(creation, 512);
    H5Tinsert(type, from_matlab ? "real" : "r", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(type, from_matlab ? "imag" : "i", sizeof(double), H5T_NATIVE_DOUBLE);
    if (draw_integer(sample, 2)) {
        H5Pset_chunk(storage, 2, (hsize_t[]){1, 3});
        H5Pset_deflate(storage, 3);
    }
    const hid_t file = H5Fcreate(sample->path, H5F_ACC_TRUNC, creation, H5P_DEFAULT);
    const hid_t dataset = H5Dcreate2(file, "H", type, space, H5P_DEFAULT, storage, H5P_DEFAULT);
    assert_true(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, sample->h) >= 0);
    H5Dclose(dataset);
    H5Fclose(file);
    H5Sclose(space);
    H5Tclose(type);
    H5Pclose(storage);
    H5Pclose(creation);
    fprintf(sample->file, "%-124s", "MATLAB 7.3 MAT-file");
    fwrite("\0\2IM", 4, 1, sample->file);
}

static void create_sample(Sample *sample, int seed, void (*write)(Sample *))
{
    *sample = (Sample){.random = random_create_stream((Seed){(uint64_t)seed, 0}, STREAM_PROBE, 0),
                       .path = "layout-XXXXXX",
                       .axes = ""};
    sample->row_count = 3 + draw_integer(sample, MAX_ROWS - 2);
    sample->column_count = 1 + draw_integer(sample, MAX_COLUMNS);
    const double scale = pow(10, draw_integer(sample, 13) - 8);
    for (int i = 0; i < sample->row_count * sample->column_count; i++)
        sample->h[i] = scale * random_sample_gaussian(&sample->random);
    sample->file = fdopen(mkstemp(sample->path), "wb");
    write(sample);
    fclose(sample->file);
}

TEST(test_input_round_trips_every_file_layout)
{
    static void (*const writers[])(Sample *) = {
        write_complex_table, write_named_parts, write_keyed_table, write_octave,
        write_npy,           write_mat,         write_hdf5};
    for (int seed = 0; seed < 60 * COUNT_OF(writers); seed++) {
        Sample sample;
        Error error;
        create_sample(&sample, seed, writers[seed % COUNT_OF(writers)]);
        Input *input = input_read(&(InputRequest){sample.path, "", sample.axes, 0}, &error);
        if (!input)
            fail_msg("seed %d: %s", seed, error.text);
        else if (input->data.antenna_count != sample.row_count ||
                 input->data.user_count != sample.column_count ||
                 memcmp((const char *)input->data.channel, (const char *)sample.h,
                        get_matrix_offset(0, sample.column_count, sample.row_count) *
                            sizeof *sample.h) != 0)
            fail_msg("seed %d: the channel read from %s differs from the one written: %s", seed,
                     sample.path, input->summary);
        input_unref(input);
        unlink(sample.path);
    }
}

static DataFile *crash_reader(const MatFile *file, Error *error)
{
    (void)file;
    (void)error;
    raise(SIGKILL);
    return nullptr;
}

TEST(test_reader_subprocess_reports_crash_as_error)
{
    Error error;
    assert_null(data_file_open_in_subprocess(crash_reader, &(MatFile){"", 1, 1}, &error));
    assert_contains(error.text, "corrupt");
}

// Reads a file whose only variable is a 2×1 array called `name`, and expects an error.
static void assert_input_fails(const char *path, const char *name, const char *expected_message)
{
    DataNode node = {.name = name, .rank = 2, .shape = {2, 1}};
    const double entries[] = {3, 5};
    data_node_set_doubles(&node, false, entries, nullptr);
    DataFile data_file = {.variables = &node, .variable_count = 1};
    Error error;
    assert_null(input_read_data_file(&data_file, &(InputRequest){path, "", "", 0}, &error));
    assert_contains(error.text, expected_message);
    arena_free(data_file.arena);
}

TEST(test_input_rejects_overlong_path_and_variable_name)
{
    char long_text[PATH_SIZE + 1] = "";
    memset(long_text, 'a', PATH_SIZE);
    assert_input_fails(long_text, "H", "--input path exceeds the limit of 1023 bytes");
    assert_input_fails("", long_text, "exceeds the limit of 511 bytes");
}

static void write_long_hdf5_name(Sample *sample)
{
    char name[257] = "";
    memset(name, 'a', sizeof name - 1);
    write_hdf5(sample);
    const hid_t file = H5Fopen(sample->path, H5F_ACC_RDWR, H5P_DEFAULT);
    assert_true(H5Lmove(file, "H", file, name, H5P_DEFAULT, H5P_DEFAULT) >= 0);
    H5Fclose(file);
}

TEST(test_input_rejects_overlong_hdf5_name)
{
    Sample sample;
    Error error;
    create_sample(&sample, 1, write_long_hdf5_name);
    assert_null(input_read(&(InputRequest){sample.path, "", "", 0}, &error));
    unlink(sample.path);
    assert_contains(error.text, "exceeds the limit of 255 bytes");
}

TEST(test_file_keeps_relative_pattern_if_absolute_path_overflows)
{
    char path[PATH_SIZE] = "*";
    memset(path + 1, 'a', PATH_SIZE - 2);
    file_make_absolute(path);
    assert_int_equal(path[0], '*');
    assert_int_equal(strspn(path + 1, "a"), PATH_SIZE - 2);
}
