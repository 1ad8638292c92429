/* A whole trace in memory: loading it, and what can be known only from all of it. */
#include "sim/numbering.h"
#include "sim/sim.h"

#include <errno.h>
#include <stdlib.h>

static int no_memory(struct error *err)
{
    return error_system(err, ENOMEM, "cannot hold the trace in memory");
}

int refs_load(struct trace *trace, struct refs *refs, struct error *err)
{
    *refs = (struct refs){.guarded = trace_info(trace)->guarded};
    for (size_t room = 0;;) {
        if (room - refs->count < 4096) {
            room = room ? room * 2 : 65536;
            uint64_t *pages = realloc(refs->pages, room * sizeof *pages);
            if (pages)
                refs->pages = pages;
            uint8_t *ops = realloc(refs->ops, room);
            if (ops)
                refs->ops = ops;
            if (!pages || !ops) {
                refs_free(refs);
                return no_memory(err);
            }
        }
        const int64_t got = trace_read(trace, refs->pages + refs->count, refs->ops + refs->count,
                                       room - refs->count, err);
        if (got < 0)
            refs_free(refs);
        if (got <= 0)
            return (int)got;
        refs->count += (size_t)got;
    }
}

static int number(const struct refs *refs, uint64_t *names, uint64_t *distinct, struct error *err)
{
    struct numbering numbering;
    int status = numbering_init(&numbering, (uint32_t)refs->count, err);
    if (!status)
        status = numbering_rename(&numbering, refs->pages, names, refs->count, err);
    *distinct = numbering.count;
    numbering_free(&numbering);
    return status;
}

int refs_find_next_uses(struct refs *refs, struct error *err)
{
    if (refs->next_use)
        return 0;
    uint64_t distinct;
    uint64_t *next = malloc((refs->count + 1) * sizeof *next);
    uint64_t *seen = calloc(refs->count + 1, sizeof *seen);
    int status = next && seen ? number(refs, next, &distinct, err) : no_memory(err);
    uint64_t reset = UPAGER_NEVER;
    for (size_t i = refs->count; !status && i-- > 0;) {
        uint64_t *use = &seen[next[i]];
        next[i] = *use - 1 < reset ? *use - 1 : UPAGER_NEVER;
        if (refs->ops[i] <= OP_WRITE)
            *use = i + 1;
        else if (refs->ops[i] == OP_FREE)
            *use = 0;
        else if (refs->ops[i] == OP_RESET)
            reset = i;
    }
    free(seen);
    if (status)
        free(next);
    else
        refs->next_use = next;
    return status;
}

int refs_footprint(const struct refs *refs, uint64_t *distinct_pages, struct error *err)
{
    uint64_t *names = malloc((refs->count + 1) * sizeof *names);
    const int status = names ? number(refs, names, distinct_pages, err) : no_memory(err);
    free(names);
    return status;
}

void refs_free(struct refs *refs)
{
    free(refs->pages);
    free(refs->ops);
    free(refs->next_use);
    *refs = (struct refs){0};
}
