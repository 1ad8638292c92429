/*
 * SIEVE (Zhang et al., 2024): Clock in which the survivors stay where they are.
 *
 * Pages are listed in the order of loading, and a hit marks a page as visited. The hand moves from
 * old to new, clearing marks, and evicts the first page without one. Unlike in Clock, the new page
 * does not take the victim's place but joins at the new end, where the hand soon meets it.
 */
#include "policy/builtin.h"
#include "policy/list.h"

struct sieve {
    struct list list;
    bool *visited;
    uint32_t hand;    /* list.end: start again at the oldest */
    uint32_t cleared; /* in the last search */
    const uint64_t *page;
};

static void *create(const struct upager_policy_host *host)
{
    struct sieve *sieve = ALLOC_ARRAY(host, 1, struct sieve);
    if (!sieve || !list_create(&sieve->list, 1, host->frames, host))
        return NULL;
    sieve->hand = sieve->list.end;
    sieve->page = host->page;
    sieve->visited = ALLOC_ARRAY(host, host->frames, bool);
    return sieve->visited ? sieve : NULL;
}

static void hit(void *state, const struct upager_ref *ref)
{
    struct sieve *sieve = state;
    sieve->visited[ref->frame] = true;
}

static void load(void *state, const struct upager_ref *ref)
{
    struct sieve *sieve = state;
    sieve->visited[ref->frame] = false;
    list_push(&sieve->list, ref->frame);
}

static void forget(void *state, uint32_t frame)
{
    struct sieve *sieve = state;
    if (sieve->hand == frame)
        sieve->hand = list_newer(&sieve->list, frame);
    list_remove(&sieve->list, frame);
}

static uint32_t under_hand(const struct sieve *sieve)
{
    return sieve->hand == sieve->list.end ? list_oldest(&sieve->list) : sieve->hand;
}

static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct sieve *sieve = state;
    (void)ref;
    if (!full)
        return NO_FRAME;
    for (sieve->cleared = 0;; sieve->cleared++) {
        const uint32_t frame = under_hand(sieve);
        sieve->hand = list_newer(&sieve->list, frame);
        if (!sieve->visited[frame]) {
            list_remove(&sieve->list, frame);
            return frame;
        }
        sieve->visited[frame] = false;
    }
}

static void describe(const void *state, struct upager_text *text)
{
    const struct sieve *sieve = state;
    if (sieve->list.count) {
        text->print(text, "hand at page ");
        text->page(text, sieve->page[under_hand(sieve)]);
        text->print(text, ", ");
    }
    list_describe(&sieve->list, "oldest first", sieve->page, text);
}

static void describe_frame(const void *state, uint32_t frame, struct upager_text *text)
{
    const struct sieve *sieve = state;
    text->print(text, "V=%d", sieve->visited[frame]);
}

static void explain(const void *state, struct upager_text *text)
{
    const struct sieve *sieve = state;
    text->print(text, "it was the first unvisited page that the hand met");
    if (sieve->cleared)
        text->print(text, ", after clearing %u mark%s", sieve->cleared,
                    sieve->cleared == 1 ? "" : "s");
}

DEFINE_POLICY(sieve, .name = "sieve", .summary = "a hand sifts unvisited pages out of a FIFO",
              .describe = describe, .describe_frame = describe_frame, .explain = explain);
