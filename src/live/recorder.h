/* Writes a record file. A failed write is remembered and reported at the end. */
#ifndef LIVE_RECORDER_H
#define LIVE_RECORDER_H

#include "pager/pager.h"
#include "trace/record_format.h"

#include <stdio.h>

struct recorder {
    FILE *stream; /* NULL makes every function do nothing */
    uint64_t entries;
    int error;
};

/* `policy` is the text that would select the run's policy again. */
void recorder_begin(struct recorder *recorder, FILE *stream, const struct pager_setup *setup,
                    const char *policy, uint64_t page_size);
void recorder_add(struct recorder *recorder, const uint8_t *encoded, size_t entries);
int recorder_end(struct recorder *recorder, struct error *err); /* leaves the stream open */

#endif
