// The text format of a shard: the sums over a subset of a sweep's trials.
#ifndef DLISTA_EXPERIMENT_SHARD_H
#define DLISTA_EXPERIMENT_SHARD_H

#include "dlista/experiment/sweep.h"

#include <stdio.h>

// Writes the settings and sums. Each file of `source` is identified by a checksum, because paths
// differ between machines and contents may change.
void shard_write_sweep(const Sweep *sweep, const SceneSource *source, FILE *stream);

// An external estimator or a variant, as read from a shard. It has only a name, so a shard cannot
// execute a command.
typedef struct {
    Method method;
    ShortString name, title;
} MethodStub;

// stub->method points into `stub`, which must not be moved afterwards.
void method_stub_init(MethodStub *stub, const char *name, const char *title);

typedef struct {
    // Shard index i and shard count n, from --shard i/n.
    IntPair position;
    char *settings; // the sweep's settings in script syntax
    Sweep *sweep;
    // Revision of each method; for an external estimator, a hash of its dependencies, or 0.
    int revisions[MAX_METHODS];
    MethodStub external_methods[MAX_METHODS];
} Shard;

// Parses `text`, modifying it in place. `shard` must be zeroed before the call, and passed to
// shard_destroy() after it, even on failure.
[[nodiscard]] bool shard_parse_text(Shard *shard, char *text, Error *error);
// Frees the members of `shard`.
void shard_destroy(Shard *shard);

#endif
