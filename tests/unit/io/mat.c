// Tests of the MAT and NumPy readers.
#include "../test_support.h"

#include "dlista/io/formats/mat.h"
#include "dlista/io/formats/npy.h"
#include "dlista/io/selector.h"

#include <matio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void assert_first_entries_equal(DataFile *data_file, double first, double second)
{
    Error error;
    Matrix matrix;
    assert_non_null(data_file);
    assert_true(select_signal(data_file, "", 1, false, &matrix, &error));
    assert_near(creal(matrix.entries[0]), first, 0);
    assert_near(creal(matrix.entries[1]), second, 0);
    data_file_close(data_file);
}

TEST(test_npy_preserves_sign_and_magnitude)
{
    static const struct {
        const char *type;
        char bytes[17];
        double first, second;
    } cases[] = {
        {"|i1", "\xFD\x80", -3, -128},
        {"|u1", "\xFD\x80", 253, 128},
        {"<i2", "\xFD\xFF\x01\x02", -3, 513},
        {">i2", "\xFF\xFD\x01\x02", -3, 258},
        {"<u2", "\xFD\xFF\x01\x02", 65533, 513},
        {"<i4", "\xFD\xFF\xFF\xFF\0\0\0\x80", -3, -2147483648.0},
        {"<u4", "\xFD\xFF\xFF\xFF\0\0\0\x80", 4294967293.0, 2147483648.0},
        {"<i8", "\xFD\xFF\xFF\xFF\xFF\xFF\xFF\xFF\0\0\0\0\x01\0\0", -3, 4294967296.0},
        {"<f2", "\0\xC2\x01", -3, 0x1p-24},
        {">f4", "\xC0\x40\0\0\x3F\0\0", -3, 0.5},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        char file[144] = "\x93NUMPY\1\0\x76";
        label_format(file + 10, 118, "{'descr': '%s', 'fortran_order': False, 'shape': (2,)}",
                     cases[i].type);
        memcpy(file + 128, cases[i].bytes, 16);
        assert_first_entries_equal(npy_open(file, sizeof file, &error), cases[i].first,
                                   cases[i].second);
    }
}

TEST(test_mat_preserves_integer_sign)
{
    const struct {
        enum matio_classes class;
        enum matio_types type;
        void *numbers;
        double first;
    } cases[] = {
        {MAT_C_INT8, MAT_T_INT8, (int8_t[]){-3, 5}, -3},
        {MAT_C_INT16, MAT_T_INT16, (int16_t[]){-3, 5}, -3},
        {MAT_C_INT32, MAT_T_INT32, (int32_t[]){-3, 5}, -3},
        {MAT_C_INT64, MAT_T_INT64, (int64_t[]){-3, 5}, -3},
        {MAT_C_UINT8, MAT_T_UINT8, (uint8_t[]){200, 5}, 200},
        {MAT_C_UINT16, MAT_T_UINT16, (uint16_t[]){60000, 5}, 60000},
    };
    char path[] = "integers-XXXXXX";
    close(mkstemp(path));
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Error error;
        mat_t *file = Mat_CreateVer(path, nullptr, MAT_FT_MAT5);
        matvar_t *h = Mat_VarCreate("H", cases[i].class, cases[i].type, 2, (size_t[]){2, 1},
                                    cases[i].numbers, 0);
        Mat_VarWrite(file, h, MAT_COMPRESSION_NONE);
        Mat_VarFree(h);
        Mat_Close(file);
        assert_first_entries_equal(open_mat_file(path, &error), cases[i].first, 5);
    }
    unlink(path);
}

// Returns a MAT file with two variables; the name of the first is short enough to be stored in its
// tag.
static ByteBuffer create_mat_bytes(enum matio_compression compression, int flags)
{
    char path[] = "plain-XXXXXX";
    double re[30];
    double im[30];
    for (int i = 0; i < COUNT_OF(re); i++) {
        re[i] = 0.3 * i - 2;
        im[i] = 1 / (i + 1.5);
    }
    close(mkstemp(path));
    mat_t *file = Mat_CreateVer(path, nullptr, MAT_FT_MAT5);
    matvar_t *variables[] = {Mat_VarCreate("H", MAT_C_DOUBLE, MAT_T_DOUBLE, 3, (size_t[]){5, 3, 2},
                                           &(mat_complex_split_t){re, im}, MAT_F_COMPLEX | flags),
                             Mat_VarCreate("wavelength", MAT_C_SINGLE, MAT_T_SINGLE, 2,
                                           (size_t[]){1, 3}, (float[]){0.5F, -7, 11}, 0)};
    for (int i = 0; i < COUNT_OF(variables); i++) {
        Mat_VarWrite(file, variables[i], compression);
        Mat_VarFree(variables[i]);
    }
    Mat_Close(file);
    ByteBuffer bytes;
    assert_true(file_read(path, 1e6, &bytes, &(Error){0}));
    unlink(path);
    return bytes;
}

TEST(test_mat_reads_uncompressed_arrays_in_place)
{
    const ByteBuffer bytes = create_mat_bytes(MAT_COMPRESSION_NONE, 0);
    DataFile *data_file = mat_open_uncompressed(bytes.data, bytes.size);
    Error error;
    Matrix h;
    Matrix row;
    assert_true(select_matrix(data_file, "H(:,:,2)", &h, &error));
    assert_true(select_matrix(data_file, "wavelength", &row, &error));
    assert_int_equal(h.row_count * 100 + h.column_count * 10 + row.column_count, 533);
    for (int i = 0; i < 15; i++)
        assert_true(h.entries[i] == make_complex(0.3 * (i + 15) - 2, 1 / (i + 16.5)));
    assert_true(row.entries[1] == -7 && row.entries[2] == 11);
    data_file_close(data_file);
    free(bytes.data);
}

TEST(test_mat_uncompressed_rejects_unsupported_or_truncated_files)
{
    const ByteBuffer unsupported_files[] = {create_mat_bytes(MAT_COMPRESSION_ZLIB, 0),
                                            create_mat_bytes(MAT_COMPRESSION_NONE, MAT_F_LOGICAL)};
    for (int i = 0; i < COUNT_OF(unsupported_files); i++) {
        assert_null(mat_open_uncompressed(unsupported_files[i].data, unsupported_files[i].size));
        free(unsupported_files[i].data);
    }
    const ByteBuffer bytes = create_mat_bytes(MAT_COMPRESSION_NONE, 0);
    int open_count = 0;
    for (size_t size = 0; size < bytes.size; size++) {
        DataFile *data_file = mat_open_uncompressed(bytes.data, size);
        open_count += data_file != nullptr;
        data_file_close(data_file);
    }
    assert_int_equal(open_count, 1); // Only the prefix that ends after variable H is valid.
    bytes.data[128 + 32]++;          // H now declares six rows.
    assert_null(mat_open_uncompressed(bytes.data, bytes.size));
    free(bytes.data);
}
