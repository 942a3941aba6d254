// Tracks the image of each panel, and sends stale images under flow control.
#include "terminal_images.h"

#include "dlista/plot/panel.h"

#include <stdlib.h>
#include <string.h>

constexpr int FIRST_IMAGE_ID = 0x646C00;
constexpr int MAX_WRITE_SIZE = 16 << 10;

// Each panel alternates between two ids, so the new image appears before the old one is deleted,
// without flicker.
static int get_image_id(int panel_index, int id_slot)
{
    return FIRST_IMAGE_ID + 2 * panel_index + id_slot;
}

static void send_text(const char *text) { flow_control_write_bytes(text, strlen(text)); }

// Sends at least one chunk, and further chunks at the same position up to `max_size` bytes; returns
// the byte count. Restores the cursor, because ncurses caches its position.
static size_t send_chunks(ImageBuffer *buffer, size_t max_size)
{
    const ImageChunk *first = &buffer->chunks[buffer->sent_count++];
    const size_t start = first == buffer->chunks ? 0 : first[-1].end;
    const ImageChunk *last = first;
    for (; buffer->sent_count < buffer->chunk_count && last[1].row == first->row &&
           last[1].column == first->column && last[1].end - start <= max_size;
         last++)
        buffer->sent_count++;
    send_text(short_string_format("\0337\033[%d;%dH", first->row + 1, first->column + 1).text);
    flow_control_write_bytes(buffer->bytes + start, last->end - start);
    send_text("\0338");
    return last->end - start;
}

void terminal_images_remove_all(TerminalImages *images)
{
    ImageBuffer *buffer = &images->buffer;
    const bool kitty = images->config.protocol == GRAPHICS_KITTY;
    if (kitty && buffer->sent_count > 0 && buffer->sent_count < buffer->chunk_count) {
        kitty_truncate_image(buffer, &images->image);
        send_chunks(buffer, SIZE_MAX);
    }
    for (int i = 0; i < MAX_PANELS; i++) {
        PanelImage *panel_image = &images->panels[i];
        for (int id_slot = 0; kitty && panel_image->hash && id_slot < 2; id_slot++)
            send_text(short_string_format(KITTY_DELETE, get_image_id(i, id_slot)).text);
        *panel_image = (PanelImage){.box = panel_image->box};
    }
    image_buffer_clear(&images->buffer);
    images->has_output = false;
}

static bool is_same_config(const GraphicsConfig *a, const GraphicsConfig *b)
{
    return a->protocol == b->protocol && a->cell_size.x == b->cell_size.x &&
           a->cell_size.y == b->cell_size.y && a->register_count == b->register_count &&
           a->theme.bold == b->theme.bold &&
           memcmp(a->theme.colours, b->theme.colours, sizeof a->theme.colours) == 0;
}

bool terminal_images_update_layout(TerminalImages *images, const DisplayList *list,
                                   const GraphicsConfig *config)
{
    Box boxes[MAX_PANELS] = {0};
    const bool same = is_same_config(&images->config, config);
    bool moved = false;
    for (int i = 0; i < MAX_PANELS; i++) {
        if (i < list->panel_count)
            boxes[i] = panel_get_image_box(&list->panels[i]);
        moved |= memcmp(&boxes[i], &images->panels[i].box, sizeof(Box)) != 0;
    }
    if (same && !moved)
        return false;
    const bool used = images->has_output;
    terminal_images_remove_all(images);
    images->config = *config;
    for (int i = 0; i < MAX_PANELS; i++)
        images->panels[i].box = boxes[i];
    if (!same && config->protocol == GRAPHICS_SIXEL) {
        images->table = images->table ? images->table : malloc(sizeof *images->table);
        if (images->table)
            colour_table_fill(images->table, &config->theme,
                              config->register_count ? clamp_int(config->register_count, 4, 255)
                                                     : 255);
    }
    return used;
}

static void encode_panel(TerminalImages *images, const Panel *panel, int index)
{
    const GraphicsConfig *config = &images->config;
    PanelImage *panel_image = &images->panels[index];
    ImageBuffer *buffer = &images->buffer;
    image_buffer_clear(buffer);
    if (!raster_paint_panel(&images->raster, panel, &config->theme, config->cell_size))
        return;
    panel_image->id_slot = !panel_image->id_slot;
    if (config->protocol == GRAPHICS_KITTY)
        kitty_encode_image(buffer, &images->image, &images->raster, panel_image->box,
                           get_image_id(index, panel_image->id_slot),
                           get_image_id(index, !panel_image->id_slot));
    else if (images->table)
        sixel_encode_tiles(buffer, &images->raster, panel_image->box, images->table,
                           &panel_image->tiles);
    if (buffer->failed)
        image_buffer_clear(buffer);
}

// Returns the index of a panel whose image is stale, or NONE. Round-robin order prevents starvation
// on a slow connection.
static int find_stale_panel(const TerminalImages *images, const DisplayList *list)
{
    for (int offset = 0; offset < list->panel_count; offset++) {
        const int i = (images->next_index + offset) % list->panel_count;
        if (images->panels[i].box.width > 0 &&
            images->panels[i].hash != panel_compute_hash(&list->panels[i]))
            return i;
    }
    return NONE;
}

double terminal_images_send_updates(TerminalImages *images, const DisplayList *list,
                                    TerminalFlowControl *flow)
{
    ImageBuffer *buffer = &images->buffer;
    const bool sending = buffer->sent_count < buffer->chunk_count;
    const int stale = sending ? NONE : find_stale_panel(images, list);
    if (!sending && stale == NONE)
        return INFINITY;
    const double delay = flow_control_get_delay(flow);
    if (delay > 0)
        return delay;
    if (sending) {
        const size_t available =
            flow->window > flow->sent_size ? flow->window - flow->sent_size : 0;
        flow_control_record_bytes(
            flow, send_chunks(buffer, available < MAX_WRITE_SIZE ? available : MAX_WRITE_SIZE));
        images->has_output = true;
    } else {
        encode_panel(images, &list->panels[stale], stale);
        images->panels[stale].hash = panel_compute_hash(&list->panels[stale]);
        images->next_index = stale + 1;
    }
    return 0;
}

void terminal_images_free(TerminalImages *images)
{
    raster_free(&images->raster);
    image_buffer_free(&images->buffer);
    image_buffer_free(&images->image.compressed);
    free(images->table);
}
