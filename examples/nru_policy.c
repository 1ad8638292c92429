/*
 * A policy plug-in: not recently used (NRU). A use marks a frame. The victim is the next unmarked
 * frame after the last victim, and when all are marked, all marks are wiped.
 *
 *     cc -shared -fPIC -o nru.so nru_policy.c
 *     upager --sim --policy ./nru.so,lru --frames 3 trace.txt
 */
#include <upager/policy.h>

#define NOT_OURS 0 /* free or pinned, so it must never be the victim */
#define UNMARKED 1
#define MARKED 2

struct nru {
    uint32_t frames, next;
    unsigned char state[]; /* of each frame */
};

/* All memory comes from the host, here and now, already zeroed. Use no malloc() and no globals. */
static void *create(const struct upager_policy_host *host)
{
    struct nru *nru = host->alloc(host, 1, sizeof *nru + host->frames);
    if (nru)
        nru->frames = host->frames;
    return nru;
}

/* Serves for a hit and for a load alike. */
static void mark(void *state, const struct upager_ref *ref)
{
    ((struct nru *)state)->state[ref->frame] = MARKED;
}

static void forget(void *state, uint32_t frame)
{
    ((struct nru *)state)->state[frame] = NOT_OURS;
}

/* Called on every miss. If `full`, we hold at least one frame, and must give one up. */
static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct nru *nru = state;
    (void)ref;
    while (full) {
        for (uint32_t looked = 0; looked < nru->frames; looked++) {
            const uint32_t frame = nru->next;
            nru->next = (frame + 1) % nru->frames;
            if (nru->state[frame] == UNMARKED) {
                forget(nru, frame);
                return frame;
            }
        }
        for (uint32_t frame = 0; frame < nru->frames; frame++)
            if (nru->state[frame] == MARKED)
                nru->state[frame] = UNMARKED;
    }
    return UPAGER_NO_FRAME; /* take a free frame */
}

/* Optional: the reason that --steps prints. */
static void explain(const void *state, struct upager_text *text)
{
    (void)state;
    text->print(text, "it was not used since the marks were last wiped");
}

const struct upager_policy upager_plugin = {
    .abi = UPAGER_POLICY_ABI,
    .size = sizeof upager_plugin,
    .name = "nru",
    .summary = "evicts a page that was not recently used",
    .create = create,
    .hit = mark,
    .evict = evict,
    .load = mark,
    .remove = forget,
    .explain = explain,
};
