// Reads the members of a .npz archive on demand, with libzip.
#include "dlista/io/formats/npy.h"

#include "dlista/util/platform.h"

#include <string.h>
#include <zip.h>

constexpr int MAX_ARRAY_COUNT = 65536;
constexpr int HEADER_BYTES = 4200;
static const double max_compression_ratio = 1040; // Upper bound on deflate's compression ratio.

typedef struct {
    DataFile base;
    zip_t *zip;
    double size;
} NpzReader;

// If `reads_all`, reads one byte past the end of the member, since libzip verifies the CRC only at
// end of file.
[[nodiscard]] static bool read_member(NpzReader *reader, int index, bool reads_all, Error *error)
{
    zip_stat_t status;
    if (zip_stat_index(reader->zip, (zip_uint64_t)index, 0, &status) != 0)
        return FAIL(error, "%s", zip_strerror(reader->zip));
    if ((double)status.size > max_compression_ratio * reader->size)
        return FAIL(error, "the member's declared size of %.0f bytes is corrupt",
                    (double)status.size);
    reads_all |= status.size <= HEADER_BYTES;
    const zip_uint64_t read_size = reads_all ? status.size : HEADER_BYTES;
    if (!check_memory((double)read_size, error))
        return false;
    char *data = ARENA_NEW(&reader->base.arena, char, read_size + 1);
    if (!data)
        return FAIL_MEMORY(error);
    zip_file_t *member = zip_fopen_index(reader->zip, (zip_uint64_t)index, 0);
    if (!member)
        return FAIL(error, "%s", zip_strerror(reader->zip));
    const bool is_read = zip_fread(member, data, read_size) == (zip_int64_t)read_size &&
                         (!reads_all || zip_fread(member, data + read_size, 1) == 0);
    zip_fclose(member);
    return is_read ? npy_parse(data, read_size, (double)status.size, &reader->base.variables[index],
                               error)
                   : FAIL(error, "the variable's data is corrupt");
}

[[nodiscard]] static bool load_variable(DataFile *data_file, int index, Error *error)
{
    DataNode *node = &data_file->variables[index];
    if (node->storage.re || read_member((NpzReader *)data_file, index, true, error))
        return true;
    *node = (DataNode){.name = node->name, .type_name = "unreadable"};
    return false;
}

static void close_zip(DataFile *data_file) { zip_discard(((NpzReader *)data_file)->zip); }

// The error of an unreadable member is reported only when the member is loaded.
[[nodiscard]] static bool list_members(NpzReader *reader, Error *error)
{
    DataFile *data_file = &reader->base;
    const zip_int64_t count = zip_get_num_entries(reader->zip, 0);
    bool has_array = count == 0;
    if (count > MAX_ARRAY_COUNT)
        return FAIL(error, "the .npz archive exceeds the limit of %d arrays", MAX_ARRAY_COUNT);
    if (!(data_file->variables = ARENA_NEW(&data_file->arena, DataNode, count)))
        return FAIL_MEMORY(error);
    for (int i = 0; i < count; i++) {
        const char *member = zip_get_name(reader->zip, (zip_uint64_t)i, 0);
        const bool is_array = member && string_has_suffix(member, ".npy");
        DataNode *node = &data_file->variables[data_file->variable_count++];
        node->name = member
                         ? data_file_copy_string(data_file, member,
                                                 strlen(member) - (is_array ? strlen(".npy") : 0))
                         : "";
        if (!is_array || !read_member(reader, i, false, error))
            *node = (DataNode){.name = node->name, .type_name = is_array ? "unreadable" : "text"};
        has_array |= is_array;
    }
    return has_array ||
           FAIL(error, "the zip archive has no .npy member; save a spreadsheet as CSV");
}

DataFile *npz_open(const char *data, size_t size, Error *error)
{
    NpzReader *reader = (NpzReader *)data_file_create(sizeof *reader, error);
    if (!reader)
        return nullptr;
    reader->size = (double)size;
    reader->base.load_variable = load_variable;
    reader->base.close = close_zip;
    zip_source_t *source = zip_source_buffer_create(data, size, 0, nullptr);
    reader->zip = source ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr;
    if (!reader->zip) {
        zip_source_free(source);
        (void)FAIL(error, "the .npz archive is truncated or corrupt");
    } else if (list_members(reader, error)) {
        return &reader->base;
    }
    data_file_close(&reader->base);
    return nullptr;
}
