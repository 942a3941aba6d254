// Decodes terminal input into key, paste, mouse and reply events. Terminals often differ from their
// terminfo entries, so all common escape sequences are accepted.
#ifndef DLISTA_TUI_INPUT_DECODER_H
#define DLISTA_TUI_INPUT_DECODER_H

#include "dlista/commands/mouse.h"

typedef enum {
    EVENT_NONE,
    EVENT_KEY,
    EVENT_PASTE,
    EVENT_MOUSE,
    // Replies to queries.
    EVENT_KITTY,      // kitty's graphics protocol is supported
    EVENT_ATTRIBUTES, // device attributes; x is 1 if they include sixel
    EVENT_CELL_SIZE,  // x is the cell width and y the height, in pixels
    EVENT_REGISTERS,  // x is the number of sixel colour registers
    EVENT_ITERM2,     // x is the iTerm2 version: 30605 for 3.6.5
    EVENT_STATUS,     // device status report: OK
} EventKind;

typedef struct {
    EventKind kind;
    char key[16]; // key name for the key bindings, or the pasted character
    MouseAction action;
    int x, y;
} Event;

// Zero-initialize before use.
typedef struct {
    char pending[128];
    int length;
    bool pasting;
    bool reply_pending;  // a reply is pending, and may arrive split at any byte
    bool first_reply;    // the first reply, which includes the terminal's name, is pending
    bool escape_emitted; // the buffered Esc was emitted as a key, but may still start a reply
} Decoder;

// Consumes `byte`, stores the completed events in order, and returns their count. The count is 2
// if, for example, a key follows Esc.
int decoder_feed_byte(Decoder *decoder, char byte, Event events[static 2]);

// Call after the timeout: returns a lone Esc as a key, and discards an incomplete sequence.
Event decoder_flush_input(Decoder *decoder);
// Returns the seconds to wait for more input before decoder_flush_input(); may be INFINITY.
double decoder_get_timeout(const Decoder *decoder);

#endif
