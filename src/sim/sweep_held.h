/* Many runs over a trace in memory. */
#ifndef SIM_SWEEP_HELD_H
#define SIM_SWEEP_HELD_H

#include "sim/held.h"

int sweep_held(struct held *held, bool guarded, struct run *runs, size_t count,
               const struct progress *progress, struct error *err);

#endif
