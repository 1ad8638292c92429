/* A pager with one region, and pages whose whole content follows from a stamp. */
#ifndef PAGER_PAGED_H
#define PAGER_PAGED_H

#include "support/live_policies.h"
#include "support/support.h"
#include "upager/upager.h"

#include <unistd.h>

#define PAGE ((size_t)getpagesize())

/* Check writes a line to a file for each assertion that passes, which is too slow for a loop. */
#define require(condition) ((condition) ? (void)0 : ck_abort_msg("failed: %s", #condition))

struct paged {
    struct upager *pager;
    uint8_t *bytes;
    size_t pages;
};

/* Sets config.size. */
struct paged paged_open(struct upager_config config, size_t pages);
/* Tests the pager's invariants first. */
void paged_close(const struct paged *paged);

void paged_write(const struct paged *paged, size_t page, uint64_t stamp);
/* A stamp of 0 stands for zeros. */
bool paged_holds(const struct paged *paged, size_t page, uint64_t stamp);
/* Page i gets `base` + i. */
void paged_write_all(const struct paged *paged, uint64_t base);
bool paged_holds_all(const struct paged *paged, uint64_t base);

struct upager_stats paged_stats(const struct paged *paged);
void paged_flush(const struct paged *paged);

/* Its path under /proc. The process must have only one. */
const char *swap_file_path(void);

#endif
