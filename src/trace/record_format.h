/* The bytes of a record: what the policy saw in a live run. Nothing here allocates or does I/O. */
#ifndef TRACE_RECORD_FORMAT_H
#define TRACE_RECORD_FORMAT_H

#include "core/event.h"

#include <stddef.h>

#define RECORD_VERSION 1
#define RECORD_POLICY_MAX 4096
#define RECORD_HEADER_MAX (64 + RECORD_POLICY_MAX)
#define RECORD_ENTRY_SIZE 9

struct record_header {
    uint32_t page_size;
    uint32_t frames;
    uint32_t mapped; /* as in struct trace_info */
    uint32_t readahead;
    bool guarded;
    const char *policy;
};

/* A file is a header, its entries, and an end mark of an entry's size that counts them. */
size_t record_encode_header(uint8_t out[RECORD_HEADER_MAX], const struct record_header *header);
void record_encode_entry(uint8_t out[RECORD_ENTRY_SIZE], enum op op, uint64_t page);
void record_encode_end(uint8_t out[RECORD_ENTRY_SIZE], uint64_t entries);

#endif
