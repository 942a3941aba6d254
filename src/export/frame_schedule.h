// The playback position and duration of each exported frame.
#ifndef DLISTA_EXPORT_FRAME_SCHEDULE_H
#define DLISTA_EXPORT_FRAME_SCHEDULE_H

#include "dlista/commands/session.h"
#include "dlista/export/export_target.h"

typedef struct {
    Playback playback;
    double seconds;
} FrameTiming;

// Fills `timings`, unless it is nullptr, and returns the frame count, which is at least 1.
int frame_schedule_compute(const Session *session, AnimationKind animation, FrameTiming *timings);

#endif
