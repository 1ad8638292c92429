/* Lends an arena to a policy. */
#include "core/host.h"

static void *alloc(const struct upager_policy_host *public, size_t count, size_t size)
{
    struct arena *arena = ((const struct builtin_host *)public)->arena;
    return arena ? arena_alloc(arena, count, size) : NULL;
}

struct upager_policy_host *arena_host_init(struct arena_host *host, uint32_t frames,
                                           struct table_tuning tuning)
{
    *host = (struct arena_host){
        .builtin.public = {.size = sizeof host->builtin.public, .frames = frames, .alloc = alloc},
        .builtin.arena = &host->arena,
        .builtin.direct = tuning.direct,
        .arena.huge_pages = tuning.huge_pages,
    };
    return &host->builtin.public;
}
