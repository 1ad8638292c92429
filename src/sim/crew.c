/* Starts and joins a sweep's threads. A thread that cannot start only makes the sweep slower. */
#include "sim/crew.h"

#include "sim/run.h"

#include <sched.h>

#define MOST_THREADS 256
#define SECONDS_BETWEEN_SHOWS 0.05

static size_t usable_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores)
                                                           : MOST_THREADS;
}

int crew_work(struct crew *crew, size_t most, void *(*work)(void *context), void *context,
              const struct progress *progress, struct error *err)
{
    const size_t cores = usable_cores();
    pthread_t helper[MOST_THREADS];
    size_t helpers = 0;

    *crew = (struct crew){.leader = pthread_self(), .progress = progress, .err = err};
    pthread_mutex_init(&crew->lock, NULL);
    pthread_cond_init(&crew->changed, NULL);
    while (helpers + 1 < most && helpers + 1 < cores && helpers < MOST_THREADS &&
           pthread_create(&helper[helpers], NULL, work, context) == 0)
        helpers++;

    work(context);
    while (helpers > 0)
        pthread_join(helper[--helpers], NULL);
    pthread_cond_destroy(&crew->changed);
    pthread_mutex_destroy(&crew->lock);
    return crew->status;
}

void crew_note(struct crew *crew, int status, const struct error *err)
{
    if (status && !crew->status) {
        crew->status = status;
        *crew->err = *err;
    }
}

void crew_show(struct crew *crew, double share, uint64_t references)
{
    if (!crew->progress || !pthread_equal(pthread_self(), crew->leader))
        return;
    const double now = seconds_now();
    if (now - crew->shown_at >= SECONDS_BETWEEN_SHOWS) {
        crew->shown_at = now;
        crew->progress->show(crew->progress->context, share, references);
    }
}
