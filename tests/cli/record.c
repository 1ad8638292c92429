#include "cli/record.h"

#include "support/support.h"

#include <stdio.h>

void make_record(struct record_header header, size_t entries)
{
    uint8_t bytes[RECORD_HEADER_MAX];
    uint64_t seed = 1;
    FILE *file = fopen(scratch_file("record", "", 0), "w");
    ck_assert_ptr_nonnull(file);
    header.page_size = 4096;
    header.guarded = true;
    fwrite(bytes, 1, record_encode_header(bytes, &header), file);

    for (size_t i = 0; i < entries; i++) {
        const uint64_t random = test_random(&seed);
        enum op op = random % 4 == 0 ? OP_WRITE : OP_READ;
        if (i % 50 == 10)
            op = OP_FREE;
        else if (i % 50 == 11 && header.readahead)
            op = OP_PREFETCH;
        record_encode_entry(bytes, op, (random >> 8) % (random >> 63 ? 300 : 60));
        fwrite(bytes, 1, RECORD_ENTRY_SIZE, file);
    }
    record_encode_end(bytes, entries);
    fwrite(bytes, 1, RECORD_ENTRY_SIZE, file);
    ck_assert_int_eq(fclose(file), 0);
}
