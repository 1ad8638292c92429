/* Records like those of --run, made without running a program. */
#ifndef CLI_RECORD_H
#define CLI_RECORD_H

#include "trace/record_format.h"

/*
 * Writes the scratch file "record": seeded reads, writes and frees of 300 pages, and prefetches if
 * the header has read-ahead.
 */
void make_record(struct record_header header, size_t entries);

#endif
