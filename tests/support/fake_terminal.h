// A fake terminal of 160×45 cells and 1600×900 pixels, connected to the dlista binary by a
// pseudo-terminal. It answers queries as configured, and stores the images that it receives.
#ifndef DLISTA_TESTS_SUPPORT_FAKE_TERMINAL_H
#define DLISTA_TESTS_SUPPORT_FAKE_TERMINAL_H

#include "dlista/util/common.h"

#include <stdint.h>
#include <sys/types.h>

constexpr int SCREEN_COLUMN_COUNT = 160;
constexpr int SCREEN_ROW_COUNT = 45;
constexpr int CELL_WIDTH = 10;
constexpr int CELL_HEIGHT = 20;
constexpr int MAX_IMAGES = 64;
constexpr int SCREEN_WIDTH = SCREEN_COLUMN_COUNT * CELL_WIDTH;
constexpr int SCREEN_HEIGHT = SCREEN_ROW_COUNT * CELL_HEIGHT;

typedef struct {
    bool kitty, sixel;
    bool defer_replies;                  // queue replies until fake_terminal_flush_replies()
    bool no_pixel_size;                  // TIOCGWINSZ reports no pixel size
    int reported_width, reported_height; // incorrect pixel size for TIOCGWINSZ, or 0
    bool no_cell_size;                   // ignore the cell size query
    bool skip_decoding;                  // count images without decoding them
    size_t read_size;                    // bytes per read, or 0 for no limit
    const char *name;                    // name and version to report, or nullptr
    const char *type;                    // TERM, or nullptr for xterm-256color
} FakeTerminalConfig;

typedef struct {
    FakeTerminalConfig config;
    pid_t pid;
    int master, slave;
    double start_time;
    bool exited;
    size_t received_size;                                  // total bytes received
    char text[1 << 16];                                    // recent output without escape sequences
    char cells[SCREEN_ROW_COUNT][SCREEN_COLUMN_COUNT + 1]; // non-ASCII characters are stored as ?
    char queued_replies[1024];   // replies deferred by config.defer_replies
    int cell_width, cell_height; // reported cell size in pixels
    uint32_t pixels[SCREEN_WIDTH * SCREEN_HEIGHT];
    int image_count, query_count; // number of images and queries received
    int sixel_count;              // sixel images received; included in image_count
    int invalid_image_count;      // images that are unterminated or of the wrong size
    int shift_count;              // line or character shifts that would move a displayed image
    bool shows_sixels;            // a sixel image arrived since the screen was cleared
    int deletion_count;
    bool receiving; // a kitty image is partly received
    int cell_image_counts[SCREEN_ROW_COUNT][SCREEN_COLUMN_COUNT];
    int image_ids[MAX_IMAGES]; // ids of the stored kitty images; 0 marks a free slot
    int last_image_width;
    // Parser state.
    int column, row, id, width, height;
    int region_top, region_end; // scrolling region; region_end is 0 until it is set
    size_t length, payload_length;
    char sequence[1 << 21];
    unsigned char payload[1 << 23];
} FakeTerminal;

// Starts `program` with the space-separated `flags`; aborts on failure. The caller waits for the
// child and then calls fake_terminal_destroy().
FakeTerminal *fake_terminal_launch_program(const char *program, const char *flags,
                                           FakeTerminalConfig config);
// Waits up to `seconds` and processes one read. Returns false if no output arrived.
bool fake_terminal_read_output(FakeTerminal *terminal, double seconds);
void fake_terminal_send_keys(const FakeTerminal *terminal, const char *keys);
// Sends the queued replies, and stops queueing.
void fake_terminal_flush_replies(FakeTerminal *terminal);
void fake_terminal_set_size(FakeTerminal *terminal, int columns, int rows, int cell_width,
                            int cell_height);
// Returns whether Ctrl-C would discard queued input and output.
bool fake_terminal_is_flushed_on_signal(const FakeTerminal *terminal);
int fake_terminal_count_images(const FakeTerminal *terminal);
// Returns the number of unread input bytes, which the shell would receive.
int fake_terminal_count_unread_bytes(const FakeTerminal *terminal);
void fake_terminal_destroy(FakeTerminal *terminal);

#endif
