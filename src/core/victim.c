/* Finds a frame for a missing page, minding the guard, the pins and a plug-in's mistakes. */
#include "core/step.h"

#include <errno.h>

uint32_t table_take_free_frame(struct frame_table *table)
{
    uint32_t frame = table->high_water;
    if (table->resident < table->high_water) {
        frame = bitset_next(&table->freed, 0);
        bitset_remove(&table->freed, frame);
    } else {
        table->high_water++;
    }
    table->resident++;
    table->status[frame] = FRAME_RANKED;
    return frame;
}

void table_hand_back(struct frame_table *table, uint32_t frame, uint64_t next_use)
{
    const struct upager_ref ref = {
        .page = table->map.page[frame],
        .next_use = next_use,
        .frame = frame,
        .dirty = table->dirty[frame],
        .returning = true,
    };
    table->status[frame] = FRAME_RANKED;
    table->policy.load(table->state, &ref);
}

/* A frame that was loaded again since has a newer place in the ring, and this one is stale. */
static bool holds_place(const struct guard *guard, uint32_t index)
{
    return guard->place[guard->ring[index]] == index + 1;
}

void table_guard_load(struct frame_table *table, uint32_t frame)
{
    struct guard *guard = &table->guard;
    const uint32_t index = guard->oldest;
    const uint32_t leaving = guard->ring[index];

    if (holds_place(guard, index)) {
        guard->place[leaving] = 0;
        if (table->status[leaving] == FRAME_SPARED) {
            table->spared--;
            table_hand_back(table, leaving, UPAGER_NEVER);
        }
    }
    guard->ring[index] = frame;
    guard->place[frame] = (uint16_t)(index + 1);
    guard->oldest = index + 1 < guard->size ? index + 1 : 0;
}

/* For when every frame is spared or pinned. Not all can be pinned. */
static uint32_t take_oldest_spared(struct frame_table *table)
{
    const struct guard *guard = &table->guard;
    uint32_t index = guard->oldest;
    while (!holds_place(guard, index) || table->status[guard->ring[index]] != FRAME_SPARED)
        index = (index + 1) % guard->size;

    table->spared--;
    table->status[guard->ring[index]] = FRAME_RANKED;
    return guard->ring[index];
}

static int refuse_victim(const struct frame_table *table, uint32_t frame, struct error *err)
{
    const char *label = table->spec.label;
    const char *name = table->policy.name;
    if (frame == NO_FRAME)
        return error_set(err, EINVAL,
                         "%s: policy '%s' named an invalid victim: none, though no frame is free; "
                         "when `full` is true, evict() must return a frame",
                         label, name);
    if (frame >= table->frames)
        return error_set(
            err, EINVAL,
            "%s: policy '%s' named an invalid victim: frame %u; frames run from 0 to %u", label,
            name, frame, table->frames - 1);
    return error_set(
        err, EINVAL,
        "%s: policy '%s' named an invalid victim: frame %u, which it does not hold; a "
        "frame is the policy's from load() until evict() returns it or remove() names it",
        label, name, frame);
}

int table_choose_victim(struct frame_table *table, const struct upager_ref *ref, uint32_t *victim,
                        struct error *err)
{
    const bool full = table->resident == table->frames;
    for (;;) {
        /* A policy that holds nothing still hears of the miss, but owes no victim. */
        const bool owed = full && table->resident > table->spared + table->pinned;
        const uint32_t frame = table->policy.evict(table->state, ref, owed);

        if (frame == NO_FRAME && !owed) {
            table->overruled = full;
            *victim = full ? take_oldest_spared(table) : NO_FRAME;
            return 0;
        }
        if (frame >= table->frames || table->status[frame] != FRAME_RANKED)
            return refuse_victim(table, frame, err);
        if (!table->guard.size || !table->guard.place[frame]) {
            table->overruled = false;
            *victim = frame;
            return 0;
        }
        table->status[frame] = FRAME_SPARED;
        table->spared++;
    }
}
