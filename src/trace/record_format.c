/* Writes the parts of a record. read_record.c reads them. */
#include "trace/record_format.h"

#include "trace/little_endian.h"

size_t record_encode_header(uint8_t out[RECORD_HEADER_MAX], const struct record_header *header)
{
    const char *policy = header->policy ? header->policy : "";
    const uint32_t length = (uint32_t)strnlen(policy, RECORD_POLICY_MAX);

    store_le64(out, load_le64(RECORD_MAGIC));
    store_le32(out + RECORD_AT_VERSION, RECORD_VERSION);
    store_le32(out + RECORD_AT_HEADER_SIZE, RECORD_FIELDS_END + length);
    store_le32(out + RECORD_AT_PAGE_SIZE, header->page_size);
    store_le32(out + RECORD_AT_FRAMES, header->frames);
    store_le32(out + RECORD_AT_MAPPED, header->mapped);
    store_le32(out + RECORD_AT_READAHEAD, header->readahead);
    store_le32(out + RECORD_AT_FLAGS, header->guarded ? RECORD_GUARDED : 0);
    store_le32(out + RECORD_AT_POLICY_OFFSET, RECORD_FIELDS_END);
    store_le32(out + RECORD_AT_POLICY_LENGTH, length);
    memcpy(out + RECORD_FIELDS_END, policy, length);
    return RECORD_FIELDS_END + length;
}

void record_encode_entry(uint8_t out[RECORD_ENTRY_SIZE], enum op op, uint64_t page)
{
    out[0] = (uint8_t)op;
    store_le64(out + 1, page);
}

void record_encode_end(uint8_t out[RECORD_ENTRY_SIZE], uint64_t entries)
{
    out[0] = RECORD_END_MARK;
    store_le64(out + 1, entries);
}
