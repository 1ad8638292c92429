/* A whole trace in memory: loading it, and what can be known only from all of it. */
#include "sim/named.h"
#include "sim/numbering.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define FIRST_ROOM ((size_t)1 << 16)
#define BYTES_PER_ENTRY 25 /* its page, op, name and next use */
#define SLICE 4096

static int no_memory(struct error *err)
{
    return error_set(err, ENOMEM,
                     "the trace does not fit in memory; it can stream through any policy but opt, "
                     "if only the totals are asked for");
}

/* As realloc(). Huge pages save most of the time that a big array spends in page faults. */
static void *resize_array(void *array, size_t size)
{
    char *resized = realloc(array, size);
    if (resized && size >= (size_t)4 << 20) {
        const size_t offset = (uintptr_t)resized % (size_t)sysconf(_SC_PAGESIZE);
        madvise(resized - offset, size + offset + 1, MADV_HUGEPAGE);
    }
    return resized;
}

/* The system would promise more than it has, and then kill us for using it. */
static size_t most_entries(void)
{
    const uint64_t memory = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    return (size_t)((memory < SIZE_MAX ? memory : SIZE_MAX) / BYTES_PER_ENTRY);
}

static bool make_room(struct refs *refs, size_t *room)
{
    const size_t most = most_entries();
    const size_t wanted = *room ? *room * 4 : FIRST_ROOM;
    if (*room >= most)
        return false;
    *room = wanted < most ? wanted : most;

    uint64_t *pages = resize_array(refs->pages, *room * sizeof *pages);
    if (!pages)
        return false;
    refs->pages = pages;
    uint8_t *ops = resize_array(refs->ops, *room);
    if (ops)
        refs->ops = ops;
    return ops != NULL;
}

int refs_load(struct trace *trace, struct refs *refs, struct error *err)
{
    *refs = (struct refs){.guarded = trace_info(trace)->guarded};
    for (size_t room = 0;;) {
        const int64_t got = refs->count < room || make_room(refs, &room)
                                ? trace_read(trace, refs->pages + refs->count,
                                             refs->ops + refs->count, room - refs->count, err)
                                : no_memory(err);
        if (got < 0)
            refs_free(refs);
        if (got <= 0)
            return (int)got;
        refs->count += (size_t)got;
    }
}

void refs_free(struct refs *refs)
{
    free(refs->pages);
    free(refs->ops);
    free(refs->next_use);
    *refs = (struct refs){0};
}

static int start_numbering(const struct refs *refs, struct numbering *numbering, struct error *err)
{
    return numbering_init(numbering, refs->count < UINT32_MAX ? (uint32_t)refs->count : UINT32_MAX,
                          err);
}

static int end_numbering(struct numbering *numbering, int status, struct error *err)
{
    numbering_free(numbering);
    return !status && numbering->count == UINT32_MAX ? no_memory(err) : status;
}

int refs_footprint(const struct refs *refs, uint64_t *distinct_pages, struct error *err)
{
    struct numbering numbering;
    int status = start_numbering(refs, &numbering, err);

    for (size_t at = 0; !status && at < refs->count;) {
        uint64_t loaded[SLICE]; /* the other ops bring no page in */
        size_t count = 0;
        for (; at < refs->count && count < SLICE; at++) {
            loaded[count] = refs->pages[at];
            count += refs->ops[at] <= OP_PREFETCH_DIRTY;
        }
        status = numbering_rename(&numbering, loaded, loaded, count, err);
    }
    *distinct_pages = numbering.count;
    return end_numbering(&numbering, status, err);
}

int named_create(const struct refs *refs, struct named *named, struct error *err)
{
    *named = (struct named){.arena.huge_pages = true};
    named->names = arena_alloc(&named->arena, refs->count, sizeof *named->names);
    if (!named->names)
        return no_memory(err);

    struct numbering numbering;
    int status = start_numbering(refs, &numbering, err);
    if (!status)
        status = numbering_rename(&numbering, refs->pages, named->names, refs->count, err);
    named->distinct = numbering.count;
    return end_numbering(&numbering, status, err);
}

void named_free(struct named *named)
{
    arena_free(&named->arena);
}

int named_find_next_uses(struct named *named, struct refs *refs, struct error *err)
{
    if (refs->next_use)
        return 0;
    /* Position + 1, so that the 0 of a page not yet met turns into UPAGER_NEVER. */
    uint64_t *met = arena_alloc(&named->arena, named->distinct, sizeof *met);
    uint64_t *next_use = met ? resize_array(NULL, (refs->count + 1) * sizeof *next_use) : NULL;
    if (!next_use)
        return no_memory(err);

    /* Backwards. A page's content has no use beyond its OP_FREE, or beyond an OP_RESET. */
    uint64_t reset = UPAGER_NEVER;
    for (size_t i = refs->count; i-- > 0;) {
        uint64_t *use = &met[named->names[i]];
        next_use[i] = *use - 1 < reset ? *use - 1 : UPAGER_NEVER;
        if (refs->ops[i] <= OP_WRITE)
            *use = i + 1;
        else if (refs->ops[i] == OP_FREE)
            *use = 0;
        else if (refs->ops[i] == OP_RESET)
            reset = i;
    }
    refs->next_use = next_use;
    return 0;
}

int refs_find_next_uses(struct refs *refs, struct error *err)
{
    if (refs->next_use)
        return 0;
    struct named named;
    int status = named_create(refs, &named, err);
    if (!status)
        status = named_find_next_uses(&named, refs, err);
    named_free(&named);
    return status;
}
