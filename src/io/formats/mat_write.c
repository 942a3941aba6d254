// Writes MAT version 5 files with matio.
#include "dlista/io/formats/mat.h"

#include "dlista/io/atomic_file.h"
#include "dlista/io/formats/mat_check.h"
#include <errno.h>
#include <glib.h>
#include <matio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#if MATIO_VERSION >= 1527
typedef const char LogText;
#else
typedef char LogText;
#endif

// NOLINTNEXTLINE(readability-non-const-parameter): matio's signature
static void ignore_message(int level, LogText *message)
{
    (void)level;
    (void)message;
}

static matvar_t *convert_numeric_array(const DataNode *node, size_t shape[static 4])
{
    const int rank = node->rank;
    const size_t count = shape[0] * shape[1] * shape[2] * shape[3];
    const size_t *strides = node->storage.strides;
    double *parts = calloc(2 * count + 1, sizeof *parts);
    if (!parts)
        return nullptr;
    for (size_t i = 0; i < count; i++) {
        size_t offset = 0;
        size_t index = i;
        for (int d = 0; d < rank; index /= shape[d++])
            offset += index % shape[d] * strides[d];
        const double complex z = data_node_get_element(node, offset);
        parts[i] = creal(z);
        parts[count + i] = cimag(z);
    }
    mat_complex_split_t split = {parts, parts + count};
    // matio leaves the parts of an empty complex array unset, and then frees them.
    matvar_t *variable =
        node->storage.im && count > 0
            ? Mat_VarCreate(node->name, MAT_C_DOUBLE, MAT_T_DOUBLE, rank, shape, &split,
                            MAT_F_COMPLEX)
            : Mat_VarCreate(node->name, MAT_C_DOUBLE, MAT_T_DOUBLE, rank, shape, parts, 0);
    free(parts);
    return variable;
}

static matvar_t *convert_node(const DataNode *node)
{
    size_t shape[4] = {node->shape[0], node->shape[1], node->rank > 2 ? node->shape[2] : 1,
                       node->rank > 3 ? node->shape[3] : 1};
    if (node->kind == NODE_NUMERIC)
        return convert_numeric_array(node, shape);
    if (node->kind == NODE_OTHER) // A character matrix.
        return Mat_VarCreate(node->name, MAT_C_CHAR, MAT_T_UINT8, 2, shape,
                             (char *)node->storage.re, 0);
    // The struct takes ownership of the fields; the array is terminated by nullptr.
    matvar_t **fields = (matvar_t **)calloc((size_t)node->field_count + 1, sizeof(matvar_t *));
    int count = 0;
    while (fields && count < node->field_count &&
           (fields[count] = convert_node(&node->children[count])))
        count++;
    matvar_t *structure =
        fields && count == node->field_count
            ? Mat_VarCreate(node->name, MAT_C_STRUCT, MAT_T_STRUCT, 2, shape, (void *)fields, 0)
            : nullptr;
    while (!structure && count > 0)
        Mat_VarFree(fields[--count]);
    free((void *)fields);
    return structure;
}

static bool write_variables(const char *path, const DataNode *variables, int count)
{
    Mat_LogInitFunc("dlista", ignore_message);
    mat_t *file = Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by dlista", MAT_FT_MAT5);
    bool written = file != nullptr;
    for (int i = 0; written && i < count; i++) {
        matvar_t *variable = convert_node(&variables[i]);
        written = variable && Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE) == 0;
        Mat_VarFree(variable);
    }
    return file && Mat_Close(file) == 0 && written;
}

// matio ignores the result of fwrite(), so a full disk is detected from errno and by rereading the
// file.
static bool write_and_verify_file(const char *path, const DataNode *variables, int count,
                                  ByteBuffer *bytes)
{
    Error ignored;
    int found_count = 0;
    errno = 0;
    return write_variables(path, variables, count) && errno != ENOSPC && errno != EFBIG &&
           errno != EDQUOT && file_read(path, INFINITY, bytes, &ignored) &&
           mat_check_structure(bytes->data, bytes->size, &found_count, &ignored) &&
           found_count == count;
}

// Writes through a temporary file, since matio seeks, which a pipe or a device does not support.
static bool write_through_temporary_file(FILE *stream, const DataNode *variables, int count,
                                         ByteBuffer *bytes)
{
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "dlista-XXXXXX", nullptr);
    const int descriptor = g_mkstemp(path);
    if (descriptor < 0)
        return false;
    close(descriptor);
    const bool written = write_and_verify_file(path, variables, count, bytes);
    unlink(path);
    return written && fwrite(bytes->data, 1, bytes->size, stream) == bytes->size;
}

bool mat_write(const char *path, const DataNode *variables, int count, Error *error)
{
    AtomicFile file;
    if (!atomic_file_open(&file, path, error))
        return false;
    ByteBuffer bytes = {0};
    const bool written = file.temporary_path[0]
                             ? write_and_verify_file(file.temporary_path, variables, count, &bytes)
                             : write_through_temporary_file(file.stream, variables, count, &bytes);
    const int error_number = errno ? errno : EIO;
    free(bytes.data);
    if (written)
        return atomic_file_commit(&file, error);
    atomic_file_discard(&file);
    return FAIL(error, "cannot write %s: %s", path, strerror(error_number));
}
