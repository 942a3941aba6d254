// Reads MAT version 7.3, which is HDF5 with reversed dimensions. MATLAB stores each array's class
// in an attribute; other writers may omit it, so the HDF5 type is used unless the class is not
// numeric.
#include "dlista/io/formats/mat.h"
#include "dlista/io/formats/name_patterns.h"
#include "dlista/util/platform.h"

#include <hdf5.h>
#include <string.h>

typedef struct {
    DataFile base;
    hid_t file;
    bool is_loading;
    double node_count; // Number of nodes read; limited because references may form a cycle.
    Error *error;
} Hdf5Reader;

static bool report_corruption(const Hdf5Reader *reader)
{
    return FAIL(reader->error, "the MAT file is corrupt: an HDF5 object cannot be read");
}

// Returns the MATLAB_class attribute, a fixed-length or variable-length string, or "" if absent.
static ShortString read_matlab_class(hid_t object)
{
    ShortString class = {""};
    if (H5Aexists(object, "MATLAB_class") <= 0)
        return class;
    const hid_t attribute = H5Aopen(object, "MATLAB_class", H5P_DEFAULT);
    const hid_t type = H5Aget_type(attribute);
    const hid_t space = H5Aget_space(attribute);
    const bool is_single_string =
        H5Tget_class(type) == H5T_STRING && H5Sget_simple_extent_npoints(space) == 1;
    char *text = nullptr;
    if (is_single_string && H5Tis_variable_str(type) > 0 &&
        H5Aread(attribute, type, (void *)&text) >= 0 && text)
        LABEL_COPY(class.text, text);
    else if (!is_single_string || H5Tis_variable_str(type) > 0 ||
             H5Tget_size(type) >= sizeof class.text || H5Aread(attribute, type, class.text) < 0)
        LABEL_COPY(class.text, "unknown");
    H5free_memory(text);
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(attribute);
    return class;
}

static bool is_numeric_class(const char *class)
{
    class += string_starts_with(class, "uint");
    return !class[0] || string_equals(class, "double") || string_equals(class, "single") ||
           string_starts_with(class, "complex") || string_starts_with(class, "float") ||
           (string_starts_with(class, "int") && !class[3 + strspn(class + 3, "0123456789")]);
}

// HDF5 converts floats of any bit layout, so a corrupt layout would produce incorrect values.
static bool is_number_type(hid_t type)
{
    const size_t size = H5Tget_size(type);
    if (H5Tget_class(type) == H5T_INTEGER)
        return H5Tget_precision(type) == 8 * size && H5Tget_offset(type) == 0;
    return H5Tget_class(type) == H5T_FLOAT &&
           (size == 2 || size > 8 || H5Tequal(type, H5T_IEEE_F64LE) > 0 ||
            H5Tequal(type, H5T_IEEE_F64BE) > 0 || H5Tequal(type, H5T_IEEE_F32LE) > 0 ||
            H5Tequal(type, H5T_IEEE_F32BE) > 0);
}

// Sets `parts` to the member names of a complex type: real and imag in MATLAB, r and i in h5py.
static bool find_complex_members(hid_t type, ShortString parts[static 2])
{
    char stem[STEM_SIZE];
    bool found = H5Tget_class(type) == H5T_COMPOUND && H5Tget_nmembers(type) == 2;
    for (unsigned i = 0; found && i < 2; i++) {
        char *name = H5Tget_member_name(type, i);
        const hid_t member = H5Tget_member_type(type, i);
        found = name && strlen(name) < sizeof parts[i].text && is_number_type(member) &&
                H5Tget_member_offset(type, i) % H5Tget_size(member) == 0;
        parts[i] = short_string_format("%s", found ? name : "");
        H5free_memory(name);
        H5Tclose(member);
    }
    if (found && are_complex_part_names(parts[1].text, parts[0].text, stem)) {
        const ShortString real = parts[1];
        parts[1] = parts[0];
        parts[0] = real;
    }
    return found && are_complex_part_names(parts[0].text, parts[1].text, stem);
}

