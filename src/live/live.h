/* Replays a trace through real memory, with real loads and stores. */
#ifndef LIVE_LIVE_H
#define LIVE_LIVE_H

#include "sim/sim.h"
#include "upager/upager.h"

struct live_options {
    const char *swap_dir; /* NULL for the default */
    enum upager_io io;
    bool direct;
    const char *record_path; /* NULL for none */
    /* Kept current after each reference, for an observer to show. Never NULL. */
    struct upager_stats *stats;
};

/* Like sim_replay(), with the same events. Fails on a wrong byte or a fault out of place. */
int live_replay(struct refs *refs, struct run *run, const struct observer *observer,
                const struct live_options *options, struct error *err);

/* 0 if this user can page real memory; otherwise the cause and the remedy. */
int live_available(struct error *err);

#endif
