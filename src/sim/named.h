/* A trace in memory with its pages renamed to 0, 1, 2... */
#ifndef SIM_NAMED_H
#define SIM_NAMED_H

#include "core/arena.h"
#include "sim/sim.h"

struct named {
    uint64_t *names; /* of each entry's page */
    uint32_t distinct;
    struct arena arena;
};

/* Needs named_free() even if it fails. */
int named_create(const struct refs *refs, struct named *named, struct error *err);
void named_free(struct named *named);

/* As refs_find_next_uses(), for a caller that has the names already. */
int named_find_next_uses(struct named *named, struct refs *refs, struct error *err);

#endif
