// The table of render profiles.
#include "dlista/plot/render_profile.h"

#define BROWSER_PROFILE_FIELDS                                                                     \
    .has_annotations = true, .has_colour = true, .has_shapes = true,                               \
    .has_external_captions = true, .panes_only = true, .axis_name_width = 3,                       \
    .samples_per_cell = 3, .min_tick_spacing = 1.4, .frame_colour = COLOUR_DIM,                    \
    .tick_colour = COLOUR_TEXT

const RenderProfile *render_profile_get_by_id(RenderProfileId id)
{
    // clang-format off
    static const RenderProfile profiles[] = {
        [PROFILE_CELLS] = {.is_interactive = true, .has_annotations = true, .has_colour = true,
                          .samples_per_cell = 1, .min_tick_spacing = 1.99, .frame_colour = COLOUR_FRAME, .tick_colour = COLOUR_DIM},
        [PROFILE_PIXELS] = {.is_interactive = true, .has_annotations = true, .has_colour = true, .has_shapes = true,
                           .samples_per_cell = 3, .min_tick_spacing = 1.4, .frame_colour = COLOUR_FRAME, .tick_colour = COLOUR_DIM},
        [PROFILE_SLIDE] = {.has_annotations = true, .has_colour = true, .has_shapes = true,
                          .axis_name_width = 3, .margin = 1, .decoration_height = 4,
                          .samples_per_cell = 3, .min_tick_spacing = 1.4, .frame_colour = COLOUR_DIM, .tick_colour = COLOUR_TEXT},
        [PROFILE_PRINT] = {.has_shapes = true, .has_grid = true,
                          .axis_name_width = 3, .decoration_height = 3,
                          .samples_per_cell = 3, .min_tick_spacing = 1.4, .frame_colour = COLOUR_DIM, .tick_colour = COLOUR_TEXT},
        [PROFILE_DOCUMENT] = {.has_annotations = true, .has_colour = true, .has_shapes = true, .has_external_captions = true,
                             .axis_name_width = 3, .decoration_height = 4,
                             .samples_per_cell = 3, .min_tick_spacing = 1.4, .frame_colour = COLOUR_DIM, .tick_colour = COLOUR_TEXT},
        [PROFILE_BROWSER] = {BROWSER_PROFILE_FIELDS, .decoration_height = 4, .is_interactive = true},
        [PROFILE_REPLAY] = {BROWSER_PROFILE_FIELDS, .decoration_height = 4},
        [PROFILE_PHONE] = {BROWSER_PROFILE_FIELDS, .decoration_height = 3, .has_pane_tabs = true},
    };
    // clang-format on
    return &profiles[id];
}
