/*
 * Shortcuts over clean text. Each takes items from the front of a window until the room is full,
 * the window runs out, or anything unusual comes. It never judges: the reader deals with the rest.
 *
 * Like a reader, a shortcut starts and stops just past an item, before the blank that follows it.
 */
#ifndef TRACE_BULK_H
#define TRACE_BULK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct bulk {
    const char *at, *end; /* a source's window, with its margins */
    uint64_t lines;       /* line ends passed */
    uint64_t *pages;
    uint8_t *ops;
    size_t count, room;
    int page_shift;
    bool vectors; /* may use the processor's vector instructions */
};

/* Decimal pages, parted by spaces, tabs, commas and line ends. */
void bulk_decimals(struct bulk *bulk);
/* Lines of "R 4001200" or else of "0041f7a0 R". */
void bulk_addresses(struct bulk *bulk, bool op_first);

/* The two above start with these, which do nothing on a processor without AVX2. */
void bulk_decimals_avx2(struct bulk *bulk);
void bulk_addresses_avx2(struct bulk *bulk, bool op_first);

/* How many entries of a fixed size both the window and the room can take. */
static inline size_t bulk_fitting(const struct bulk *bulk, size_t entry_size)
{
    const size_t held = (size_t)(bulk->end - bulk->at) / entry_size;
    return held < bulk->room - bulk->count ? held : bulk->room - bulk->count;
}

#endif
