// An interactive session: the application state plus the overlay, message, lesson, scripts and undo
// stack.
#ifndef DLISTA_COMMANDS_SESSION_H
#define DLISTA_COMMANDS_SESSION_H

#include "dlista/app/app_state.h"
#include "dlista/commands/session_query.h"
#include "dlista/commands/undo_stack.h"

constexpr int MAX_SCRIPT_DEPTH = 4;

typedef struct Script Script;

typedef struct {
    int depth;                         // nesting depth; 0 for a key or the prompt
    const char *path;                  // path of the running script, or nullptr
    bool read_only;                    // commands may not write files
    bool is_validating;                // validation pass: skip lines whose result is not ready
    Script *scripts[MAX_SCRIPT_DEPTH]; // indexed by depth; includes suspended scripts
} ScriptStack;

// A command that waits for a result. The next command cancels it, unless it belongs to a script.
typedef struct {
    char command[LINE_SIZE];
    ResultKind result_kind;
    bool is_waiting;
    char queued_commands[LINE_SIZE]; // newline-separated commands queued behind the script
} PendingCommand;

struct Session {
    AppState app;
    LessonState lesson;
    AppState *page_app; // computes the lesson page's runs after the user edits settings; or nullptr
    Overlay overlay;
    Message message;
    ScriptStack script;
    PendingCommand pending;
    double timeout_seconds; // maximum blocking time before a command becomes pending
    bool quit;
    UndoStack undo_stack;
    GraphicsProtocol pixel_protocol; // last detected or selected; GRAPHICS_AUTO if none
    // Callback into the export layer, or nullptr if export is unavailable.
    bool (*write_figure)(Session *session, const char *path, Error *error);
    TaskSlot export_slot; // the figure export in progress
};

// Creates a session with default settings, which the caller frees with session_destroy(). `views`
// and `scheduler` must outlive the session.
[[nodiscard]] Session *session_create(ViewTable views, Scheduler *scheduler, Error *error);
// Creates an independent session that shares the finished results of `session`. Returns nullptr if
// out of memory. The caller frees it with session_destroy().
Session *session_fork(const Session *session, Scheduler *scheduler);
// Returns a shallow copy for drawing only, or nullptr if out of memory. The caller frees it with
// free(), not session_destroy().
Session *session_copy_shallow(const Session *session);
// Cancels the session's tasks and frees it. Accepts nullptr.
void session_destroy(Session *session);
// Sets the message to a summary of the input files and of the values assumed for them.
void session_describe_files(Session *session);

// Returns true while a script or a lesson page is running or suspended.
static inline bool session_is_busy(const Session *session)
{
    return session->script.scripts[0] != nullptr;
}
// Discards all suspended scripts, the pending command and the queued commands.
void session_discard_scripts(Session *session);

// Sets an informational message. Truncated text ends in an ellipsis.
void message_set_info(Message *message, const char *format, ...) PRINTF_LIKE(2, 3);
// Sets the message to the text of `error`.
void message_set_error(Message *message, const Error *error);

#endif
