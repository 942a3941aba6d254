// The display list: panels and text lines on a grid of cells twice as tall as they are wide. The
// terminal and all export formats render the same list. An element whose allocation fails is
// omitted.
#ifndef DLISTA_PLOT_DISPLAY_LIST_H
#define DLISTA_PLOT_DISPLAY_LIST_H

#include "dlista/plot/axis.h"
#include "dlista/plot/glyphs.h"
#include "dlista/plot/render_profile.h"
#include "dlista/util/arena.h"
#include "dlista/util/common.h"

typedef struct {
    int x, y, width, height;
} Box;

typedef struct {
    double x, y;
} Point;

typedef struct {
    ColourRole colour;
    double intensity; // Blend factor, from 0 (background colour) to 1 (full colour).
    bool bold, inverse;
} DrawStyle;

static inline DrawStyle make_solid_style(ColourRole colour)
{
    return (DrawStyle){colour, 1, false, false};
}
static inline DrawStyle make_bold_style(ColourRole colour)
{
    return (DrawStyle){colour, 1, true, false};
}
static inline DrawStyle make_inverse_style(ColourRole colour)
{
    return (DrawStyle){colour, 1, true, true};
}
static inline DrawStyle make_faded_style(ColourRole colour, double intensity)
{
    return (DrawStyle){colour, intensity, false, false};
}

// Returns the RGB colour of `style` in `theme`. Intensity 0 maps COLOUR_HEAT_HIGH to
// COLOUR_HEAT_LOW, and every other role to the background.
Colour draw_style_get_colour(DrawStyle style, const Theme *theme);

typedef enum {
    LINE_SOLID,
    LINE_DASHED,
    LINE_DOTTED,
    LINE_DASH_DOT,
    LINE_LONG_DASH,
    LINE_SHORT_DASH,
    LINE_DASH_DOTS
} Dash;

typedef struct DisplayList DisplayList;

typedef struct Span Span;
struct Span {
    const char *text;
    DrawStyle style;
    bool italic; // Ignored in character cells.
    // Name of the setting that the mouse wheel changes over this span, or nullptr.
    const char *setting;
    Span *next;
};

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Align;

// Width in columns of the line sample that precedes a curve's name in a printed legend.
constexpr int SAMPLE_WIDTH = 4;
typedef struct {
    bool visible;
    DrawStyle style;
    Dash dash;
    MarkerShape shape;
} LineSample;

// One line of styled text. Depending on `align`, `x` is its first column, its centre, or one past
// its last column.
typedef struct StyledLine StyledLine;
struct StyledLine {
    DisplayList *list;
    int x, y, width;
    Align align;
    LineSample sample;
    Span *first, *last;
    StyledLine *next;
};

typedef enum { PRIMITIVE_MARKER, PRIMITIVE_LINE, PRIMITIVE_LABEL, PRIMITIVE_HEATMAP } PrimitiveKind;

// Intensities that tile a panel's plot area: row-major, top row first. NaN leaves a tile empty.
typedef struct {
    int column_count, row_count;
    float *values;
    bool smooth;
} Heatmap;

// One element of a plot. Positions are in display list cells; cell centres are at half-integers.
typedef struct Primitive Primitive;
struct Primitive {
    PrimitiveKind kind;
    DrawStyle style;
    Primitive *next;

    Point position; // Anchor of a marker or a label.
    MarkerShape shape;
    double size;      // Relative marker size, 0.7 by default; ignored in character cells.
    double radius;    // Radius in rows of a ring drawn to scale, or 0.
    int atom, path;   // 1-based index of the atom or path that the marker shows, or 0.
    const char *text; // Label text.
    Align align;

    Point *points; // Polyline vertices; a NaN vertex breaks the line.
    int point_count, point_capacity;
    Dash dash;
    bool tapered; // Width and intensity decrease from the first vertex to the last.
    bool filled;  // Fill the polygon translucently; character cells show only its outline.
    Heatmap heatmap;
};

typedef struct {
    DisplayList *list;
    Box box, area;   // Bounds with and without the frame and the tick labels.
    int gutter;      // Columns for the y tick labels; 0 shares the adjacent panel's labels.
    int role, index; // Caller-defined tags.
    bool focused;
    // With `has_flush_axes`, the axes end at the edges of `area`, not at the centres of its outer
    // cells.
    bool has_axes, has_flush_axes;
    Axis x, y;
    StyledLine title, annotation;
    Primitive *first, *last;
} Panel;

constexpr int MAX_PANELS = 16;

struct DisplayList {
    int width, height;
    int selected_tab; // Index of the pane tab to draw, in a profile with `has_pane_tabs`.
    Glyphs glyphs;
    RenderProfileId profile_id;
    Panel panels[MAX_PANELS];
    int panel_count;
    StyledLine *lines;
    StyledLine fallback_line; // Returned in place of a line whose allocation failed.
    Arena arena;
};

#define FONT_TO_CELL 1.58 // Font size, in cell widths.

static inline const RenderProfile *display_list_get_profile(const DisplayList *list)
{
    return render_profile_get_by_id(list->profile_id);
}
static inline const RenderProfile *panel_get_profile(const Panel *panel)
{
    return display_list_get_profile(panel->list);
}

// Frees all panels and lines. Keeps the size, the glyph set and the profile.
void display_list_clear(DisplayList *list);
// Returns the width of `text` in columns, after transliteration to the list's glyph set.
int display_list_measure_text(const DisplayList *list, const char *text);

// Adds an empty line anchored at cell (x, y). The list owns the result, which is never nullptr.
StyledLine *display_list_add_line(DisplayList *list, int x, int y, Align align);
// Appends a span of formatted text, transliterated and copied into the list's arena.
void styled_line_add_text(StyledLine *line, DrawStyle style, const char *format, ...)
    PRINTF_LIKE(3, 4);
// Appends the glyph of `shape` and a space.
void styled_line_add_shape(StyledLine *line, DrawStyle style, MarkerShape shape);
// Returns the first column of `line`.
int styled_line_get_left(const StyledLine *line);

// Wraps `text` to the width of `box` and adds the lines that fit its height. Returns the total line
// count, including the lines that do not fit.
int display_list_add_paragraph(DisplayList *list, Box box, Align align, DrawStyle style,
                               const char *text);

// Truncates each line that would overlap the next line on its row or exceed its bounds. Truncation
// is at a word boundary, so a number is never shown partially.
void display_list_truncate_lines(DisplayList *list);

bool box_contains_point(Box box, Point point);
// Each box_split function removes a strip from one side of `box` and returns the strip. The strip's
// size is clamped to the size of `box`.
Box box_split_top(Box *box, int row_count);
Box box_split_bottom(Box *box, int row_count);
Box box_split_left(Box *box, int column_count);

#endif
