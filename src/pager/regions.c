#include "pager/regions.h"

#include "base/grow.h"

#include <errno.h>
#include <string.h>

size_t regions_after(const struct regions *regions, uintptr_t address)
{
    size_t low = 0;
    size_t high = regions->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (regions->items[middle].end <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct region *regions_find(const struct regions *regions, uintptr_t address)
{
    const size_t i = regions_after(regions, address);
    return i < regions->count && regions->items[i].start <= address ? &regions->items[i] : NULL;
}

bool regions_overlap(const struct regions *regions, uintptr_t start, uintptr_t end)
{
    const size_t i = regions_after(regions, start);
    return start < end && i < regions->count && regions->items[i].start < end;
}

bool regions_cover(const struct regions *regions, uintptr_t start, uintptr_t end)
{
    for (size_t i = regions_after(regions, start); start < end; i++) {
        if (i == regions->count || regions->items[i].start > start)
            return false;
        start = regions->items[i].end;
    }
    return true;
}

int regions_reserve(struct regions *regions)
{
    enum {
        MOST_ADDED = 8
    }; /* by mremap, which cuts three ranges and adds two */
    struct region *items =
        grow(regions->items, &regions->bytes, regions->count + MOST_ADDED, sizeof *items);
    if (!items)
        return -ENOMEM;
    regions->items = items;
    return 0;
}

static void insert(struct regions *regions, struct region region)
{
    const size_t i = regions_after(regions, region.start);
    memmove(&regions->items[i + 1], &regions->items[i], (regions->count - i) * sizeof region);
    regions->items[i] = region;
    regions->count++;
}

static void erase(struct regions *regions, size_t first, size_t past)
{
    memmove(&regions->items[first], &regions->items[past],
            (regions->count - past) * sizeof *regions->items);
    regions->count -= past - first;
}

void regions_add(struct regions *regions, uintptr_t start, uintptr_t end, int prot,
                 bool stays_behind)
{
    insert(regions, (struct region){start, end, regions->next_page, prot, stays_behind});
    regions->next_page += (end - start) / regions->page_size;
}

static void split(struct regions *regions, uintptr_t address)
{
    const size_t i = regions_after(regions, address);
    if (i == regions->count || regions->items[i].start >= address)
        return;
    struct region *head = &regions->items[i];
    const struct region tail = {address, head->end, region_page(regions, head, address), head->prot,
                                head->stays_behind};
    head->end = address;
    insert(regions, tail);
}

size_t regions_isolate(struct regions *regions, uintptr_t start, uintptr_t end, size_t *first)
{
    split(regions, start);
    split(regions, end);
    *first = regions_after(regions, start);
    return regions_after(regions, end);
}

void regions_remove(struct regions *regions, uintptr_t start, uintptr_t end)
{
    size_t first;
    const size_t past = regions_isolate(regions, start, end, &first);
    erase(regions, first, past);
}

void regions_move(struct regions *regions, uintptr_t start, uintptr_t end, uintptr_t to)
{
    size_t first;
    const size_t past = regions_isolate(regions, start, end, &first);

    for (size_t left = past - first; left > 0; left--) {
        const size_t i = regions_after(regions, start);
        struct region region = regions->items[i];
        erase(regions, i, i + 1);
        region.start += to - start;
        region.end += to - start;
        insert(regions, region);
    }
}

void regions_free(struct regions *regions)
{
    zeroed_free(regions->items, regions->bytes);
}
