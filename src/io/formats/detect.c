// Dispatches a file to the reader for its format.
#include "dlista/io/formats/detect.h"

#include "dlista/io/formats/csv_table.h"
#include "dlista/io/formats/mat.h"
#include "dlista/io/formats/mat_check.h"
#include "dlista/io/formats/npy.h"
#include "dlista/io/formats/octave.h"
#include "dlista/io/formats/reader_subprocess.h"
#include "dlista/util/platform.h"
#include "dlista/util/text_file.h"
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool has_magic_prefix(const ByteBuffer *bytes, const char *magic)
{
    return bytes->size >= strlen(magic) && memcmp(bytes->data, magic, strlen(magic)) == 0;
}

typedef DataFile *TableOpener(char *text, Error *error);

[[nodiscard]] static DataFile *open_text(ByteBuffer *bytes, TableOpener *open_table, Error *error)
{
    if (!check_memory(11 * (double)bytes->size, error))
        return nullptr;
    char *text = text_decode(bytes->data, bytes->size, error);
    if (!text) {
        (void)FAIL_WITHIN(error, "the file is not a MAT, NumPy or text file");
        return nullptr;
    }
    free(bytes->data);
    *bytes = (ByteBuffer){text, strlen(text)};
    if (has_magic_prefix(bytes, "version https://git-lfs"))
        (void)FAIL(error, "the file is a Git LFS pointer; fetch the data with git lfs pull");
    else if (strstr(text, "/annex/objects/") && bytes->size < 1024)
        (void)FAIL(error, "the file is a git-annex pointer; fetch the data with git annex get");
    else if (*text == '<' || *text == '{')
        (void)FAIL(error,
                   "the file is %s; download the raw data, or save the data as a table (CSV), a "
                   "MAT file or a "
                   "NumPy file",
                   *text == '<' ? "XML or HTML" : "JSON");
    else
        return is_octave_text(text) ? octave_open(text, error) : open_table(text, error);
    return nullptr;
}

[[nodiscard]] static DataFile *open_by_format(const char *path, ByteBuffer *bytes,
                                              TableOpener *open_table, Error *error)
{
    struct stat status;
    const MatVersion version = mat_detect_version(bytes->data, bytes->size);
    MatFile file = {path, (double)bytes->size, 0};
    DataFile *uncompressed = mat_open_uncompressed(bytes->data, bytes->size);
    if (uncompressed)
        return uncompressed;
    if (has_magic_prefix(bytes, "\x93NUM"))
        return npy_open(bytes->data, bytes->size, error);
    if (has_magic_prefix(bytes, "PK\3\4") || has_magic_prefix(bytes, "PK\5\6"))
        return npz_open(bytes->data, bytes->size, error);
    if (bytes->size == 0)
        (void)FAIL(error, "the file is empty");
    else if (has_magic_prefix(bytes, "\x89HDF"))
        (void)FAIL(error, "the file is HDF5 without a MAT header; save the array as .npy or .mat");
    else if (has_magic_prefix(bytes, "Octave-1-"))
        (void)FAIL(error,
                   "the file is in Octave's binary format; save the variables with save -v7");
    else if (has_magic_prefix(bytes, "\x1f\x8b"))
        (void)FAIL(error, "the file is compressed with gzip; decompress the file with gunzip");
    else if (version == MAT_NONE)
        return open_text(bytes, open_table, error);
    else if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        (void)FAIL(error, "a MAT file cannot be read from a pipe");
    else if (mat_check_structure(bytes->data, bytes->size, &file.variable_count, error))
        return data_file_open_in_subprocess(version == MAT_7_3 ? mat_hdf5_open : mat_open, &file,
                                            error);
    return nullptr;
}

DataFile *data_file_detect(const char *path, ByteBuffer *bytes, Error *error)
{
    return open_by_format(path, bytes, table_open, error);
}

DataFile *data_file_detect_positions(const char *path, ByteBuffer *bytes, Error *error)
{
    return open_by_format(path, bytes, table_open_positions, error);
}
