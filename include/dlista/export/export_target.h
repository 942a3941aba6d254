// Export formats, and the encoders that write display lists to a stream. Write errors stay in the
// stream's error indicator.
#ifndef DLISTA_EXPORT_EXPORT_TARGET_H
#define DLISTA_EXPORT_EXPORT_TARGET_H

#include "dlista/commands/session.h"
#include "dlista/plot/display_list.h"
#include "dlista/util/error.h"

#include <stdio.h>

typedef struct ExportTarget ExportTarget;
typedef struct FrameEncoder FrameEncoder;

typedef enum {
    ANIMATION_NONE,
    ANIMATION_VIDEO,  // automatic playback; may skip iterations
    ANIMATION_REPLAY, // the user controls playback frame by frame
    ANIMATION_FILES,  // one still image per iteration
} AnimationKind;

// Each format has a file in src/export/formats and an entry in format_registry.c.
typedef struct ExportFormat ExportFormat;
struct ExportFormat {
    const char *extension;
    bool raster; // ExportTarget.size is always in pixels
    AnimationKind animation;
    const ExportFormat *multi_page; // the variant that holds several lesson pages, or nullptr
    Point margin_fractions;         // fractions of the width and height outside the display list
    const char *required_program;   // external program that encodes the format, or nullptr
    FrameEncoder *(*create_encoder)(const ExportTarget *target, Error *error);
};

static inline bool export_format_is_multi_page(const ExportFormat *format)
{
    return format->multi_page == format;
}

// Metadata of the frames of one run at one layout size. Multi-page formats print it.
typedef struct {
    int page_index;              // index in the exported document, from 0
    char lesson_title[160];      // empty outside a lesson
    int page_number, page_count; // lesson page number, from 1, and page count
    char command[1200];          // shell command that opens this lesson page
    char setting[128];           // the --vary setting and value of this run, or empty
    bool autoplay;               // if false, the sequence opens on its last frame
} FrameSequence;

typedef struct {
    const Session *session; // the state that `list` shows
    const DisplayList *list;
    const FrameSequence *sequence;
    int index;        // frame index within `sequence`
    double iteration; // iteration number; each half-step adds 1/3
    double seconds;
    const char *caption, *exercise;
} Frame;

// The first member of each format's encoder struct. The caller must call finish(), even after
// add_frame() fails.
struct FrameEncoder {
    bool (*add_frame)(FrameEncoder *encoder, const Frame *frame, Error *error);
    bool (*finish)(FrameEncoder *encoder, Error *error); // also frees `encoder`
};

struct ExportTarget {
    const ExportFormat *format;
    Point size;             // in pixels, or in points for a physical SVG or PDF
    Box pixels;             // `size`, rounded to integers
    double font_size;       // in the units of `size`; 0 for automatic
    bool physical;          // the size was specified in inches, centimetres or millimetres
    const Session *session; // the state at the end of the current sequence
    bool all_lessons;
    const Theme *theme;
    FILE *stream;
};

#define MIN_FRAME_SECONDS 0.02 // browsers lengthen shorter GIF frames

// Returns the format for the extension of `path`. Fails if the extension is unknown or the format's
// required_program is not installed.
[[nodiscard]] const ExportFormat *export_find_format(const char *path, Error *error);

// Returns a target without a stream; it borrows `theme`. `size` is in points if `physical`, else in
// pixels. `font_points` is 0 for automatic.
ExportTarget export_target_create(const ExportFormat *format, Point size, bool physical,
                                  double font_points, const Theme *theme);
// Returns an empty display list with the columns, rows and render profile for `target`.
DisplayList export_target_make_display_list(const ExportTarget *target);
// Returns the size of one cell of `list`, in the units of `target->size`.
Point export_target_get_cell_size(const ExportTarget *target, const DisplayList *list);

#endif
