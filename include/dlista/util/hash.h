// A fast non-cryptographic hash for change detection.
#ifndef DLISTA_UTIL_HASH_H
#define DLISTA_UTIL_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

// Returns `hash` updated with `size` bytes of `data`. The initial hash is 0.
static inline uint64_t hash_bytes(uint64_t hash, const void *data, size_t size)
{
    for (size_t offset = 0; offset < size; offset += sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + offset,
               size - offset >= sizeof word ? sizeof word : size - offset);
        hash = (hash + word + 1) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 29;
    }
    return hash;
}

#endif
