/*
 * OPT (Belady, 1966): evict the page whose next use is furthest ahead.
 *
 * No policy can miss less, but it takes knowing the future, so it serves as a yardstick. Among
 * pages that are never used again, the one loaded first goes.
 */
#include "policy/builtin.h"
#include "policy/heap.h"

#include <inttypes.h>

struct opt {
    struct heap heap;
    uint64_t loads;
    uint64_t victim_next_use;
    bool top_is_victim;
};

/* The heap has the lowest rank on top, so a later use must rank lower. Flipping twice undoes it. */
static uint64_t flipped(uint64_t next_use)
{
    return UPAGER_NEVER - next_use;
}

static void *create(const struct upager_policy_host *host)
{
    struct opt *opt = ALLOC_ARRAY(host, 1, struct opt);
    return opt && heap_create(&opt->heap, host) ? opt : NULL;
}

static void hit(void *state, const struct upager_ref *ref)
{
    struct opt *opt = state;
    const uint64_t loaded = heap_rank(&opt->heap, ref->frame).tie;
    heap_rerank(&opt->heap, ref->frame, (struct rank){flipped(ref->next_use), loaded});
}

/*
 * The victim's frame stays on top, since the page that takes it often belongs near there. OPT runs
 * without a guard, so load() is sure to come next.
 */
static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct opt *opt = state;
    (void)ref;
    if (!full)
        return NO_FRAME;
    const struct heap_node top = opt->heap.node[0];
    opt->victim_next_use = flipped(top.rank.first);
    opt->top_is_victim = true;
    return top.frame;
}

static void load(void *state, const struct upager_ref *ref)
{
    struct opt *opt = state;
    const struct rank rank = {flipped(ref->next_use), opt->loads++};
    if (opt->top_is_victim)
        heap_rerank(&opt->heap, ref->frame, rank);
    else
        heap_push(&opt->heap, ref->frame, rank);
    opt->top_is_victim = false;
}

static void forget(void *state, uint32_t frame)
{
    struct opt *opt = state;
    heap_remove(&opt->heap, frame);
}

/* People count references from 1. */
static void describe_frame(const void *state, uint32_t frame, struct upager_text *text)
{
    const struct opt *opt = state;
    const uint64_t next_use = flipped(heap_rank(&opt->heap, frame).first);
    if (next_use == UPAGER_NEVER)
        text->print(text, "next=never");
    else
        text->print(text, "next=%" PRIu64, next_use + 1);
}

static void explain(const void *state, struct upager_text *text)
{
    const struct opt *opt = state;
    if (opt->victim_next_use == UPAGER_NEVER)
        text->print(text, "it is never used again");
    else
        text->print(text, "its next use, at step %" PRIu64 ", is the furthest ahead",
                    opt->victim_next_use + 1);
}

DEFINE_POLICY(opt, .name = "opt", .summary = "evicts the page whose next use is furthest ahead",
              .flags = UPAGER_POLICY_NEEDS_FUTURE, .describe_frame = describe_frame,
              .explain = explain);
