/*
 * The bytes of a record: what the policy saw in a live run. docs/formats.md has the layout.
 * Nothing here allocates or does I/O.
 */
#ifndef TRACE_RECORD_FORMAT_H
#define TRACE_RECORD_FORMAT_H

#include "core/event.h"

#include <stddef.h>

#define RECORD_VERSION 1
#define RECORD_POLICY_MAX 4096
#define RECORD_HEADER_MAX (64 + RECORD_POLICY_MAX)
#define RECORD_ENTRY_SIZE 9

#define RECORD_MAGIC "\x89UPGREC\n"
#define RECORD_MAGIC_SIZE 8
#define RECORD_END_MARK 0xff /* in place of an op */
#define RECORD_GUARDED 1U

/* Where the header's 32-bit fields are. New ones go between the last and the policy's name. */
enum record_field {
    RECORD_AT_VERSION = 8,
    RECORD_AT_HEADER_SIZE = 12,
    RECORD_AT_PAGE_SIZE = 16,
    RECORD_AT_FRAMES = 20,
    RECORD_AT_MAPPED = 24,
    RECORD_AT_READAHEAD = 28,
    RECORD_AT_FLAGS = 32,
    RECORD_AT_POLICY_OFFSET = 36,
    RECORD_AT_POLICY_LENGTH = 40,
    RECORD_FIELDS_END = 44,
};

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
