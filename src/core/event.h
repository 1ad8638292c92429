/* What goes into the frame table, and what comes out. */
#ifndef CORE_EVENT_H
#define CORE_EVENT_H

#include <stdbool.h>
#include <stdint.h>

/* Only reads and writes are references. The rest come from live runs. Records store the values. */
enum op {
    OP_READ = 0,
    OP_WRITE = 1,
    OP_PREFETCH = 2,       /* load the page if it is absent; neither a hit nor a miss */
    OP_PREFETCH_DIRTY = 3, /* the same, and the page becomes dirty */
    OP_FREE = 4,           /* the program gave the page up: no write-back */
    OP_PIN = 5,            /* take a resident page out of the policy's reach; does not nest */
    OP_UNPIN = 6,
    OP_RESET = 7, /* exec: empty frames and a new policy, but the counts go on */
    OP_COUNT
};

struct event {
    uint64_t page;
    uint64_t victim; /* if evicted; it left `frame` */
    uint32_t frame;  /* UPAGER_NO_FRAME if the op found no resident page and loaded none */
    uint8_t op;
    bool hit; /* the page was resident */
    bool evicted;
    bool writeback; /* the victim was dirty */
};

struct counts {
    uint64_t hits, misses; /* their sum is the number of references */
    uint64_t evictions, writebacks;
    uint64_t prefetched;
};

#endif
