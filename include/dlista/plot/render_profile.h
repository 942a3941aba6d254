// Render profiles: the capabilities of each output. Drawing code tests capabilities, never the ID.
#ifndef DLISTA_PLOT_RENDER_PROFILE_H
#define DLISTA_PLOT_RENDER_PROFILE_H

#include "dlista/plot/theme.h"

typedef enum {
    PROFILE_CELLS,    // Terminal with character cells only.
    PROFILE_PIXELS,   // Terminal with a graphics protocol.
    PROFILE_SLIDE,    // Exported file with the screen's layout.
    PROFILE_PRINT,    // Exported file for a journal.
    PROFILE_DOCUMENT, // Exported lesson handout.
    PROFILE_BROWSER,  // Interactive web canvas.
    PROFILE_REPLAY,   // Web canvas with prerendered frames.
    PROFILE_PHONE,    // Web canvas too small for a view's normal layout.
} RenderProfileId;

typedef struct {
    bool is_interactive;  // Accepts input, so key hints, messages and cursors are drawn.
    bool has_annotations; // The header and the panes' annotations are drawn.
    bool has_colour;      // Colour distinguishes curves; otherwise dashes and markers do.
    bool has_shapes;      // Markers and lines are vector graphics, not characters.
    bool has_grid;
    bool has_external_captions; // The host draws the lesson title and captions outside the display
                                // list.
    bool panes_only;            // The host draws all text that is outside the panes.
    bool has_pane_tabs;         // One or two panes are drawn, and the host switches between them.
    int samples_per_cell;       // Heatmap samples per cell, along each axis.
    // Columns for the rotated y axis name; if 0, the panel title must name the axis.
    int axis_name_width;
    int margin;              // Margin around the content, in cells.
    int decoration_height;   // Panel rows outside the plot area; 0 for automatic.
    double min_tick_spacing; // Minimum rows between y ticks.
    ColourRole frame_colour, tick_colour;
} RenderProfile;

// Returns the profile `id`, in static storage.
const RenderProfile *render_profile_get_by_id(RenderProfileId id);

#endif
