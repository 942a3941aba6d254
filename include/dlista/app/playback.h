// The playback position, which is shared by all methods.
#ifndef DLISTA_APP_PLAYBACK_H
#define DLISTA_APP_PLAYBACK_H

// The displayed phase of an iteration. The third phase, the atom update, completes the iteration.
typedef enum { PHASE_COMPLETE, PHASE_GRADIENT, PHASE_THRESHOLD } IterationPhase;

typedef struct {
    int iteration;
    IterationPhase phase;
    bool playing;          // remains true at the end, so that a restart resumes playing
    int stop_iteration;    // iteration at which playback pauses, or 0
    double next_step_time; // time of the next step in seconds; 0 before the first tick
    // For drawing only: the interpolation fraction (0 to 1) of the atom locations from the previous
    // iteration, and the time at which the interpolation started.
    double interpolation, interpolation_start;
} Playback;

typedef struct {
    int last_iteration, last_ready_iteration; // last iteration, and last computed iteration
    int divergence_iteration;                 // iteration at which playback pauses, or 0
    double speed;                             // iterations per second; 0 selects a speed ramp
    bool half_steps, loop, interpolates;
} PlaybackConfig;

// Returns the speed in iterations per second for the step from `iteration` to the next.
double playback_get_speed(const PlaybackConfig *config, int iteration);

// Returns the position in iterations. Each half-step counts as one third.
double playback_get_position(const Playback *playback);
// Returns the duration of the next step in seconds.
double playback_get_period(const Playback *playback, const PlaybackConfig *config);
// Seeks to `iteration`, clears the stop iteration, and keeps the playing flag.
void playback_seek(Playback *playback, int iteration);
// If playing, seeks to the stop iteration or past the last iteration. app_update() clamps the
// result.
void playback_seek_to_end(Playback *playback);
// Moves by `step_count` steps, backward if negative. A step is a half-step if config->half_steps is
// set.
void playback_step(Playback *playback, const PlaybackConfig *config, int step_count);
// Advances to time `now`, in seconds. Returns the delay in seconds until the next call, or
// INFINITY.
double playback_advance_time(Playback *playback, const PlaybackConfig *config, double now);

#endif
