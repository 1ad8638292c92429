/* One run, with every event shown to an observer. */
#include "sim/run.h"

int sim_replay(struct refs *refs, struct run *run, const struct observer *observer,
               struct error *err)
{
    const double start = seconds_now();
    const bool future = run_needs_future(run);
    struct frame_table *table;

    int status = future ? refs_find_next_uses(refs, err) : 0;
    if (!status)
        status = frame_table_create(&run->policy, run->frames, refs->guarded, &table, err);
    if (status)
        return status;

    for (size_t i = 0; i < refs->count && !status; i++) {
        struct event event;
        const uint64_t next_use = future ? refs->next_use[i] : UPAGER_NEVER;
        status = frame_table_apply(table, refs->ops[i], refs->pages[i], next_use, &event, err);
        if (!status && observer)
            status = observer->see(observer->context, &event, table, err);
    }
    run->counts = *frame_table_counts(table);
    run->seconds = seconds_now() - start;
    frame_table_destroy(table);
    return status;
}
