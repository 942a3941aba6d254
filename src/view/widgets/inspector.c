// The inspector: the selected atom's location, derivatives and displacement.
#include "dlista/view/scatter/interpolated_iterate.h"
#include "dlista/view/style.h"
#include "dlista/view/widgets/widgets.h"

static const Coordinate columns[] = {COORDINATE_COS, COORDINATE_UP, COORDINATE_U};

static void add_row(Panel *panel, const AntennaArray *array, int row, const char *name,
                    const ShortString fields[static MAX_COORDINATES])
{
    const Box area = panel->area;
    const int width = array->planar ? max_int(8, min_int(11, (area.width - 10) / 3)) : 11;
    int x = area.x + (array->planar ? 8 + (width > 8) : 9);
    if (row >= area.height)
        return;
    styled_line_add_text(
        display_list_add_line(panel->list, area.x + !array->planar, area.y + row, ALIGN_LEFT),
        make_solid_style(COLOUR_DIM), "%s", name);
    for (int i = 0; i < COUNT_OF(columns); i++)
        if (columns[i] < array_count_coordinates(array))
            styled_line_add_text(
                display_list_add_line(panel->list, x += width, area.y + row, ALIGN_RIGHT),
                make_solid_style(row ? COLOUR_TEXT : COLOUR_DIM), "%s", fields[columns[i]].text);
}

static void add_numeric_row(Panel *panel, const AntennaArray *array, int row, const char *name,
                            CoordinateVector numbers, int digits)
{
    ShortString fields[MAX_COORDINATES];
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        fields[c] = style_format_signed(numbers.components[c],
                                        digits - (array->planar && panel->area.width < 40));
    add_row(panel, array, row, name, fields);
}

static CoordinateVector compute_displacement(const AntennaArray *array, Location from, Location to)
{
    CoordinateVector move = array_convert_to_depth(array, to);
    for (Coordinate c = 0; c < MAX_COORDINATES; c++)
        move.components[c] -= array_convert_to_depth(array, from).components[c];
    return move;
}

static const Path *find_nearest_path(const InterpolatedIterate *state, Location location, int user)
{
    const Scene *scene = state->scene;
    const AntennaArray *array = &scene->data.geometry->array;
    const Path *nearest = nullptr;
    double min_distance = INFINITY;
    for (const Path *path = scene->paths; path < scene->paths + state->true_path_count; path++) {
        const double distance = array_compute_beam_distance(array, path->location, location);
        if ((user == ALL_USERS || path->user == user) && distance < min_distance) {
            min_distance = distance;
            nearest = path;
        }
    }
    return nearest;
}

void widgets_draw_inspector(Panel *panel, const AppState *app)
{
    const int atom = app_get_focus(app)->atom;
    InterpolatedIterate state;
    styled_line_add_text(&panel->title, make_bold_style(COLOUR_ACCENT), "atom %d", atom + 1);
    if (!interpolated_iterate_init(&state, app, app_get_focused_method(app)) ||
        atom >= state.iterate->atom_count) {
        panel_add_notice(panel, make_solid_style(COLOUR_DIM), "no such atom at this iteration");
        return;
    }
    state.interpolation = 1;
    const Iterate *iterate = state.iterate;
    const AntennaArray *array = &state.scene->data.geometry->array;
    const Location location = interpolated_iterate_locate_atom(&state, atom);
    const double gain = state.phase == PHASE_GRADIENT
                            ? interpolated_iterate_get_weight(&state, atom) * state.unit_gain
                            : iterate_get_magnitude(iterate, atom, state.user);
    const int user =
        state.user == ALL_USERS ? iterate_find_strongest_user(iterate, atom) : state.user;
    if (gain > 0)
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_TEXT), "gain %s, user %d",
                             number_format_rounded(gain, 3).text, user + 1);
    else
        styled_line_add_text(&panel->annotation, make_solid_style(COLOUR_DIM), "idle: gain 0");

    int row = 0;
    add_row(panel, array, row++, "",
            (ShortString[]){{"cos θ"},
                            array_has_infinite_range(array) ? (ShortString){"1/r (1/m)"}
                                                            : (ShortString){"r (m)"},
                            {"ψ"}});
    add_numeric_row(panel, array, row++, "place", array_convert_to_depth(array, location), 5);
    if (iterate->gradients) {
        add_numeric_row(panel, array, row++, "slope", iterate->gradients[atom].slope, 3);
        add_numeric_row(panel, array, row++, array->planar ? "curv." : "curvature",
                        iterate->gradients[atom].curvature, 3);
    }
    if (state.iteration > 0)
        add_numeric_row(panel, array, row++,
                        array->planar                   ? "move"
                        : state.phase == PHASE_COMPLETE ? "last move"
                                                        : "next move",
                        compute_displacement(array, iterate_get_origin(iterate, atom),
                                             iterate->locations[atom]),
                        3);
    const Path *path = find_nearest_path(&state, location, gain > 0 ? user : state.user);
    if (!path)
        return;
    const int number = scene_get_user_path_index(state.scene, (int)(path - state.scene->paths)) + 1;
    add_numeric_row(panel, array, row,
                    short_string_format(array->planar ? "to %d" : "to path %d", number).text,
                    compute_displacement(array, location, path->location), 3);
}
