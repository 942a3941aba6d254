// Animated GIF with one palette derived from the theme. Each frame stores only the changed pixels.
#include "formats.h"

#include "dlista/export/export_target.h"
#include "dlista/export/gif_palette.h"

#include <gif_lib.h>
#include <string.h>

constexpr int TRANSPARENT_INDEX = MAX_COLOURS - 1;

typedef struct {
    FrameEncoder encoder;
    ExportTarget target;
    cairo_surface_t *surface;
    GifFileType *gif;
    ColourTable table;
    double rounding_error;     // accumulated error in seconds from rounding delays to 10 ms
    uint32_t *previous_pixels; // pixels of the previous frame
    GifByteType *row;
    bool started;
    Arena arena;
} GifEncoder;

static int write_gif_bytes(GifFileType *gif, const GifByteType *data, int length)
{
    fwrite(data, 1, (size_t)length, gif->UserData);
    return length;
}

static bool write_header(GifEncoder *animation)
{
    static const GifByteType infinite_loop[] = {1, 0, 0};
    GifColorType palette[MAX_COLOURS];
    for (int i = 0; i < MAX_COLOURS; i++) {
        const Colour colour = animation->table.colours[i];
        palette[i] = (GifColorType){colour.red, colour.green, colour.blue};
    }
    const ColorMapObject map = {MAX_COLOURS, 8, false, palette};
    GifFileType *gif = animation->gif;
    EGifSetGifVersion(gif, true);
    return EGifPutScreenDesc(gif, animation->target.pixels.width, animation->target.pixels.height,
                             8, 0, &map) &&
           EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE) &&
           EGifPutExtensionBlock(gif, 11, "NETSCAPE2.0") &&
           EGifPutExtensionBlock(gif, sizeof infinite_loop, infinite_loop) &&
           EGifPutExtensionTrailer(gif);
}

static bool write_frame(GifEncoder *animation, const uint32_t *pixels, double seconds)
{
    const int width = animation->target.pixels.width;
    const size_t row_bytes = (size_t)width * sizeof *pixels;
    int top = 0;
    int bottom = animation->target.pixels.height - 1;
    while (animation->started && top < bottom &&
           memcmp(pixels + get_matrix_offset(0, top, width),
                  animation->previous_pixels + get_matrix_offset(0, top, width), row_bytes) == 0)
        top++;
    while (animation->started && top < bottom &&
           memcmp(pixels + get_matrix_offset(0, bottom, width),
                  animation->previous_pixels + get_matrix_offset(0, bottom, width), row_bytes) == 0)
        bottom--;

    const int centiseconds = max_int((int)lround(100 * MIN_FRAME_SECONDS),
                                     (int)lround(100 * (seconds + animation->rounding_error)));
    const GraphicsControlBlock control = {DISPOSE_DO_NOT, false, centiseconds, TRANSPARENT_INDEX};
    animation->rounding_error += seconds - centiseconds / 100.0;
    GifByteType packed[4];
    EGifGCBToExtension(&control, packed);
    bool written =
        EGifPutExtension(animation->gif, GRAPHICS_EXT_FUNC_CODE, sizeof packed, packed) &&
        EGifPutImageDesc(animation->gif, 0, top, width, bottom - top + 1, false, nullptr);
    for (int y = top; written && y <= bottom; y++) {
        for (int x = 0; x < width; x++) {
            const size_t i = get_matrix_offset(x, y, width);
            const bool same = animation->started && pixels[i] == animation->previous_pixels[i];
            animation->row[x] =
                (GifByteType)(same ? TRANSPARENT_INDEX
                                   : colour_table_find_nearest(&animation->table, pixels[i]));
            animation->previous_pixels[i] = pixels[i];
        }
        written = EGifPutLine(animation->gif, animation->row, width);
    }
    animation->started = true;
    return written;
}

[[nodiscard]] static bool add_frame(FrameEncoder *encoder, const Frame *frame, Error *error)
{
    GifEncoder *animation = (GifEncoder *)encoder;
    return paint_surface(animation->surface, &animation->target, frame->list, nullptr, error) &&
           (write_frame(animation,
                        (const uint32_t *)cairo_image_surface_get_data(animation->surface),
                        frame->seconds) ||
            FAIL(error, "giflib: %s", GifErrorString(animation->gif->Error)));
}

[[nodiscard]] static bool finish_encoder(FrameEncoder *encoder, Error *error)
{
    (void)error;
    const GifEncoder *animation = (const GifEncoder *)encoder;
    int code = 0;
    if (animation->gif)
        EGifCloseFile(animation->gif, &code);
    cairo_surface_destroy(animation->surface);
    arena_free(animation->arena);
    return true;
}

[[nodiscard]] static FrameEncoder *create_encoder(const ExportTarget *target, Error *error)
{
    Arena arena = {0};
    GifEncoder *animation = ARENA_NEW(&arena, GifEncoder, 1);
    uint32_t *previous_pixels = ARENA_NEW(
        &arena, uint32_t, get_matrix_offset(0, target->pixels.height, target->pixels.width));
    GifByteType *row = ARENA_NEW(&arena, GifByteType, target->pixels.width);
    if (arena.failed) {
        arena_free(arena);
        (void)FAIL_MEMORY(error);
        return nullptr;
    }
    int code = 0;
    animation->encoder = (FrameEncoder){add_frame, finish_encoder};
    animation->target = *target;
    animation->previous_pixels = previous_pixels;
    animation->row = row;
    animation->arena = arena;
    animation->surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, target->pixels.width, target->pixels.height);
    animation->gif = EGifOpen(target->stream, write_gif_bytes, &code);
    colour_table_fill(&animation->table, target->theme, TRANSPARENT_INDEX);
    if (animation->gif && cairo_surface_status(animation->surface) == CAIRO_STATUS_SUCCESS &&
        write_header(animation))
        return &animation->encoder;
    (void)finish_encoder(&animation->encoder, error);
    (void)FAIL_MEMORY(error);
    return nullptr;
}

const ExportFormat format_gif = {.extension = ".gif",
                                 .raster = true,
                                 .animation = ANIMATION_VIDEO,
                                 .create_encoder = create_encoder};
