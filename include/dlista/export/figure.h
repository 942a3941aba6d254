// Exports the current view to one file, or one per iteration. Animations start at iteration 0.
#ifndef DLISTA_EXPORT_FIGURE_H
#define DLISTA_EXPORT_FIGURE_H

#include "dlista/commands/session.h"
#include "dlista/export/export_target.h"

// The lesson and tour scopes start at the current lesson page.
typedef enum { SCOPE_VIEW, SCOPE_LESSON, SCOPE_TOUR } ExportScope;

// Progress callback; the first member of the caller's struct.
typedef struct Progress Progress;
struct Progress {
    void (*report)(Progress *progress, int done, int total, const char *units);
};

typedef struct {
    const char *path;
    ExportScope scope;  // a lesson or tour requires a multi-page format
    bool skip_wait;     // export the current state without waiting for results
    Progress *progress; // may be nullptr
} ExportRequest;

// Checks the length and extension of `path`, and that the file is writable and is not an input
// file. Intended to precede a long computation.
[[nodiscard]] bool figure_check_path(const char *path, const InputFileRegistry *file_registry,
                                     Error *error);
// Returns the animation kind that the extension or the %d pattern of `path` selects.
AnimationKind figure_get_animation_kind(const char *path);
// Copies `path` to `name`, replacing %d or %03d with `iteration`; returns false if `path` has no
// such pattern. `size` must be at least strlen(path) + 16.
bool figure_format_path(const char *path, int iteration, char *name, size_t size);
// Returns whether all panes fit in the figure size. Otherwise the figure shows only the focused
// pane.
bool figure_fits_all_panes(const AppState *app, ExportRequest request);
// Returns whether a web page can embed the WebAssembly program. Otherwise the page is a replay and
// `reason` is set to the cause.
[[nodiscard]] bool figure_can_embed_wasm(const Session *session, ExportRequest request,
                                         Error *reason);
// Returns whether the figure contains one run for each element of --values.
bool figure_has_multiple_runs(const Session *session, const char *path);

// Renders the figure in memory and then writes it, so an interrupt leaves no partial file. The last
// rendered lesson page remains the current page.
[[nodiscard]] bool figure_write_files(Session *session, ExportRequest request, Error *error);

// Implements Session.write_figure. Exports in the background, or synchronously within a script.
[[nodiscard]] bool figure_start_export(Session *session, const char *path, Error *error);
// Shows the background export's progress or result in the session's message; blocks until the
// export ends if `wait`. Returns false if the export failed.
bool figure_poll_export(Session *session, bool wait);
// Cancels the background export and waits up to 5 s, so that the file is complete or absent. Must
// be called before exiting on a signal.
void figure_cancel_export(Session *session);

#endif