static bool read_shape(hid_t dataset, DataNode *node)
{
    hsize_t lengths[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, lengths, nullptr);
    const bool empty =
        H5Sget_simple_extent_type(space) == H5S_NULL || H5Aexists(dataset, "MATLAB_empty") > 0;
    H5Sclose(space);
    node->rank = clamp_int(rank, 2, MAX_DIMENSIONS);
    for (int d = 0; d < node->rank; d++)
        node->shape[d] = empty ? 0 : d < rank ? (size_t)lengths[rank - 1 - d] : 1;
    return rank >= 0 && rank <= MAX_DIMENSIONS;
}

// HDF5 returns a fill value for data that was never written or is in a missing external file.
static bool check_dataset_storage(const Hdf5Reader *reader, hid_t dataset, const DataNode *node)
{
    hsize_t chunk[H5S_MAX_RANK];
    hsize_t stored_chunk_count = 0;
    char filter[32] = "";
    const hid_t properties = H5Dget_create_plist(dataset);
    const hid_t space = H5Dget_space(dataset);
    const H5D_layout_t layout = H5Pget_layout(properties);
    const bool is_external = layout == H5D_VIRTUAL || H5Pget_external_count(properties) > 0;
    const int rank = layout == H5D_CHUNKED ? H5Pget_chunk(properties, H5S_MAX_RANK, chunk) : 0;
    double chunk_count = 1;
    for (int d = 0; d < min_int(rank, node->rank); d++)
        chunk_count *= ceil((double)node->shape[d] / (double)chunk[rank - 1 - d]);
    const bool written = layout == H5D_CHUNKED
                             ? H5Dget_num_chunks(dataset, space, &stored_chunk_count) >= 0 &&
                                   (double)stored_chunk_count >= chunk_count
                             : H5Dget_storage_size(dataset) > 0;
    bool has_all_filters = true;
    for (int i = 0; has_all_filters && i < H5Pget_nfilters(properties); i++)
        has_all_filters =
            H5Zfilter_avail(H5Pget_filter2(properties, (unsigned)i, nullptr, nullptr, nullptr,
                                           sizeof filter, filter, nullptr)) > 0;
    H5Sclose(space);
    H5Pclose(properties);
    if (is_external)
        return FAIL(
            reader->error,
            "the dataset uses external or virtual storage; save the data in the MAT file itself");
    if (!has_all_filters)
        return FAIL(
            reader->error,
            "the dataset is compressed with %s, which this HDF5 library does not support; use gzip",
            filter[0] ? filter : "a filter");
    return written || FAIL(reader->error, "some entries of the dataset were never written");
}

// `part` names a member of a compound type, or is empty.
static const double *read_doubles(Hdf5Reader *reader, hid_t dataset, const char *part, double count)
{
    double *numbers = ARENA_NEW(&reader->base.arena, double, count);
    const hid_t type =
        part[0] ? H5Tcreate(H5T_COMPOUND, sizeof(double)) : H5Tcopy(H5T_NATIVE_DOUBLE);
    const bool is_read = numbers &&
                         (!part[0] || H5Tinsert(type, part, 0, H5T_NATIVE_DOUBLE) >= 0) &&
                         H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers) >= 0;
    H5Tclose(type);
    return is_read ? numbers : nullptr;
}

static bool read_numbers(Hdf5Reader *reader, hid_t dataset, hid_t type, DataNode *node)
{
    ShortString parts[2] = {{""}, {""}};
    const bool is_complex = find_complex_members(type, parts);
    const double count = data_node_count_elements(node);
    if (!is_complex && !is_number_type(type)) {
        const H5T_class_t kind = H5Tget_class(type);
        node->type_name = kind == H5T_STRING     ? "text"
                          : kind == H5T_ENUM     ? "logical"
                          : kind == H5T_COMPOUND ? "records"
                                                 : "other";
        return (kind != H5T_FLOAT && kind != H5T_INTEGER) || report_corruption(reader);
    }
    data_node_set_doubles(node, is_complex, nullptr, nullptr);
    if (!reader->is_loading || count == 0)
        return true;
    if (!check_dataset_storage(reader, dataset, node) ||
        !check_memory(2 * count * sizeof(double) * (1 + is_complex), reader->error))
        return false;
    const double *re = read_doubles(reader, dataset, parts[0].text, count);
    const double *im = is_complex ? read_doubles(reader, dataset, parts[1].text, count) : nullptr;
    data_node_set_doubles(node, is_complex, re, im);
    return (re && (im || !is_complex)) || FAIL(reader->error, "the variable's data is corrupt");
}

