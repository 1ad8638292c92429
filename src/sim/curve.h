/*
 * LRU at every size up to a limit, from one pass (Mattson et al., 1970). It takes only reads and
 * writes, and knows no guard. Its memory is bounded by the limit.
 */
#ifndef SIM_CURVE_H
#define SIM_CURVE_H

#include "core/frame_table.h"

struct curve;

int curve_create(uint32_t most_frames, struct table_tuning tuning, struct curve **curve,
                 struct error *err);
void curve_destroy(struct curve *curve);

void curve_apply(struct curve *curve, const struct batch *batch);

/* Once, after the last batch. */
void curve_finish(struct curve *curve);

/* What a frame table with LRU and so many frames would have counted. */
struct counts curve_counts(const struct curve *curve, uint32_t frames);

#endif
