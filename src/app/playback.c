// Stepping, timing and interpolation of playback.
#include "dlista/app/playback.h"

#include "dlista/util/common.h"

#include <limits.h>

static const double frame_seconds = 1.0 / 60, max_interpolation_seconds = 0.35,
                    loop_pause_seconds = 1.5;

// The default speed starts low, because atom displacements are largest in the first iterations.
double playback_get_speed(const PlaybackConfig *config, int iteration)
{
    return config->speed > 0 ? config->speed : fmin(2 + 0.4 * iteration, 10);
}

void playback_seek(Playback *playback, int iteration)
{
    *playback =
        (Playback){.iteration = iteration, .playing = playback->playing, .interpolation = 1};
}

void playback_seek_to_end(Playback *playback)
{
    if (playback->playing)
        playback_seek(playback, playback->stop_iteration ? playback->stop_iteration : INT_MAX / 4);
}

static bool is_at_end(const Playback *playback, const PlaybackConfig *config)
{
    const int end = config->loop && config->divergence_iteration > 0 ? config->divergence_iteration
                                                                     : config->last_iteration;
    return playback->iteration >= end && playback->phase == PHASE_COMPLETE;
}

// Iteration t has three phases: gradient, threshold and complete.
void playback_step(Playback *playback, const PlaybackConfig *config, int step_count)
{
    const int phase_count = 3;
    const int phase_offset =
        playback->phase == PHASE_COMPLETE ? 0 : (int)playback->phase - phase_count;
    const int from =
        min_int(playback->iteration, config->last_iteration) * phase_count + phase_offset;
    const int to = clamp_int(from + step_count * (config->half_steps ? 1 : phase_count), 0,
                             config->last_iteration * phase_count);
    playback->iteration = (to + phase_count - 1) / phase_count;
    playback->phase = config->half_steps ? (IterationPhase)(to % phase_count) : PHASE_COMPLETE;
    playback->interpolation =
        config->interpolates && to > from && playback->phase == PHASE_COMPLETE ? 0 : 1;
    playback->interpolation_start = 0;
}

double playback_get_position(const Playback *playback)
{
    return playback->iteration +
           (playback->phase == PHASE_COMPLETE ? 0 : (int)playback->phase / 3.0 - 1);
}

double playback_get_period(const Playback *playback, const PlaybackConfig *config)
{
    return (config->half_steps ? 4 : 1) / playback_get_speed(config, playback->iteration);
}

static double run_due_steps(Playback *playback, const PlaybackConfig *config, double now)
{
    if (playback->next_step_time == 0)
        playback->next_step_time =
            now + (is_at_end(playback, config) ? loop_pause_seconds
                                               : playback_get_period(playback, config));
    while (playback->playing && now >= playback->next_step_time) {
        if (is_at_end(playback, config)) {
            playback_seek(playback, 0);
            playback->next_step_time = now + playback_get_period(playback, config);
            break;
        }
        if (playback->phase == PHASE_COMPLETE &&
            playback->iteration >= config->last_ready_iteration) {
            playback->next_step_time = now; // the scheduler wakes the caller on the next iteration
            return INFINITY;
        }
        playback_step(playback, config, 1);
        playback->next_step_time =
            is_at_end(playback, config)
                ? now + loop_pause_seconds
                : fmax(playback->next_step_time, now - 0.1) + playback_get_period(playback, config);
        const bool diverged = !config->loop && playback->iteration == config->divergence_iteration;
        if ((diverged || playback->iteration == playback->stop_iteration) &&
            playback->phase == PHASE_COMPLETE)
            playback->playing = false;
    }
    return playback->next_step_time - now;
}

double playback_advance_time(Playback *playback, const PlaybackConfig *config, double now)
{
    double wait = INFINITY;
    if (playback->playing && (config->loop || !is_at_end(playback, config)))
        wait = run_due_steps(playback, config, now);
    else
        playback->next_step_time = 0;
    if (playback->interpolation < 1) {
        const double duration = playback->playing
                                    ? 1 / playback_get_speed(config, playback->iteration)
                                    : max_interpolation_seconds;
        if (playback->interpolation_start == 0)
            playback->interpolation_start = now - frame_seconds;
        playback->interpolation = fmin(1, (now - playback->interpolation_start) / duration);
        wait = fmin(wait, frame_seconds);
    }
    return wait;
}
