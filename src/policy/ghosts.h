/*
 * Ghosts: the names of pages that were evicted lately. A miss on one shows that it went too soon.
 * Each ghost takes one of a fixed number of slots, and is in one of two lists, oldest first.
 */
#ifndef POLICY_GHOSTS_H
#define POLICY_GHOSTS_H

#include "policy/list.h"
#include "policy/page_map.h"

#define NO_GHOST NO_FRAME

struct ghosts {
    struct page_map map;
    struct list list[2];
    uint8_t *which;  /* the list of each slot */
    uint32_t vacant; /* a slot that was given back, whose link leads to the next; or NO_GHOST */
    uint32_t used;   /* slots from this one on have never been taken */
    uint32_t slots;
};

static inline bool ghosts_create(struct ghosts *ghosts, uint32_t slots,
                                 const struct upager_policy_host *host)
{
    ghosts->slots = slots;
    ghosts->vacant = NO_GHOST;
    ghosts->which = ALLOC_ARRAY(host, slots, uint8_t);
    return ghosts->which && page_map_create(&ghosts->map, slots, host) &&
           list_create(ghosts->list, 2, slots, host);
}

static inline bool ghosts_full(const struct ghosts *ghosts)
{
    return ghosts->list[0].count + ghosts->list[1].count == ghosts->slots;
}

/* The page's slot, or NO_GHOST. */
static inline uint32_t ghosts_find(const struct ghosts *ghosts, uint64_t page)
{
    return page_map_find(&ghosts->map, page);
}

static inline void ghosts_drop(struct ghosts *ghosts, uint32_t slot)
{
    page_map_clear(&ghosts->map, slot);
    list_remove(&ghosts->list[ghosts->which[slot]], slot);
    ghosts->list[0].link[slot].newer = ghosts->vacant;
    ghosts->vacant = slot;
}

static inline void ghosts_drop_oldest(struct ghosts *ghosts, uint8_t list)
{
    ghosts_drop(ghosts, list_oldest(&ghosts->list[list]));
}

/* Drops the page's ghost, and tells whether it had one. */
static inline bool ghosts_take(struct ghosts *ghosts, uint64_t page)
{
    const uint32_t slot = ghosts_find(ghosts, page);
    if (slot != NO_GHOST)
        ghosts_drop(ghosts, slot);
    return slot != NO_GHOST;
}

/* Returns the new ghost's slot. If all are taken, the oldest ghost of the same list makes room. */
static inline uint32_t ghosts_add(struct ghosts *ghosts, uint8_t list, uint64_t page)
{
    if (ghosts_full(ghosts))
        ghosts_drop_oldest(ghosts, list);
    uint32_t slot = ghosts->vacant;
    if (slot != NO_GHOST)
        ghosts->vacant = ghosts->list[0].link[slot].newer;
    else
        slot = ghosts->used++;

    page_map_put(&ghosts->map, slot, page);
    list_push(&ghosts->list[list], slot);
    ghosts->which[slot] = list;
    return slot;
}

static inline void ghosts_describe(const struct ghosts *ghosts, uint8_t list, const char *title,
                                   struct upager_text *text)
{
    list_describe(&ghosts->list[list], title, ghosts->map.page, text);
}

#endif
