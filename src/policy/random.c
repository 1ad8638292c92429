/*
 * Random: evict any page.
 *
 * It learns nothing, so it is the baseline that a policy must beat; yet no pattern defeats it, as a
 * loop defeats LRU. The same seed gives the same choices.
 */
#include "policy/bitset.h"
#include "policy/builtin.h"

struct lottery {
    struct bitset held;
    uint64_t sequence;
    uint32_t frames;
};

static const struct upager_policy_param params[] = {
    {.key = "seed",
     .help = "chooses the sequence of victims",
     .max = UINT32_MAX,
     .preset = 1,
     .whole = true},
    {0},
};

/* A frame, by SplitMix64 (Steele, Lea and Flood, 2014). */
static uint32_t draw(struct lottery *self)
{
    uint64_t bits = self->sequence += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return (uint32_t)((bits >> 32) * self->frames >> 32);
}

static void *create(const struct upager_policy_host *host)
{
    struct lottery *self = ALLOC_ARRAY(host, 1, struct lottery);
    if (!self || !bitset_create(&self->held, host->frames, host))
        return NULL;
    self->sequence = (uint64_t)host->param[0];
    self->frames = host->frames;
    return self;
}

static void hit(void *state, const struct upager_ref *ref)
{
    (void)state;
    (void)ref;
}

static void load(void *state, const struct upager_ref *ref)
{
    struct lottery *self = state;
    bitset_add(&self->held, ref->frame);
}

static void forget(void *state, uint32_t frame)
{
    struct lottery *self = state;
    bitset_remove(&self->held, frame);
}

static uint32_t evict(void *state, const struct upager_ref *ref, bool full)
{
    struct lottery *self = state;
    (void)ref;
    if (!full)
        return NO_FRAME;
    /* If the frame drawn is pinned, the next one goes. */
    const uint32_t victim = bitset_next_of_many(&self->held, draw(self));
    forget(self, victim);
    return victim;
}

static void explain(const void *state, struct upager_text *text)
{
    (void)state;
    text->print(text, "its frame was drawn at random");
}

DEFINE_POLICY(random, .name = "random", .summary = "evicts a page drawn at random",
              .flags = UPAGER_POLICY_IGNORES_HITS, .params = params, .explain = explain);