static bool read_object(Hdf5Reader *reader, hid_t object, int depth, DataNode *node);

static bool allocate_children(Hdf5Reader *reader, DataNode *node, DataNodeKind kind,
                              int field_count)
{
    node->kind = kind;
    node->type_name = kind == NODE_CELL_ARRAY ? "cell" : "struct";
    node->field_count = field_count;
    reader->node_count += data_node_count_children(node);
    if (reader->node_count > MAX_CHILDREN)
        return FAIL(reader->error, "the variable exceeds the limit of %d cells and fields",
                    MAX_CHILDREN);
    node->children = ARENA_NEW(&reader->base.arena, DataNode, data_node_count_children(node));
    return node->children || FAIL_MEMORY(reader->error);
}

// Marks an unreadable member, so that the other members can still be read.
static bool read_member(Hdf5Reader *reader, hid_t object, int depth, DataNode *node)
{
    if (read_object(reader, object, depth, node))
        return true;
    *node = (DataNode){.name = node->name, .type_name = "unreadable"};
    return reader->is_loading && depth > 0;
}

static bool read_cells(Hdf5Reader *reader, hid_t dataset, int depth, DataNode *node)
{
    if (!allocate_children(reader, node, NODE_CELL_ARRAY, 1))
        return false;
    const int count = (int)data_node_count_children(node);
    hobj_ref_t *references = ARENA_NEW(&reader->base.arena, hobj_ref_t, count);
    bool is_read = count == 0 ||
                   (references && H5Dread(dataset, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                                          references) >= 0) ||
                   report_corruption(reader);
    for (int i = 0; is_read && i < count; i++) {
        node->children[i].name = "";
        is_read =
            read_member(reader, H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, &references[i]),
                        depth + 1, &node->children[i]);
    }
    return is_read;
}

// Links to other files are not followed.
static bool read_link(Hdf5Reader *reader, hid_t group, int depth, DataNode *node)
{
    H5L_info_t link;
    if (H5Lget_info(group, node->name, &link, H5P_DEFAULT) < 0)
        return report_corruption(reader);
    node->type_name = "linked";
    return (link.type != H5L_TYPE_HARD &&
            (link.type != H5L_TYPE_SOFT ||
             H5Oexists_by_name(group, node->name, H5P_DEFAULT) <= 0)) ||
           read_member(reader, H5Oopen(group, node->name, H5P_DEFAULT), depth, node);
}

static bool read_fields(Hdf5Reader *reader, hid_t group, int depth, DataNode *node)
{
    H5G_info_t info;
    if (H5Gget_info(group, &info) < 0 || info.nlinks > MAX_CHILDREN)
        return report_corruption(reader);
    if (!allocate_children(reader, node, NODE_STRUCT_ARRAY, (int)info.nlinks))
        return false;
    node->field_count = 0;
    for (hsize_t i = 0; i < info.nlinks; i++) {
        char name[256] = "";
        const ssize_t name_length = H5Lget_name_by_idx(group, ".", H5_INDEX_NAME, H5_ITER_INC, i,
                                                       name, sizeof name, H5P_DEFAULT);
        if (name_length < 0)
            return report_corruption(reader);
        if ((size_t)name_length >= sizeof name)
            return FAIL(reader->error, "the variable name '%s' exceeds the limit of %zu bytes",
                        short_string_format("%s", name).text, sizeof name - 1);
        if (name[0] == '#') // MATLAB's internal groups for cells and objects.
            continue;
        DataNode *field = &node->children[node->field_count++];
        field->name = data_file_copy_string(&reader->base, name, strlen(name));
        if (!read_link(reader, group, depth + 1, field))
            return false;
    }
    return true;
}

