/* A set of address ranges that any thread can test without a lock: a bitmap of two levels. */
#ifndef PRELOAD_EXTENTS_H
#define PRELOAD_EXTENTS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define EXTENT_UNIT_BITS 12 /* no page is smaller */
#define EXTENT_LEAF_BITS 32
#define EXTENT_LEAVES (1 << 16) /* 48 bits, past which Linux maps nothing unasked */

struct extents {
    _Atomic uint64_t *_Atomic leaves[EXTENT_LEAVES];
};

static inline bool extents_have(struct extents *extents, uint64_t address)
{
    _Atomic uint64_t *leaf = atomic_load_explicit(
        &extents->leaves[(address >> EXTENT_LEAF_BITS) % EXTENT_LEAVES], memory_order_acquire);
    const uint32_t unit = (uint32_t)address >> EXTENT_UNIT_BITS;
    return leaf && (atomic_load_explicit(&leaf[unit / 64], memory_order_relaxed) >> unit % 64 & 1);
}

/* Adds or removes whole pages. False if memory ran out. */
bool extents_set(struct extents *extents, uint64_t start, size_t length, bool present);

#endif
