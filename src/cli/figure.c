// Writes --figure for the subcommands that produce runs.
#include "cli.h"

void log_replay_fallback(const Invocation *invocation, ExportRequest request)
{
    Error reason;
    if (figure_get_animation_kind(request.path) == ANIMATION_REPLAY &&
        !invocation->app->settings.command_line.replay &&
        !figure_can_embed_wasm(invocation->session, request, &reason))
        log_message("the web page replays prerendered frames, because %s", reason.text);
}

// Without --at, the figure shows the iteration that a script or lesson selected.
bool write_requested_figure(Invocation *invocation)
{
    AppState *app = invocation->app;
    if (!app->settings.command_line.figure[0])
        return true;
    ProgressBar bar = progress_bar_create();
    const ExportRequest request = {.path = app->settings.command_line.figure,
                                   .scope = get_export_scope(invocation),
                                   .progress = &bar.progress};
    log_replay_fallback(invocation, request);
    if (!figure_fits_all_panes(app, request))
        log_message("the figure size fits only one pane, so the focused pane is drawn; --pane "
                    "selects a different pane");
    if (request.scope != SCOPE_VIEW)
        app->settings.command_line.iteration = NONE; // each lesson page selects its iteration
    else if (app->settings.command_line.iteration >= 0)
        playback_seek(&app->playback, app->settings.command_line.iteration);
    else
        playback_seek_to_end(&app->playback);
    const bool written = figure_write_files(invocation->session, request, &invocation->error);
    progress_bar_close(&bar);
    return written;
}
