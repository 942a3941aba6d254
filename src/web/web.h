// The WebAssembly interface. data/web/wasm_host.js calls it from a worker and owns the event loop.
#ifndef DLISTA_WEB_WEB_H
#define DLISTA_WEB_WEB_H

#include "dlista/commands/mouse.h"
#include "dlista/commands/url_state.h"
#include "dlista/util/cooperative_scheduler.h"

typedef struct {
    CooperativeScheduler scheduler;
    Session *session;
    DisplayList list;
    Point cell_size; // cell size in device pixels
    Point viewport;  // canvas area in CSS pixels
    double pixel_ratio;
    MouseState mouse;
    AppSnapshot base;        // initial state of the web page or lesson page
    char *url_fragment;      // owned; applied once the script finishes; nullptr if none is pending
    bool exercise_completed; // the exercise was completed in an earlier visit
    bool reduces_motion;     // a page opens at its last frame
    bool prefers_light;      // the system's colour scheme, which applies unless a theme is selected
    ParameterList parameter_centres; // value of each parameter at the middle of its slider
    ShortString submitted_field;     // id of the text input to acknowledge in the next frame, or ""
    bool is_submission_rejected;
    int submission_error_column; // 1-based, or 0
    int selected_pane;           // pane index for a profile with `has_pane_tabs`
    IntPair followed_focus;      // view and focused pane when `selected_pane` was last reset
    bool hidden;                 // the page is not visible, so playback is paused
    bool changed;                // the state changed since the last frame
    bool lists_sent;             // the constant lists have been sent
    double draw_time;
    ByteBuffer reply;
} WebApp;

// Creates the application, whose lifetime is that of the worker. Returns nullptr on failure.
WebApp *web_create_app(void);
// Handles `message`: a type listed in web.c, a space, and the arguments. Modifies the string.
void web_handle_message(WebApp *web, char *message);
// Computes for one time slice. Returns the seconds until the next call, which may be INFINITY.
double web_run_time_slice(WebApp *web);
// Return the frame as JSON lines (nullptr if unchanged), and the runs as CSV. `web` owns the
// string, which is valid until the next call of either function.
const char *web_render_frame(WebApp *web);
const char *web_format_csv(WebApp *web);

// The following functions write JSON lines, as in plot/json_device.h.
// Writes the sliders, switches and text inputs to show (controls.c).
void controls_write_inputs(FILE *stream, WebApp *web);
// Writes the lists of buttons (lists.c).
void lists_write_all(FILE *stream, WebApp *web);
// Writes the canvas's hit targets and the page's state, and closes the session's overlay
// (frame_state.c).
void frame_state_write(FILE *stream, WebApp *web);

// Returns true if the lesson page shows only the controls that it names.
bool controls_are_restricted(const Session *session);
// Returns true if the control `name` is available on the current page.
bool controls_is_available(const Session *session, const char *name);
// Runs the command that corresponds to slider `id` at `position`.
void controls_move_slider(WebApp *web, const char *id, int position);

#endif
