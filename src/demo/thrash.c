/* The working-set cliff: a loop that is one frame short faults on every reference. */
#include "demo/demo.h"
#include "demo/tell.h"

enum {
    PAGES = 256,
    PASSES = 40,
    LENGTH = PAGES * PASSES
};
enum {
    AMPLE,
    ENOUGH,
    ONE_SHORT,
    SHORT,
    HALF,
    RANDOM,
    TRIALS
};

static enum op reference(size_t step, uint64_t *page)
{
    *page = step % PAGES;
    return OP_WRITE;
}

static void explain(const struct stage *stage, const struct trial *trials)
{
    const struct trial *enough = &trials[ENOUGH];
    const struct trial *one_short = &trials[ONE_SHORT];
    tell_heading(stage);
    tell("A loop writes to %d pages in turn, %d times over: its working set is %d pages. It runs "
         "with less and less memory.",
         PAGES, PASSES, PAGES);

    const struct chart chart = {"Page faults under lru", LENGTH};
    chart_start(&chart);
    for (const struct trial *trial = trials; trial < trials + RANDOM; trial++)
        chart_bar(&chart, counted(trial->frames, "frame").text, trial->counts.misses,
                  time_taken(stage, trial).text);

    tell("With %u frames each page faults once, and more frames buy nothing. With one frame less "
         "there are %s, %s times as many: LRU evicts the page unused for longest, and in a loop "
         "that is the very next one needed.",
         enough->frames, counted(one_short->counts.misses, "fault").text,
         times((double)one_short->counts.misses, (double)enough->counts.misses).text);
    if (stage->live)
        tell("For want of that frame, the pager wrote %s to its swap file and read %s back, and "
             "the same work took %s times as long. That is thrashing.",
             in_bytes(one_short->stats.pages_written * one_short->stats.page_size).text,
             in_bytes(one_short->stats.pages_read * one_short->stats.page_size).text,
             times(one_short->seconds, enough->seconds).text);
    tell("The sheer edge is LRU's own: with the same %u frames, random eviction took %s. The cure "
         "for any policy is to give a program its working set, or to run fewer programs.",
         trials[RANDOM].frames, counted(trials[RANDOM].counts.misses, "fault").text);
}

static int run(struct stage *stage, struct error *err)
{
    struct trial trials[TRIALS] = {
        [AMPLE] = {.policy = "lru", .frames = 2 * PAGES},
        [ENOUGH] = {.policy = "lru", .frames = PAGES},
        [ONE_SHORT] = {.policy = "lru", .frames = PAGES - 1},
        [SHORT] = {.policy = "lru", .frames = PAGES * 3 / 4},
        [HALF] = {.policy = "lru", .frames = PAGES / 2},
        [RANDOM] = {.policy = "random", .frames = PAGES - 1},
    };
    for (size_t i = 0; i < TRIALS; i++) {
        trials[i].workload = (struct workload){LENGTH, reference};
        trials[i].offstage = i != ENOUGH && i != ONE_SHORT;
    }
    const int status = stage_measure(stage, trials, TRIALS, err);
    if (status == 0)
        explain(stage, trials);
    return status;
}

const struct demo demo_thrash = {"thrash", "Thrashing: the cliff at the edge of the working set",
                                 run};
