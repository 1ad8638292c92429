#include "preload/extents.h"

#include "base/zeroed.h"

enum {
    LEAF_UNITS = 1 << (EXTENT_LEAF_BITS - EXTENT_UNIT_BITS)
};

static _Atomic uint64_t *leaf_of(struct extents *extents, uint64_t unit)
{
    _Atomic uint64_t *_Atomic *place = &extents->leaves[unit / LEAF_UNITS % EXTENT_LEAVES];
    _Atomic uint64_t *leaf = *place;
    if (leaf)
        return leaf;

    void *fresh = zeroed_alloc(LEAF_UNITS / 8);
    if (!atomic_compare_exchange_strong(place, &leaf, fresh))
        zeroed_free(fresh, LEAF_UNITS / 8);
    return *place;
}

bool extents_set(struct extents *extents, uint64_t start, size_t length, bool present)
{
    const uint64_t past = (start + length) >> EXTENT_UNIT_BITS;
    for (uint64_t unit = start >> EXTENT_UNIT_BITS; unit < past; unit = (unit | 63) + 1) {
        _Atomic uint64_t *leaf = leaf_of(extents, unit);
        if (!leaf)
            return false;
        const uint64_t ones = past - unit < 64 ? (UINT64_C(1) << (past - unit)) - 1 : UINT64_MAX;
        if (present)
            leaf[unit % LEAF_UNITS / 64] |= ones << unit % 64;
        else
            leaf[unit % LEAF_UNITS / 64] &= ~(ones << unit % 64);
    }
    return true;
}
