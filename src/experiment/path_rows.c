// Builds the output row of an estimated path.
#include "dlista/experiment/path_rows.h"

PathRow path_row_create(const Scene *scene, const EstimatedPath *estimate)
{
    return (PathRow){{
        estimate->user + 1,
        estimate->location.cos,
        scene->data.geometry->array.planar ? estimate->location.up : nan(""),
        1 / estimate->location.u,
        estimate->gain / scene_get_unit_gain(scene),
        estimate->atom_count,
        estimate->path == NONE ? nan("") : scene_get_user_path_index(scene, estimate->path) + 1,
        scene->path_count > 0 ? estimate->found : nan(""),
        scene->path_count > 0 ? estimate->arrived : nan(""),
    }};
}
