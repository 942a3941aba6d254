// Arena allocator: a linked list of aligned heap blocks.
#include "dlista/util/arena.h"

#include <stdckdint.h>
#include <stdint.h>
#include <stdlib.h>

constexpr int ALIGNMENT = 64;

struct ArenaBlock {
    ArenaBlock *next;
};

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    const size_t overhead = sizeof(ArenaBlock) + ALIGNMENT;
    size_t byte_count = 0;
    const bool fits = !ckd_mul(&byte_count, count, size) && byte_count <= PTRDIFF_MAX - overhead;
    ArenaBlock *block = fits ? calloc(1, overhead + byte_count) : nullptr;
    if (!block) {
        arena->failed = true;
        return nullptr;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    char *start = (char *)(block + 1);
    return start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT;
}

void arena_free(Arena arena)
{
    while (arena.blocks) {
        ArenaBlock *block = arena.blocks;
        arena.blocks = block->next;
        free(block);
    }
}

void arena_adopt_blocks(Arena *arena, Arena other)
{
    ArenaBlock **end = &arena->blocks;
    while (*end)
        end = &(*end)->next;
    *end = other.blocks;
}
