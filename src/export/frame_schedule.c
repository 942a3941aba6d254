// Computes the playback position and duration of each exported frame.
#include "frame_schedule.h"

constexpr int MAX_FRAMES = 300;
static const double first_frame_seconds = 0.8, last_frame_seconds = 2.5,
                    interpolated_frame_seconds = 0.05;

typedef struct {
    FrameTiming *timings;
    int count;
} TimingList;

static void append_timing(TimingList *list, Playback playback, double seconds)
{
    if (list->timings)
        list->timings[list->count] = (FrameTiming){playback, seconds};
    list->count++;
}

static Playback make_playback(int iteration)
{
    return (Playback){.iteration = iteration, .interpolation = 1};
}

// Skips iterations at a high playback speed or above MAX_FRAMES frames. At a low speed in presenter
// mode, interpolates between iterations.
static void schedule_video(TimingList *list, const PlaybackConfig *playback_config, int last)
{
    const double min_seconds =
        fmax(MIN_FRAME_SECONDS, last / playback_get_speed(playback_config, last) / MAX_FRAMES);
    if (last > 0)
        append_timing(list, make_playback(0), first_frame_seconds);
    for (int t = 1, next = 1; t <= last; t = next) {
        double seconds = 0;
        while (next < last && seconds < min_seconds - 1e-9)
            seconds += 1 / playback_get_speed(playback_config, next++);
        next += t == last;
        const double period = t == last ? 1 / playback_get_speed(playback_config, t) : seconds;
        const int part_count =
            playback_config->interpolates
                ? max_int(1, (int)(period / fmax(interpolated_frame_seconds, min_seconds)))
                : 1;
        for (int part = 1; part <= part_count - (t == last); part++)
            append_timing(list,
                          (Playback){.iteration = t, .interpolation = (double)part / part_count},
                          period / part_count);
    }
    append_timing(list, make_playback(last), last_frame_seconds);
}

// Adds one frame per arrow-key step. Above MAX_FRAMES frames, skips iterations together with their
// half-steps.
static void schedule_replay(TimingList *list, PlaybackConfig playback_config, Playback end)
{
    const int stride = 1 + (end.iteration * (playback_config.half_steps ? 3 : 1) - 1) / MAX_FRAMES;
    playback_config.interpolates = false;
    for (Playback position = make_playback(0);
         playback_get_position(&position) < playback_get_position(&end);) {
        append_timing(list, position, stride * playback_get_period(&position, &playback_config));
        if (position.phase == PHASE_COMPLETE)
            position.iteration = min_int(position.iteration + stride, end.iteration) - 1;
        playback_step(&position, &playback_config, 1);
    }
    append_timing(list, end, 0);
}

int frame_schedule_compute(const Session *session, AnimationKind animation, FrameTiming *timings)
{
    const AppState *app = &session->app;
    const PlaybackConfig playback_config = app_get_playback_config(app);
    const Playback now = {
        .iteration = app->playback.iteration, .phase = app->playback.phase, .interpolation = 1};
    // A lesson's caption describes the iteration at which the page stops.
    const bool ends_now = app->settings.command_line.iteration >= 0 ||
                          (animation == ANIMATION_REPLAY && session->lesson.text);
    const Playback end = app_get_view(app)->needs_sweep ? make_playback(0)
                         : ends_now ? now
                                    : make_playback(playback_config.last_iteration);
    TimingList list = {timings, 0};
    switch (animation) {
    case ANIMATION_NONE:
        append_timing(&list, now, 0);
        break;
    case ANIMATION_VIDEO:
        schedule_video(&list, &playback_config, end.iteration);
        break;
    case ANIMATION_REPLAY:
        schedule_replay(&list, playback_config, end);
        break;
    case ANIMATION_FILES:
        for (int t = 0; t <= end.iteration; t++)
            append_timing(&list, make_playback(t), 0);
        break;
    }
    return list.count;
}
