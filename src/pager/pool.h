/* Page buffers for parked pages. Only those in use, and a few spares, take real memory. */
#ifndef PAGER_POOL_H
#define PAGER_POOL_H

#include "pager/uffd.h"

#define POOL_SPARES 96

struct pool {
    uint8_t *buffers;
    uint32_t *free; /* a stack; the first `cold` entries have no memory behind them */
    uint32_t capacity, high_water, free_count, cold;
    size_t page_size;
};

static inline uint8_t *pool_bytes(const struct pool *pool, uint32_t buffer)
{
    return pool->buffers + buffer * pool->page_size;
}

int pool_init(struct pool *pool, uint32_t capacity, size_t page_size); /* fails with -ENOMEM */
void pool_free(struct pool *pool);

uint32_t pool_take(struct pool *pool);
void pool_give_back(struct pool *pool, const struct uffd *uffd, uint32_t buffer);

#endif
