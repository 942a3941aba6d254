// Pairs real arrays as real and imaginary parts, by their names and shapes.
#include "dlista/io/complex_pair.h"

#include <string.h>

constexpr int MAX_PAIRED_FIELDS = 1024; // Limits the quadratic search for pairs.

ComplexPair complex_pair_create_unpaired(const DataNode *node, const char *prefix, const char *name)
{
    ComplexPair pair = {.node = node, .is_complex = string_equals(node->type_name, "complex")};
    LABEL_COPY(pair.name, name);
    LABEL_FORMAT(pair.expression.text, "%s%s", prefix, name);
    return pair;
}

static bool are_complex_parts(const DataNode *real, const DataNode *imaginary,
                              char stem[static STEM_SIZE])
{
    return data_node_is_real(real) && data_node_is_real(imaginary) &&
           real->rank == imaginary->rank &&
           memcmp(real->shape, imaginary->shape, (size_t)real->rank * sizeof *real->shape) == 0 &&
           are_complex_part_names(real->name, imaginary->name, stem);
}

bool complex_pair_join_field(FieldList fields, int index, const char *prefix, ComplexPair *pair)
{
    const DataNode *node = &fields.items[index];
    char stem[STEM_SIZE];
    *pair = complex_pair_create_unpaired(node, prefix, node->name);
    for (int i = 0; fields.count <= MAX_PAIRED_FIELDS && i < fields.count; i++) {
        if (are_complex_parts(&fields.items[i], node, stem))
            return false;
        if (are_complex_parts(node, &fields.items[i], pair->name)) {
            LABEL_FORMAT(pair->expression.text, "complex(%s%s,%s%s)", prefix, node->name, prefix,
                         fields.items[i].name);
            pair->is_complex = true;
            break;
        }
    }
    return true;
}
