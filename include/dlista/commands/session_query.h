// Read-only access to a session. Views include this header and not session.h, so for them Session
// is opaque. Returned pointers are borrowed from the session.
#ifndef DLISTA_COMMANDS_SESSION_QUERY_H
#define DLISTA_COMMANDS_SESSION_QUERY_H

#include "dlista/lesson/lesson_state.h"

typedef struct Session Session;

constexpr int PROMPT_HISTORY_LENGTH = 16;

typedef enum { OVERLAY_NONE, OVERLAY_PROMPT, OVERLAY_HELP, OVERLAY_MENU } OverlayKind;

typedef struct {
    OverlayKind kind;
    int position; // first help line, selected menu entry, or prompt history index
    char line[LINE_SIZE];
    int tail_length; // bytes of `line` after the cursor
    char history[PROMPT_HISTORY_LENGTH][LINE_SIZE];
} Overlay;

typedef struct {
    char text[2 * LINE_SIZE];
    bool is_error;
    int column; // Error.column of the last command
} Message;

const AppState *session_get_app(const Session *session);
const LessonState *session_get_lesson(const Session *session);
const Overlay *session_get_overlay(const Session *session);
const Message *session_get_message(const Session *session);

#endif
