/*
 * Exact replay, for a single thread that knows each of its references: it announces one, makes it,
 * and concludes it. Misses and first writes reach the frame table only as faults from the kernel.
 * A reference that did not fault is a hit, provided that the table agrees.
 */
#ifndef PAGER_EXACT_H
#define PAGER_EXACT_H

#include "pager/pager.h"

/* `page` is what the policy calls the page at `address`; any 64-bit id will do. */
void exact_announce(struct upager *pager, const void *address, uint64_t page, enum op op,
                    uint64_t next_use);
/* Also carries out a record's other ops, for which the thread has nothing to do. */
const struct event *exact_conclude(struct upager *pager);

const struct frame_table *exact_table(const struct upager *pager);
const struct upager_stats *exact_stats(const struct upager *pager);

struct fault;
void exact_serve(struct upager *pager, const struct fault *fault);

#endif
