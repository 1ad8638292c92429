/*
 * Doubly linked lists of frames, from oldest to newest. Links are indexes into one array, which
 * several lists may share as long as no frame is in two of them. Each list is a ring through a
 * node of its own past the frames, so no operation has a special case.
 */
#ifndef POLICY_LIST_H
#define POLICY_LIST_H

#include "policy/host.h"

struct link {
    uint32_t older, newer;
};

struct list {
    struct link *link;
    uint32_t end; /* newer than the newest, and older than the oldest */
    uint32_t count;
};

/* Makes `count` empty lists that share the links of `nodes` nodes. */
static inline bool list_create(struct list *lists, uint32_t count, uint32_t nodes,
                               const struct upager_policy_host *host)
{
    struct link *link = ALLOC_ARRAY(host, (size_t)nodes + count, struct link);
    if (!link)
        return false;
    for (uint32_t i = 0; i < count; i++) {
        lists[i] = (struct list){.link = link, .end = nodes + i};
        link[nodes + i] = (struct link){nodes + i, nodes + i};
    }
    return true;
}

/* These three give list->end where there is no such node. */
static inline uint32_t list_oldest(const struct list *list)
{
    return list->link[list->end].newer;
}

static inline uint32_t list_newest(const struct list *list)
{
    return list->link[list->end].older;
}

static inline uint32_t list_newer(const struct list *list, uint32_t node)
{
    return list->link[node].newer;
}

/* Adds `node` just on the older side of `newer`. */
static inline void list_insert(struct list *list, uint32_t node, uint32_t newer)
{
    struct link *link = list->link;
    const uint32_t older = link[newer].older;
    link[node] = (struct link){older, newer};
    link[older].newer = node;
    link[newer].older = node;
    list->count++;
}

/* Adds `node` as the newest. */
static inline void list_push(struct list *list, uint32_t node)
{
    list_insert(list, node, list->end);
}

static inline void list_remove(struct list *list, uint32_t node)
{
    struct link *link = list->link;
    const struct link gone = link[node];
    link[gone.older].newer = gone.newer;
    link[gone.newer].older = gone.older;
    list->count--;
}

/* Removes the oldest node and returns it. */
static inline uint32_t list_pop(struct list *list)
{
    const uint32_t node = list_oldest(list);
    list_remove(list, node);
    return node;
}

/* Makes a member the newest. */
static inline void list_renew(struct list *list, uint32_t node)
{
    list_remove(list, node);
    list_push(list, node);
}

/* Writes the title and then the page of each node, oldest first. */
void list_describe(const struct list *list, const char *title, const uint64_t *page,
                   struct upager_text *text);

#endif
