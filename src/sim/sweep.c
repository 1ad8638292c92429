/* Many runs over one trace. */
#include "sim/run.h"

int sim_sweep_refs(struct refs *refs, struct run *runs, size_t count,
                   const struct progress *progress, struct error *err)
{
    int status = 0;
    for (size_t i = 0; i < count && !status; i++) {
        status = sim_replay(refs, &runs[i], NULL, err);
        if (progress)
            progress->show(progress->context, (double)(i + 1) / (double)count, refs->count);
    }
    return status;
}

int sim_sweep(struct trace *trace, struct run *runs, size_t count, const struct progress *progress,
              struct error *err)
{
    struct refs refs;
    int status = refs_load(trace, &refs, err);
    if (!status)
        status = sim_sweep_refs(&refs, runs, count, progress, err);
    refs_free(&refs);
    return status;
}
