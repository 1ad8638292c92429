/* A scan flushes the hot pages out of LRU, but not out of SLRU or ARC. */
#include "demo/demo.h"
#include "demo/tell.h"

enum {
    FRAMES = 256,
    HOT = 100,
    HOT_PASSES = 4,
    SCANNED = 300,
    ROUNDS = 20
};
enum {
    HOT_STEPS = HOT * HOT_PASSES,
    ROUND = HOT_STEPS + SCANNED,
    LENGTH = ROUNDS * ROUND
};
enum {
    LRU,
    SLRU,
    ARC,
    TRIALS
};

static enum op reference(size_t step, uint64_t *page)
{
    const size_t at = step % ROUND;
    *page = at < HOT_STEPS ? at % HOT : HOT + step / ROUND * SCANNED + at - HOT_STEPS;
    return OP_READ;
}

static int count_hot_faults(void *context, const struct event *event,
                            const struct frame_table *table, struct error *err)
{
    (void)table;
    (void)err;
    *(uint64_t *)context += event->page < HOT && !event->hit;
    return 0;
}

static void explain(const struct stage *stage, const struct trial *trials, const uint64_t *hot)
{
    tell_heading(stage);
    tell("A program keeps using %d hot pages, which fit easily into its %d frames. Between bursts "
         "of that work it reads %d new pages once each, as a backup would. This happens %d times.",
         HOT, FRAMES, SCANNED, ROUNDS);

    const struct chart chart = {"Page faults on the hot pages", (uint64_t)HOT * ROUNDS};
    chart_start(&chart);
    for (size_t i = 0; i < TRIALS; i++) {
        const struct phrase remark =
            phrase("%s in all%s%s", grouped(trials[i].counts.misses).text, stage->live ? ", " : "",
                   time_taken(stage, &trials[i]).text);
        chart_bar(&chart, trials[i].policy, hot[i], remark.text);
    }

    tell("No policy can avoid the %s on scanned pages, nor a hot page's first. But to LRU a page "
         "just scanned looks better than one used often a moment ago. Each scan pushed the hot "
         "pages out, and each of them had to be loaded %s times.",
         counted(trials[LRU].counts.misses - hot[LRU], "fault").text,
         times((double)hot[LRU], HOT).text);
    tell("SLRU and ARC keep pages that were used again apart from those seen only once. The "
         "scanned pages evict each other, and the %d hot pages took just %s under SLRU and %s "
         "under ARC.",
         HOT, counted(hot[SLRU], "fault").text, grouped(hot[ARC]).text);
}

static int run(struct stage *stage, struct error *err)
{
    static const char *const policies[TRIALS] = {[LRU] = "lru", [SLRU] = "slru", [ARC] = "arc"};
    uint64_t hot[TRIALS] = {0};
    struct trial trials[TRIALS];
    for (size_t i = 0; i < TRIALS; i++)
        trials[i] = (struct trial){.workload = {LENGTH, reference},
                                   .policy = policies[i],
                                   .frames = FRAMES,
                                   .observer = {count_hot_faults, &hot[i]}};
    const int status = stage_measure(stage, trials, TRIALS, err);
    if (status == 0)
        explain(stage, trials, hot);
    return status;
}

const struct demo demo_scan = {"scan", "A scan pollutes LRU, but not SLRU or ARC", run};
