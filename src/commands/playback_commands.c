// Commands that control playback.
#include "command_handlers.h"

constexpr int MAX_ITERATION = 1000000;

static void pause_at_iteration(Playback *playback, int iteration)
{
    playback->playing = false;
    playback_seek(playback, iteration);
}

bool handle_play_command(const CommandContext *context)
{
    Playback *playback = &context->app->playback;
    playback->stop_iteration = 0;
    playback->playing = true;
    return !context->arguments[0] ||
           parse_integer_argument(context->arguments, 1, MAX_ITERATION, &playback->stop_iteration,
                                  context->error);
}

bool handle_pause_command(const CommandContext *context)
{
    context->app->playback.playing = false;
    return true;
}

bool handle_toggle_command(const CommandContext *context)
{
    AppState *app = context->app;
    const int last = app_get_playback_config(app).last_iteration;
    if (last > 0 && app->playback.iteration >= last &&
        !(app->playback.playing && app->settings.display.loop)) {
        playback_seek(&app->playback, 0);
        app->playback.playing = false;
    }
    return app->playback.playing ? handle_pause_command(context) : handle_play_command(context);
}

// In a script the last iteration may be stale, so app_update() clamps the result instead.
static bool step_playback(const CommandContext *context, int direction)
{
    int count = 1;
    if (context->arguments[0] &&
        !parse_integer_argument(context->arguments, 1, MAX_ITERATION, &count, context->error))
        return false;
    if (context->app->playback.iteration == MAX_ITERATION &&
        !wait_for_result(context, RESULT_SCENE))
        return false;
    PlaybackConfig config = app_get_playback_config(context->app);
    if (is_in_script(context) || config.last_iteration == 0)
        config.last_iteration = MAX_ITERATION;
    context->app->playback.playing = false;
    playback_step(&context->app->playback, &config, direction * count);
    return true;
}

bool handle_step_command(const CommandContext *context) { return step_playback(context, 1); }

bool handle_back_command(const CommandContext *context) { return step_playback(context, -1); }

bool handle_first_command(const CommandContext *context)
{
    pause_at_iteration(&context->app->playback, 0);
    return true;
}

bool handle_last_command(const CommandContext *context)
{
    pause_at_iteration(&context->app->playback, MAX_ITERATION);
    return true;
}

bool handle_goto_command(const CommandContext *context)
{
    int iteration = 0;
    if (!parse_integer_argument(context->arguments, 0, MAX_ITERATION, &iteration, context->error))
        return false;
    pause_at_iteration(&context->app->playback, iteration);
    return true;
}

bool handle_restart_command(const CommandContext *context)
{
    playback_seek(&context->app->playback, 0);
    return true;
}

static bool change_speed(const CommandContext *context, int direction)
{
    AppState *app = context->app;
    static const double speeds[] = {0.25, 0.5, 1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 250, 1000};
    const PlaybackConfig config = app_get_playback_config(app);
    const double current_speed = playback_get_speed(&config, app->playback.iteration);
    int i = direction > 0 ? 0 : COUNT_OF(speeds) - 1;
    for (int remaining = COUNT_OF(speeds) - 1;
         remaining > 0 && direction * (speeds[i] - current_speed) <= 0; remaining--)
        i += direction;
    app->settings.display.speed = speeds[i];
    app->playback.next_step_time = 0;
    message_set_info(&context->session->message, "speed: %g iterations per second", speeds[i]);
    return true;
}

bool handle_faster_command(const CommandContext *context) { return change_speed(context, 1); }

bool handle_slower_command(const CommandContext *context) { return change_speed(context, -1); }
