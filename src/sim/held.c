/* Packs a trace into segments, finds its next uses, and unpacks it slice by slice. */
#include "sim/held.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define BYTES_PER_ENTRY 12 /* with some to spare for the tables */

/* The system would promise more than it has, and then kill us for using it. */
size_t most_entries(size_t entry_size)
{
    const uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    const uint64_t fitting = (memory < SIZE_MAX ? memory : SIZE_MAX) / entry_size;
    return (size_t)(fitting < HELD_SEGMENTS * HELD_SEGMENT ? fitting
                                                           : HELD_SEGMENTS * HELD_SEGMENT);
}

int refuse_long_trace(struct error *err)
{
    return error_set(err, ENOMEM,
                     "the trace does not fit in memory; it can stream through any policy but opt, "
                     "if only the totals of a few runs are asked for");
}

int held_init(struct held *held, struct error *err)
{
    *held = (struct held){.only_references = true, .arena.huge_pages = true};
    held->segment = arena_alloc(&held->arena, HELD_SEGMENTS, sizeof *held->segment);
    return held->segment ? numbering_init(&held->numbering, UINT32_MAX, err)
                         : refuse_long_trace(err);
}

int held_from_refs(struct held *held, const struct refs *refs, struct error *err)
{
    int status = held_init(held, err);
    while (!status && held->count < refs->count) {
        const size_t at = held->count;
        const size_t count = refs->count - at < HELD_SLICE ? refs->count - at : HELD_SLICE;
        uint64_t names[HELD_SLICE];
        status = numbering_rename(&held->numbering, refs->pages + at, names, count, err);
        if (!status)
            status = held_append(held, names, refs->ops + at, count, err);
    }
    return status;
}

void held_free(struct held *held)
{
    numbering_free(&held->numbering);
    arena_free(&held->arena);
}

static bool open_segment(struct held *held)
{
    if (held->count >= most_entries(BYTES_PER_ENTRY))
        return false;
    struct segment *segment = &held->segment[held->count / HELD_SEGMENT];
    segment->names = arena_alloc(&held->arena, HELD_SEGMENT, sizeof *segment->names);
    segment->ops = arena_alloc(&held->arena, HELD_SEGMENT, sizeof *segment->ops);
    return segment->names && segment->ops;
}

int held_append(struct held *held, const uint64_t *names, const uint8_t *ops, size_t count,
                struct error *err)
{
    while (count) {
        const size_t offset = held->count % HELD_SEGMENT;
        if (offset == 0 && !open_segment(held))
            return refuse_long_trace(err);
        const struct segment segment = held->segment[held->count / HELD_SEGMENT];
        const size_t taken = count < HELD_SEGMENT - offset ? count : HELD_SEGMENT - offset;

        unsigned all_ops = 0;
        for (size_t i = 0; i < taken; i++) {
            segment.names[offset + i] = (uint32_t)names[i];
            all_ops |= ops[i];
        }
        memcpy(segment.ops + offset, ops, taken);
        held->only_references &= all_ops <= OP_WRITE;
        held->count += taken;
        names += taken;
        ops += taken;
        count -= taken;
    }
    return 0;
}

int held_find_next_uses(struct held *held, struct error *err)
{
    uint32_t *met = arena_alloc(&held->arena, held->numbering.count, sizeof *met);
    if (!met)
        return refuse_long_trace(err);

    /* Backwards. A page's content has no use beyond its OP_FREE, or beyond an OP_RESET. */
    uint32_t reset = UINT32_MAX;
    for (size_t end = held->count; end > 0;) {
        const size_t start = (end - 1) / HELD_SEGMENT * HELD_SEGMENT;
        struct segment *segment = &held->segment[start / HELD_SEGMENT];
        segment->next_use = arena_alloc(&held->arena, end - start, sizeof *segment->next_use);
        if (!segment->next_use)
            return refuse_long_trace(err);

        for (size_t i = end - start; i-- > 0;) {
            uint32_t *use = &met[segment->names[i]];
            segment->next_use[i] = *use < reset ? *use : 0;
            if (segment->ops[i] <= OP_WRITE)
                *use = (uint32_t)(start + i + 1);
            else if (segment->ops[i] == OP_FREE)
                *use = 0;
            else if (segment->ops[i] == OP_RESET)
                reset = (uint32_t)(start + i + 1);
        }
        end = start;
    }
    return 0;
}

const uint8_t *held_ops(const struct held *held, size_t at)
{
    return held->segment[at / HELD_SEGMENT].ops + at % HELD_SEGMENT;
}

void held_names(const struct held *held, size_t at, uint64_t *names)
{
    const uint32_t *packed = held->segment[at / HELD_SEGMENT].names + at % HELD_SEGMENT;
    for (size_t i = 0, count = held_slice_size(held, at); i < count; i++)
        names[i] = packed[i];
}

void held_next_uses(const struct held *held, size_t at, uint64_t *next_use)
{
    const uint32_t *packed = held->segment[at / HELD_SEGMENT].next_use + at % HELD_SEGMENT;
    for (size_t i = 0, count = held_slice_size(held, at); i < count; i++)
        next_use[i] = (uint64_t)packed[i] - 1; /* 0 turns into UPAGER_NEVER */
}
