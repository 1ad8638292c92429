#include "pager/pool.h"

#include "base/zeroed.h"

#include <errno.h>
#include <sys/mman.h>

int pool_init(struct pool *pool, uint32_t capacity, size_t page_size)
{
    *pool = (struct pool){
        .buffers = zeroed_alloc(capacity * page_size),
        .free = zeroed_alloc(capacity * sizeof *pool->free),
        .capacity = capacity,
        .page_size = page_size,
    };
    if (!pool->buffers || !pool->free)
        return -ENOMEM;
    /* A huge page would hold 512 frames that nobody counted. */
    madvise(pool->buffers, capacity * page_size, MADV_NOHUGEPAGE);
    return 0;
}

void pool_free(struct pool *pool)
{
    zeroed_free(pool->buffers, pool->capacity * pool->page_size);
    zeroed_free(pool->free, pool->capacity * sizeof *pool->free);
}

uint32_t pool_take(struct pool *pool)
{
    if (pool->free_count == 0)
        return pool->high_water++;
    if (pool->cold == pool->free_count)
        pool->cold--;
    return pool->free[--pool->free_count];
}

void pool_give_back(struct pool *pool, const struct uffd *uffd, uint32_t buffer)
{
    enum {
        AT_ONCE = 16
    };
    pool->free[pool->free_count++] = buffer;
    if (pool->free_count - pool->cold <= POOL_SPARES)
        return;

    struct iovec ranges[AT_ONCE];
    for (size_t i = 0; i < AT_ONCE; i++)
        ranges[i] = (struct iovec){pool_bytes(pool, pool->free[pool->cold++]), pool->page_size};
    uffd_drop(uffd, ranges, AT_ONCE); /* a failure wastes memory, but loses nothing */
}
