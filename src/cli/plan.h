/* What --sim and --live are to do, from the options and the trace's header. */
#ifndef CLI_PLAN_H
#define CLI_PLAN_H

#include "cli/options.h"

struct plan {
    struct policy_spec *policies;
    size_t policy_count;
    uint32_t *frames;
    size_t frame_count;
};

/* What can be refused before the trace is opened, which may wait for a pipe or the keyboard. */
int plan_begin(struct plan *plan, const struct options *options, struct error *err);

/*
 * Fills in the report's kind, rules and runs, which the caller frees. Its trace must be set, and
 * its refs if plan_needs_footprint().
 */
int plan_finish(struct plan *plan, const struct options *options, struct report *report,
                struct error *err);
void plan_free(struct plan *plan);

bool plan_needs_footprint(const struct options *options);

#endif
