/* libCacheSim's oracleGeneral traces. Each object is a page; times, sizes and next uses go unused.
 */
#include "trace/reader.h"

#include "trace/little_endian.h"
#include "trace/oracle_format.h"

#include <inttypes.h>

#define SAMPLE_ENTRIES 256

/* There is no magic number, but in text or other data this field is seldom a position. */
bool oracle_recognise(const struct source *source)
{
    const size_t entries = source_held(source) / ORACLE_ENTRY_SIZE;
    for (size_t i = 0; i < entries && i < SAMPLE_ENTRIES; i++) {
        const uint64_t next = load_le64(source->at + i * ORACLE_ENTRY_SIZE + ORACLE_AT_NEXT_USE);
        const bool never = next == INT64_MAX || next >= UINT64_MAX - 1;
        if (!never && (next <= i || next > TRACE_MAX_REFERENCES))
            return false;
    }
    return entries > 0;
}

static int oracle_next(struct trace *trace, struct extent *extent, struct error *err)
{
    struct source *source = trace->source;
    const int status = source_need(source, ORACLE_ENTRY_SIZE, err);
    if (status < 0 || source_held(source) == 0)
        return status;
    if (source_held(source) < ORACLE_ENTRY_SIZE)
        return trace_error(trace, err, "entry %" PRIu64 " is truncated to %zu bytes; expected %d",
                           trace->entries + 1, source_held(source), ORACLE_ENTRY_SIZE);
    extent->page = load_le64(source->at + ORACLE_AT_OBJECT);
    source->at += ORACLE_ENTRY_SIZE;
    return 1;
}

static void oracle_bulk(struct trace *trace, struct bulk *bulk)
{
    (void)trace;
    const size_t count = bulk_fitting(bulk, ORACLE_ENTRY_SIZE);
    uint64_t *pages = bulk->pages + bulk->count;
    const char *at = bulk->at;

    for (size_t i = 0; i < count; i++, at += ORACLE_ENTRY_SIZE)
        pages[i] = load_le64(at + ORACLE_AT_OBJECT);
    memset(bulk->ops + bulk->count, OP_READ, count);
    bulk->at = at;
    bulk->count += count;
}

const struct reader oracle_reader = {
    .name = "oracle", .binary = true, .next = oracle_next, .bulk = oracle_bulk};
