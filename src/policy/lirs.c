/*
 * LIRS (Jiang and Zhang, 2002): judge a page by the gap between its last two uses.
 *
 * Pages with short gaps are LIR, and get nearly all the frames. The others are HIR, and pass
 * through a small queue, which gives the victims. So a loop longer than memory keeps a fixed part
 * resident.
 *
 * The stack lists pages by their last use, as far back as the least recent LIR page. An HIR page
 * that is used while it is in the stack has just shown a shorter gap than that page can, and the
 * two change roles. This holds after its eviction too, so a ghost keeps its place in the stack.
 * The paper lets ghosts pile up without end; here the oldest are dropped.
 */
#include "policy/builtin.h"
#include "policy/ghosts.h"

/* A ghost is tiny beside a page, and with too few of them LIRS forgets the long loops. */
#define GHOSTS_PER_FRAME 4
#define FEWEST_GHOSTS 4096

enum role {
    LIR,
    HIR_IN_STACK,
    HIR
};

struct lirs {
    struct list stack; /* of frames, and of ghosts as `frames` + slot */
    struct list queue; /* the resident HIR pages */
    struct ghosts ghosts;
    uint8_t *role;
    uint32_t frames;
    uint32_t lir_count, lir_size;
    uint32_t last_used;
    bool favoured; /* the missing page is to be LIR */
    const uint64_t *page;
};

static void *create(const struct upager_policy_host *host)
{
    const uint32_t frames = host->frames;
    const uint32_t ghosts = at_least(FEWEST_GHOSTS, GHOSTS_PER_FRAME * frames);
    struct lirs *lirs = ALLOC_ARRAY(host, 1, struct lirs);
    if (!lirs || !list_create(&lirs->stack, 1, frames + ghosts, host) ||
        !list_create(&lirs->queue, 1, frames, host) || !ghosts_create(&lirs->ghosts, ghosts, host))
        return NULL;
    lirs->frames = frames;
    lirs->lir_size = frames - (frames <= 2 ? 1 : at_least(2, frames / 100));
    lirs->page = host->page;
    lirs->role = ALLOC_ARRAY(host, frames, uint8_t);
    return lirs->role ? lirs : NULL;
}

static bool drop_ghost(struct lirs *lirs, uint32_t slot)
{
    if (slot == NO_GHOST)
        return false;
    list_remove(&lirs->stack, lirs->frames + slot);
    ghosts_drop(&lirs->ghosts, slot);
    return true;
}

/* Cuts the stack back to its least recent LIR page. */
static void prune(struct lirs *lirs)
{
    while (lirs->stack.count) {
        const uint32_t bottom = list_oldest(&lirs->stack);
        if (bottom >= lirs->frames) {
            drop_ghost(lirs, bottom - lirs->frames);
        } else if (lirs->role[bottom] == HIR_IN_STACK) {
            list_remove(&lirs->stack, bottom);
            lirs->role[bottom] = HIR;
        } else {
            return;
        }
    }
}

static void demote_least_recent(struct lirs *lirs)
{
    const uint32_t frame = list_pop(&lirs->stack);
    lirs->role[frame] = HIR;
    lirs->lir_count--;
    list_push(&lirs->queue, frame);
    prune(lirs);
}

/* Puts a frame that is in neither list on top of the stack, which must rest on a LIR page. */
static void place(struct lirs *lirs, uint32_t frame, bool as_lir)
{
    list_push(&lirs->stack, frame);
    if (as_lir || !lirs->lir_count) {
        lirs->role[frame] = LIR;
        if (++lirs->lir_count > lirs->lir_size)
            demote_least_recent(lirs);
    } else {
        lirs->role[frame] = HIR_IN_STACK;
        list_push(&lirs->queue, frame);
    }
}

static void forget(void *state, uint32_t frame)
{
    struct lirs *lirs = state;
    if (lirs->role[frame] != HIR)
        list_remove(&lirs->stack, frame);
    if (lirs->role[frame] != LIR) {
        list_remove(&lirs->queue, frame);
    } else {
        lirs->lir_count--;
        prune(lirs);
    }
}

static void hit(void *state, const struct upager_ref *ref)
{
    struct lirs *lirs = state;
    const uint32_t frame = ref->frame;
    if (frame == lirs->last_used) /* an immediate repeat is one use, not a short gap */
        return;
    lirs->last_used = frame;

    const bool in_stack = lirs->role[frame] != HIR;
    forget(lirs, frame);
    place(lirs, frame, in_stack);
}

static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct lirs *lirs = state;
    lirs->favoured |= drop_ghost(lirs, ghosts_find(&lirs->ghosts, ref->page));
    if (!full) { /* while frames are free, being first is enough */
        lirs->favoured |= lirs->lir_count < lirs->lir_size;
        return NO_FRAME;
    }
    if (!lirs->queue.count) /* the host has pinned or spared them all */
        demote_least_recent(lirs);

    const uint32_t victim = list_oldest(&lirs->queue);
    if (lirs->role[victim] == HIR_IN_STACK) {
        if (ghosts_full(&lirs->ghosts))
            drop_ghost(lirs, list_oldest(&lirs->ghosts.list[0]));
        list_insert(&lirs->stack, lirs->frames + ghosts_add(&lirs->ghosts, 0, lirs->page[victim]),
                    victim);
    }
    forget(lirs, victim);
    return victim;
}

static void load(void *state, const struct upager_ref *ref)
{
    struct lirs *lirs = state;
    if (ref->returning)
        drop_ghost(lirs, ghosts_find(&lirs->ghosts, ref->page));
    else
        lirs->last_used = ref->frame;
    place(lirs, ref->frame, lirs->favoured);
    lirs->favoured = false;
}

static void describe(const void *state, struct upager_text *text)
{
    const struct lirs *lirs = state;
    const struct list *stack = &lirs->stack;
    list_describe(&lirs->queue, "oldest first: HIR queue", lirs->page, text);
    text->print(text, ", stack [");
    for (uint32_t node = list_oldest(stack); node != stack->end && !text->full;
         node = list_newer(stack, node)) {
        const bool ghost = node >= lirs->frames;
        text->print(text, "%s%s", node == list_oldest(stack) ? "" : " ", ghost ? "ghost:" : "");
        text->page(text, ghost ? lirs->ghosts.map.page[node - lirs->frames] : lirs->page[node]);
    }
    text->print(text, "]");
}

static void describe_frame(const void *state, uint32_t frame, struct upager_text *text)
{
    const struct lirs *lirs = state;
    text->print(text, "%s", lirs->role[frame] == LIR ? "LIR" : "HIR");
}

static void explain(const void *state, struct upager_text *text)
{
    (void)state;
    text->print(text, "it was the oldest HIR page, one with no short gap between uses");
}

DEFINE_POLICY(lirs, .name = "lirs",
              .summary = "keeps the pages with the shortest gaps between uses",
              .describe = describe, .describe_frame = describe_frame, .explain = explain);
