// Arena allocator: allocations that are freed together. Check `failed` once, after the last
// allocation.
#ifndef DLISTA_UTIL_ARENA_H
#define DLISTA_UTIL_ARENA_H

#include "dlista/util/common.h"

typedef struct ArenaBlock ArenaBlock;

typedef struct {
    ArenaBlock *blocks;
    bool failed;
} Arena;

// Allocates `count` elements of `size` bytes, zeroed and aligned for any SIMD width. The arena owns
// the memory. On failure, returns nullptr and sets `failed`.
void *arena_alloc(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, Type, count) ((Type *)arena_alloc(arena, (size_t)(count), sizeof(Type)))

// Transfers ownership of the allocations of `other` to `arena`.
void arena_adopt_blocks(Arena *arena, Arena other);

// Frees all allocations. `arena` is passed by value because it is often stored in one of its
// blocks.
void arena_free(Arena arena);

#endif
