/*
 * A policy plug-in: not recently used (NRU). Build it and try it:
 *
 *     cc -shared -fPIC -o nru.so nru_policy.c
 *     upager --sim --policy ./nru.so,lru --frames 3 trace.txt
 *
 * A use marks a page. The victim is the next unmarked page after the last victim, and when all are
 * marked, all marks are wiped. The host finds the hits and does the I/O; a policy only ranks
 * frames.
 */
#include <upager/policy.h>

enum {
    NOT_OURS,
    UNMARKED,
    MARKED
}; /* a frame that is free or pinned must never be the victim */

struct nru {
    uint32_t frames, next;
    unsigned char state[]; /* of each frame */
};

/* All memory comes from the host, here and now, already zeroed. Never call malloc() or printf(). */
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

/* The program freed or pinned the page. */
static void forget(void *state, uint32_t frame)
{
    ((struct nru *)state)->state[frame] = NOT_OURS;
}

/* Called on every miss. If `full`, we hold at least one frame, and must give one up. */
static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct nru *nru = state;
    (void)ref;
    for (uint32_t looked = 0; full; looked++) {
        for (uint32_t i = 0; looked == nru->frames && i < nru->frames; i++)
            nru->state[i] = nru->state[i] == MARKED ? UNMARKED : nru->state[i];
        const uint32_t frame = nru->next;
        nru->next = (frame + 1) % nru->frames;
        if (nru->state[frame] == UNMARKED) {
            forget(nru, frame);
            return frame;
        }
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
