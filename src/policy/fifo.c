/*
 * FIFO: evict the page that was loaded first.
 *
 * Hits change nothing, so a page in constant use goes as soon as one that was used once. More
 * frames can even mean more misses, which is Belady's anomaly.
 */
#include "policy/builtin.h"
#include "policy/queue.h"

static void hit(void *state, const struct upager_ref *ref)
{
    (void)state;
    (void)ref;
}

static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct queue *queue = state;
    (void)ref;
    return full ? list_pop(&queue->list) : NO_FRAME;
}

static void explain(const void *state, struct upager_text *text)
{
    (void)state;
    text->print(text, "it was loaded first");
}

DEFINE_POLICY(fifo, .name = "fifo", .summary = "evicts the page that was loaded first",
              .flags = UPAGER_POLICY_IGNORES_HITS, .describe = describe_by_load,
              .explain = explain);
