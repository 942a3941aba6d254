// Images in kitty's graphics protocol.
#ifndef DLISTA_TUI_KITTY_H
#define DLISTA_TUI_KITTY_H

#include "image_buffer.h"

#include "dlista/export/raster.h"

#define KITTY_QUERY "\033_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\033\\"
#define KITTY_DELETE "\033_Ga=d,d=I,i=%d,q=2\033\\" // d=I also frees the image data

// The data of the image being sent. The allocation is reused between images.
typedef struct {
    ImageBuffer compressed;
    size_t size; // uncompressed size in bytes
} KittyImage;

// Appends to `buffer` the sequences that show `raster` over the cells of `box` as image `id`, and
// then delete image `previous_id`. Overwrites the raster's pixels.
void kitty_encode_image(ImageBuffer *buffer, KittyImage *image, const Raster *raster, Box box,
                        int id, int previous_id);

// Replaces the unsent chunks with chunks that complete the image in black. The transfer must be
// completed, because iTerm2 hangs on an unterminated stream.
void kitty_truncate_image(ImageBuffer *buffer, const KittyImage *image);

#endif
