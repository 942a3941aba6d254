// View and rendering settings, which do not affect numerical results.
#ifndef DLISTA_SETTINGS_DISPLAY_SETTINGS_H
#define DLISTA_SETTINGS_DISPLAY_SETTINGS_H

#include "dlista/util/file.h"

constexpr int CAPTION_SIZE = 512;

typedef enum {
    VIEW_MAIN,
    VIEW_DIAGNOSTICS,
    VIEW_MAP,
    VIEW_TOP,
    VIEW_COST,
    VIEW_SWEEP,
    VIEW_PATHS,
    VIEW_ALGORITHM,
    VIEW_BEAMS,
    VIEW_COUNT
} ViewId;
typedef enum { PLANE_COS_R, PLANE_UP_R, PLANE_COS_UP, PLANE_COUNT } PlaneAxes;

typedef enum { NMSE_SCALE_DB, NMSE_SCALE_LOG, NMSE_SCALE_LINEAR } NmseScale;

typedef enum {
    GLYPH_CHOICE_AUTO,
    GLYPH_CHOICE_BRAILLE,
    GLYPH_CHOICE_BLOCK,
    GLYPH_CHOICE_ASCII
} GlyphChoice;

typedef enum { GRAPHICS_AUTO, GRAPHICS_KITTY, GRAPHICS_SIXEL, GRAPHICS_CELLS } GraphicsProtocol;

// Figure dimensions. A zero `width` and `height` select the default size.
typedef struct {
    double width, height;
    bool physical; // the unit is points instead of pixels
} FigureSize;

typedef struct {
    ViewId view;
    PlaneAxes plane;
    NmseScale nmse_scale; // of a sweep
    bool shows_correlation_heatmap, shows_dictionary, hide_truth, maximises_focused_pane,
        half_steps, applies_changes_mid_run, quantiles, maps_one_scene;
    char caption[CAPTION_SIZE];
    bool presenter_mode, loop, hides_recommendations;
    double speed; // iterations per second; 0 accelerates over the first iterations
    char theme[PATH_SIZE];
    GlyphChoice glyphs;
    GraphicsProtocol graphics;
    FigureSize size;
    double font_size; // figure font size in points
} DisplaySettings;

#endif
