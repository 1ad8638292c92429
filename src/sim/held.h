/*
 * A whole trace in five bytes an entry, or nine with its next uses, for sweeps that cannot stream.
 * It grows by segments, so nothing is ever copied.
 */
#ifndef SIM_HELD_H
#define SIM_HELD_H

#include "sim/numbering.h"
#include "sim/sim.h"

#define HELD_SEGMENT ((size_t)1 << 21)
#define HELD_SEGMENTS 2047 /* so that a position fits in 32 bits */
#define HELD_SLICE ((size_t)4096)

struct segment {
    uint32_t *names;
    uint8_t *ops;
    uint32_t *next_use; /* + 1; 0 for never */
};

struct held {
    size_t count;
    struct segment *segment;
    struct numbering numbering; /* gives every page a number */
    bool only_references;
    struct arena arena;
};

/* Each needs held_free() even if it fails. */
int held_init(struct held *held, struct error *err);
int held_from_refs(struct held *held, const struct refs *refs, struct error *err);
void held_free(struct held *held);

/* Takes names from held->numbering. */
int held_append(struct held *held, const uint64_t *names, const uint8_t *ops, size_t count,
                struct error *err);

/* Once, after the last entry. */
int held_find_next_uses(struct held *held, struct error *err);

/* How many entries the slice has that starts at `at`, a multiple of HELD_SLICE. */
static inline size_t held_slice_size(const struct held *held, size_t at)
{
    return held->count - at < HELD_SLICE ? held->count - at : HELD_SLICE;
}

/* Such a slice, in the form that a frame table takes. */
const uint8_t *held_ops(const struct held *held, size_t at);
void held_names(const struct held *held, size_t at, uint64_t *names);
void held_next_uses(const struct held *held, size_t at, uint64_t *next_use);

/* The most entries of such a size that may be kept, and the error for a trace that has more. */
size_t most_entries(size_t entry_size);
int refuse_long_trace(struct error *err);

#endif
