// Translates mouse events into commands by hit-testing the display list.
#ifndef DLISTA_COMMANDS_MOUSE_H
#define DLISTA_COMMANDS_MOUSE_H

#include "dlista/commands/session.h"
#include "dlista/plot/display_list.h"

typedef enum {
    MOUSE_PRESS,
    MOUSE_DRAG,
    MOUSE_RELEASE,
    MOUSE_WHEEL_UP,
    MOUSE_WHEEL_DOWN
} MouseAction;

// Drag state. Zero-initialized means that no button is pressed.
typedef struct {
    bool is_pressed;
    int pane;
    int path_number; // 1-based number of the dragged path, or 0
    Point press_position;
} MouseState;

// Handles one mouse event at `position`, in cells. `list` is the display list on screen.
void mouse_handle_event(MouseState *mouse, Session *session, const DisplayList *list,
                        MouseAction action, Point position);

#endif
