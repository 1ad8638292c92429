/* The pagers that the benchmark compares. Each returns a region of zeros, or ends the process. */
#ifndef BENCH_CONTENDER_H
#define BENCH_CONTENDER_H

#include <stddef.h>
#include <stdint.h>

enum {
    PAGE_BYTES = 4096,
    REGION_PAGES = 16384, /* 64 MiB */
    FRAMES = 4096,        /* 16 MiB */
};

#define REGION_BYTES ((size_t)REGION_PAGES * PAGE_BYTES)

void *textbook_region(void);
/* `library` is the path of libumap.so. */
void *umap_region(const char *library);

/* An empty, nameless file of the region's size, where upager would put its own. */
int backing_file(void);
_Noreturn void fail(const char *what, const char *why);

#endif
