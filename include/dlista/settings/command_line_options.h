// The options of one invocation, which scripts and URLs do not store.
#ifndef DLISTA_SETTINGS_COMMAND_LINE_OPTIONS_H
#define DLISTA_SETTINGS_COMMAND_LINE_OPTIONS_H

#include "dlista/util/file.h"

// Shard index and shard count (3/8), width and height in pixels, or the bounds of a slider.
typedef struct {
    int first, second;
} IntPair;

typedef struct {
    int thread_count, iteration, page;
    bool paused, replay, check, timing, prints_found_column, prints_arrived_column,
        prints_failed_column, per_trial, bound;
    bool has_theme; // a flag or a command selected the theme
    IntPair shard;
    double external_timeout_seconds; // value of --own-timeout
    char external_command[PATH_SIZE],
        recorded_run[PATH_SIZE]; // last values of --own and --recorded
    char preset[PATH_SIZE], script[PATH_SIZE], output[PATH_SIZE], figure[PATH_SIZE], pane[32];
    char tuned_parameters[PATH_SIZE];
} CommandLineOptions;

#endif
