// Terminal output through ncurses, which sends only the changed cells.
#ifndef DLISTA_TUI_TERMINAL_H
#define DLISTA_TUI_TERMINAL_H

#include "dlista/plot/cells.h"
#include "dlista/util/error.h"

typedef struct {
    // `original_screen` is set only after a switch to 256 colours.
    struct screen *screen, *original_screen;
    int colour_count;            // 0 if colour is disabled
    Glyphs glyphs;               // the largest glyph set known to be supported
    bool unicode;                // a UTF-8 locale is active, so --glyphs may override `glyphs`
    bool supports_input_reports; // supports mouse reporting and bracketed paste
    bool supports_queries; // graphics queries are neither echoed nor answered by a multiplexer
} Terminal;

// Initializes ncurses for $TERM. On success the caller calls terminal_close(), which restores the
// terminal.
[[nodiscard]] bool terminal_open(Terminal *terminal, Error *error);
void terminal_close(Terminal *terminal);

// Restore the shell's terminal modes, as for Ctrl-Z, and then the program's modes.
void terminal_suspend(const Terminal *terminal);
void terminal_resume(const Terminal *terminal);

// Resizes ncurses to the window, and returns the size in cells.
Box terminal_update_size(void);
Point terminal_get_cell_size(void); // in pixels, or 0 if TIOCGWINSZ reports no valid size
// Clears the screen immediately.
void terminal_clear_screen(void);
// Switches to xterm-256color. A terminal with a graphics protocol has 256 colours, even if
// TERM=xterm.
void terminal_assume_256_colours(Terminal *terminal);
// Returns the colour that a cell displays for `colour`.
Colour terminal_quantize_colour(const Terminal *terminal, Colour colour);
// Makes the next terminal_draw_canvas() redraw every cell.
void terminal_invalidate_screen(void);
// Draws `canvas`. Scrolling reduces output but moves images, so pass `may_scroll` only if no image
// is displayed.
void terminal_draw_canvas(const Terminal *terminal, const Canvas *canvas, const Theme *theme,
                          bool may_scroll);

#endif
