/* Many runs over a trace in memory. Each core takes the next job and does it from start to end. */
#include "sim/crew.h"
#include "sim/job.h"
#include "sim/named.h"

#define STRETCH ((size_t)1 << 20)
#define WORK_PER_THREAD 50000 /* references; less is done before a thread has started */

struct sweep {
    struct crew crew;
    const struct refs *refs;
    struct named named;
    struct jobs jobs;
    size_t next_job;
    uint64_t done; /* entries, summed over the jobs */
};

/* False once any job has failed. */
static bool report(struct sweep *sweep, size_t entries, int status, const struct error *err)
{
    pthread_mutex_lock(&sweep->crew.lock);
    crew_note(&sweep->crew, status, err);
    sweep->done += entries;
    if (entries) {
        const uint64_t mean = sweep->done / sweep->jobs.count;
        crew_show(&sweep->crew, (double)mean / (double)sweep->refs->count, mean);
    }
    const bool going = sweep->crew.status == 0;
    pthread_mutex_unlock(&sweep->crew.lock);
    return going;
}

static bool do_job(struct sweep *sweep, struct job *job)
{
    const struct refs *refs = sweep->refs;
    const struct table_tuning tuning = {.direct = sweep->named.distinct,
                                        .huge_pages = refs->count >= STRETCH / 4};
    struct error err;
    bool going = report(sweep, 0, job_start(job, tuning, &err), &err);

    for (size_t at = 0; going && at < refs->count; at += STRETCH) {
        const struct stretch stretch = {
            .batch.count = refs->count - at < STRETCH ? refs->count - at : STRETCH,
            .batch.pages = refs->pages + at,
            .batch.ops = refs->ops + at,
            .batch.next_use =
                run_needs_future(job->runs) && job->table ? refs->next_use + at : NULL,
            .names = sweep->named.names + at,
        };
        going = report(sweep, stretch.batch.count, job_apply(job, &stretch, &err), &err);
    }
    if (going)
        job_finish(job);
    return going;
}

static void *work(void *context)
{
    struct sweep *sweep = context;
    for (;;) {
        pthread_mutex_lock(&sweep->crew.lock);
        const size_t index = sweep->next_job++;
        pthread_mutex_unlock(&sweep->crew.lock);
        if (index >= sweep->jobs.count || !do_job(sweep, &sweep->jobs.job[index]))
            return NULL;
    }
}

static bool only_references(const struct refs *refs)
{
    for (size_t i = 0; i < refs->count; i++)
        if (refs->ops[i] > OP_WRITE)
            return false;
    return true;
}

int sim_sweep_refs(struct refs *refs, struct run *runs, size_t count,
                   const struct progress *progress, struct error *err)
{
    struct sweep sweep = {.refs = refs};
    int status = named_create(refs, &sweep.named, err);
    if (!status && runs_need_future(runs, count))
        status = named_find_next_uses(&sweep.named, refs, err);
    if (!status)
        status = jobs_plan(runs, count, refs->guarded, count > 1 && only_references(refs),
                           &sweep.jobs, err);
    if (!status) {
        const bool small =
            refs->count < WORK_PER_THREAD && refs->count * sweep.jobs.count < WORK_PER_THREAD;
        status = crew_work(&sweep.crew, small ? 1 : sweep.jobs.count, work, &sweep, progress, err);
    }
    jobs_free(&sweep.jobs);
    named_free(&sweep.named);
    return status;
}
