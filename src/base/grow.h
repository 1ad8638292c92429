/* Arrays in zeroed memory that grow by doubling. */
#ifndef BASE_GROW_H
#define BASE_GROW_H

#include "base/zeroed.h"

/*
 * Returns `items` with room for `needed` elements, perhaps moved, and updates *bytes. On failure
 * returns NULL and changes nothing. Free it with zeroed_free(items, *bytes).
 */
static inline void *grow(void *items, size_t *bytes, size_t needed, size_t item_size)
{
    size_t wanted = *bytes ? *bytes : 4096;
    while (wanted < needed * item_size)
        wanted *= 2;
    if (wanted == *bytes)
        return items;
    void *grown = zeroed_resize(items, *bytes, wanted);
    if (grown)
        *bytes = wanted;
    return grown;
}

#endif