// In an array of structs, each field is an array of references that has no class.
static bool regroup_fields(Hdf5Reader *reader, hid_t group, DataNode *node)
{
    const DataNode *cells = node->children;
    for (int f = 0; f < node->field_count; f++)
        if (cells[f].kind != NODE_CELL_ARRAY ||
            data_node_count_elements(&cells[f]) != data_node_count_elements(cells) ||
            H5Aexists_by_name(group, cells[f].name, "MATLAB_class", H5P_DEFAULT) != 0)
            return true;
    if (node->field_count == 0)
        return true;
    node->rank = cells->rank;
    memcpy(node->shape, cells->shape, sizeof node->shape);
    return data_node_regroup_fields(node, &reader->base.arena) || FAIL_MEMORY(reader->error);
}

static bool read_dataset(Hdf5Reader *reader, hid_t dataset, const char *class, int depth,
                         DataNode *node)
{
    if (!read_shape(dataset, node))
        return true;
    const hid_t type = H5Dget_type(dataset);
    const bool is_read =
        type < 0 ? report_corruption(reader)
        : H5Tget_class(type) == H5T_REFERENCE && (!class[0] || string_equals(class, "cell"))
            ? read_cells(reader, dataset, depth, node)
            : !is_numeric_class(class) || read_numbers(reader, dataset, type, node);
    H5Tclose(type);
    return is_read;
}

// Reads and closes `object`. A MATLAB object is stored as indices into an internal group, so
// it is not read as numeric data.
static bool read_object(Hdf5Reader *reader, hid_t object, int depth, DataNode *node)
{
    if (object < 0)
        return report_corruption(reader);
    const ShortString class = read_matlab_class(object);
    const bool sparse = H5Aexists(object, "MATLAB_sparse") > 0;
    const bool is_supported =
        !sparse && H5Aexists(object, "MATLAB_object_decode") <= 0 && depth < MAX_NODE_DEPTH;
    *node = (DataNode){.name = node->name,
                       .rank = 2,
                       .shape = {1, 1},
                       .type_name = sparse                                         ? "sparse"
                                    : string_equals(class.text, "char")            ? "text"
                                    : string_equals(class.text, "logical")         ? "logical"
                                    : is_supported && is_numeric_class(class.text) ? "other"
                                                                                   : "object"};
    bool is_read = true;
    if (is_supported && H5Iget_type(object) == H5I_DATASET)
        is_read = read_dataset(reader, object, class.text, depth, node);
    else if (is_supported && H5Iget_type(object) == H5I_GROUP &&
             (!class.text[0] || string_equals(class.text, "struct")))
        is_read = read_fields(reader, object, depth, node) && regroup_fields(reader, object, node);
    H5Oclose(object);
    return is_read;
}

[[nodiscard]] static bool load_variable(DataFile *data_file, int index, Error *error)
{
    Hdf5Reader *reader = (Hdf5Reader *)data_file;
    reader->error = error;
    reader->is_loading = true;
    reader->node_count = 0;
    return read_link(reader, reader->file, 0, &data_file->variables[index]);
}

static void close_file(DataFile *data_file) { H5Fclose(((Hdf5Reader *)data_file)->file); }

static herr_t detect_truncation(unsigned depth, const H5E_error2_t *step, void *truncated)
{
    (void)depth;
    *(bool *)truncated |= step->min_num == H5E_TRUNCATED;
    return 0;
}

DataFile *mat_hdf5_open(const MatFile *file, Error *error)
{
    Hdf5Reader *reader = (Hdf5Reader *)data_file_create(sizeof *reader, error);
    DataNode root = {0};
    if (!reader)
        return nullptr;
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    bool truncated = file->size < 1024;
    H5Pset_file_locking(access, false, true); // Many cluster file systems do not support locking.
    reader->file = H5Fopen(file->path, H5F_ACC_RDONLY, access);
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, detect_truncation, &truncated);
    H5Pclose(access);
    reader->error = error;
    reader->base.load_variable = load_variable;
    reader->base.close = close_file;
    if (reader->file >= 0
            ? read_fields(reader, reader->file, -1, &root)
            : FAIL(error, "the MAT file is %s", truncated ? "truncated" : "corrupt")) {
        reader->base.variables = root.children;
        reader->base.variable_count = root.field_count;
        return &reader->base;
    }
    data_file_close(&reader->base);
    return nullptr;
}
