// Merges the shards of one sweep, and sweeps of different methods over the same scenes.
#ifndef DLISTA_EXPERIMENT_SHARD_MERGE_H
#define DLISTA_EXPERIMENT_SHARD_MERGE_H

#include "dlista/experiment/shard.h"

// The shards of one sweep.
typedef struct {
    char *settings; // settings of the first shard, which all other shards must match
    bool *is_shard_merged;
    int shard_count;
    int completed_count; // number of completed scenes
    int first_method;    // index in the merged sweep's methods
} ShardSet;

// A zeroed struct is a valid empty merger. It must outlive its sweep.
typedef struct {
    Sweep *sweep;
    ShardSet sets[MAX_METHODS];
    int set_count;
    int revisions[MAX_METHODS];
    MethodStub external_methods[MAX_METHODS];
} Merger;

// Adds the shard in `text`, which is modified in place. After a failure only merger_destroy() may
// be called.
[[nodiscard]] bool merger_add_shard(Merger *merger, char *text, Error *error);
// Frees the members of `merger`, and releases its reference to the sweep.
void merger_destroy(Merger *merger);

#endif
