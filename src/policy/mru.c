/*
 * MRU: evict the page that was used last.
 *
 * This suits a loop longer than memory, where the page just used is the one needed furthest ahead,
 * and little else.
 */
#include "policy/builtin.h"
#include "policy/queue.h"

static void hit(void *state, const struct upager_ref *ref)
{
    struct queue *queue = state;
    list_renew(&queue->list, ref->frame);
}

static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct queue *queue = state;
    (void)ref;
    if (!full)
        return NO_FRAME;
    const uint32_t victim = list_newest(&queue->list);
    list_remove(&queue->list, victim);
    return victim;
}

static void explain(const void *state, struct upager_text *text)
{
    (void)state;
    text->print(text, "it was the most recently used");
}

DEFINE_POLICY(mru, .name = "mru", .summary = "evicts the most recently used page",
              .describe = describe_by_use, .explain = explain);
