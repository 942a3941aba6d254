// Shows a display list's plots as terminal images. Only changed plots are sent, always from the
// newest list, so a slow connection drops frames instead of lagging.
#ifndef DLISTA_TUI_TERMINAL_IMAGES_H
#define DLISTA_TUI_TERMINAL_IMAGES_H

#include "flow_control.h"
#include "kitty.h"
#include "sixel_tiles.h"

// The inputs of image rendering other than the display list.
typedef struct {
    GraphicsProtocol protocol; // GRAPHICS_CELLS disables images
    Point cell_size;
    int register_count;
    Theme theme;
} GraphicsConfig;

typedef struct {
    Box box;
    uint64_t hash; // hash of the displayed panel, or 0
    int id_slot;   // 0 or 1: selects the image id on the screen
    TileHashes tiles;
} PanelImage;

// Zero-initialize before use.
typedef struct {
    GraphicsConfig config;
    PanelImage panels[MAX_PANELS];
    int next_index;  // index of the panel to check first
    bool has_output; // image data was sent since the screen was last cleared
    Raster raster;
    ImageBuffer buffer;
    KittyImage image; // the image in `buffer`
    ColourTable *table;
} TerminalImages;

// Removes the images if the panel positions in `list` or the `config` have changed. Returns true if
// any were on the screen; the caller must then redraw all text.
bool terminal_images_update_layout(TerminalImages *images, const DisplayList *list,
                                   const GraphicsConfig *config);
// Encodes one image or sends some chunks. Returns the seconds until the next call, from 0 to
// INFINITY.
double terminal_images_send_updates(TerminalImages *images, const DisplayList *list,
                                    TerminalFlowControl *flow);
// Deletes the kitty images. Sixel images disappear only when their cells are redrawn.
void terminal_images_remove_all(TerminalImages *images);
void terminal_images_free(TerminalImages *images);

#endif
