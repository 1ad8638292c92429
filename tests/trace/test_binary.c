/* Records and oracleGeneral traces. */
#include "trace/reading.h"

#include "trace/little_endian.h"
#include "trace/record_format.h"

#include <errno.h>

#define FIXTURE "tests/trace/version-1.record"
#define ENTRIES "1 2w 3/2 4/3 1/5 1/6 2/4 0/7 18446744073709551615 0w"

static const struct trace_options detect = {0};
static uint8_t bytes[RECORD_HEADER_MAX + 256];

static size_t write_record(const char *policy)
{
    static const struct {
        enum op op;
        uint64_t page;
    } entries[] = {
        {OP_READ, 1},  {OP_WRITE, 2}, {OP_PREFETCH, 3}, {OP_PREFETCH_DIRTY, 4}, {OP_PIN, 1},
        {OP_UNPIN, 1}, {OP_FREE, 2},  {OP_RESET, 0},    {OP_READ, UINT64_MAX},  {OP_WRITE, 0},
    };
    const struct record_header header = {16384, 64, 16, 8, true, policy};
    size_t size = record_encode_header(bytes, &header);
    for (int i = 0; i < COUNT(entries); i++, size += RECORD_ENTRY_SIZE)
        record_encode_entry(bytes + size, entries[i].op, entries[i].page);
    record_encode_end(bytes + size, COUNT(entries));
    return size + RECORD_ENTRY_SIZE;
}

static void assert_is_the_sample(struct reading reading)
{
    ck_assert_str_eq(reading.summary, "record clock:insert=0 64: " ENTRIES);
    ck_assert_uint_eq(reading.info.page_size, 16384);
    ck_assert_uint_eq(reading.info.mapped, 16);
    ck_assert_uint_eq(reading.info.readahead, 8);
    ck_assert(reading.info.guarded);
}

/* Users keep their records. Never change the fixture; add another for a new version. */
START_TEST(version_1_opens_for_ever)
{
    assert_is_the_sample(read_path(FIXTURE, detect));
}
END_TEST

START_TEST(a_record_may_be_compressed)
{
    const char *path = scratch_file("packed", "", 0);
    ck_assert_int_eq(shell("%s < " FIXTURE " > %s", _i ? "zstd" : "gzip", path).status, 0);
    assert_is_the_sample(read_path(path, detect));
}
END_TEST

START_TEST(a_record_reads_back)
{
    assert_is_the_sample(read_bytes(bytes, write_record("clock:insert=0"), detect));
}
END_TEST

START_TEST(the_header_can_grow)
{
    const size_t size = write_record("clock:insert=0");
    memmove(bytes + RECORD_FIELDS_END + 12, bytes + RECORD_FIELDS_END, size - RECORD_FIELDS_END);
    bytes[RECORD_AT_HEADER_SIZE] += 12;
    bytes[RECORD_AT_POLICY_OFFSET] += 12;
    bytes[RECORD_AT_FLAGS] |= 0x80;
    assert_is_the_sample(read_bytes(bytes, size + 12, detect));
}
END_TEST

START_TEST(a_record_may_be_empty)
{
    const size_t size =
        record_encode_header(bytes, &(struct record_header){4096, 16, .policy = ""});
    record_encode_end(bytes + size, 0);
    ck_assert_str_eq(read_bytes(bytes, size + RECORD_ENTRY_SIZE, detect).summary, "record - 16: ");
}
END_TEST

START_TEST(a_record_never_chooses_a_plugin)
{
    const struct reading reading = read_bytes(bytes, write_record("./mine.so"), detect);
    ck_assert_str_eq(reading.summary, "record - 64: " ENTRIES);
    assert_contains(reading.notices, "./mine.so");
}
END_TEST

START_TEST(every_truncated_record_is_refused)
{
    for (size_t size = write_record("lru") - 1; size >= RECORD_MAGIC_SIZE; size--)
        assert_contains(read_bytes(bytes, size, detect).summary, "the record is truncated");
}
END_TEST

static const struct {
    int offset; /* from the end, if negative */
    uint8_t value;
    const char *error;
} damage[] = {
    {RECORD_AT_VERSION, 2, "the record has version 2"},
    {RECORD_AT_HEADER_SIZE, 8, "header is damaged"},
    {RECORD_AT_HEADER_SIZE + 3, 0x7f, "header is damaged"},
    {RECORD_AT_FRAMES, 0, "header is damaged"},
    {RECORD_AT_FRAMES + 3, 0xff, "header is damaged"},
    {RECORD_AT_POLICY_OFFSET + 3, 0xff, "header is damaged"},
    {RECORD_AT_POLICY_LENGTH, 200, "header is damaged"},
    {-18, 8, "entry 10 has operation 8"},
    {-8, 11, "it holds 10 entries; expected the 11"},
};

START_TEST(a_damaged_record_is_refused)
{
    const size_t size = write_record("lru");
    bytes[(size + damage[_i].offset) % size] = damage[_i].value;
    const struct reading reading = read_bytes(bytes, size, detect);
    assert_contains(reading.summary, damage[_i].error);
    ck_assert_int_eq(reading.status, -EINVAL);
}
END_TEST

START_TEST(nothing_follows_a_record)
{
    assert_contains(read_bytes(bytes, write_record("lru") + 1, detect).summary, "data follows");
    const struct trace_options record = {.format = FORMAT_RECORD};
    assert_contains(read_path("traces/1.in", record).summary, "this is not a record");
}
END_TEST

START_TEST(oracle_entries)
{
    static const uint64_t entries[][2] = {
        {UINT64_MAX, 3}, {0, INT64_MAX}, {UINT64_MAX, UINT64_MAX}};
    for (int i = 0; i < COUNT(entries); i++) {
        store_le32(bytes + 24 * i, 0xfeff); /* a time that looks like UTF-16's mark */
        store_le64(bytes + 24 * i + 4, entries[i][0]);
        store_le32(bytes + 24 * i + 12, 512);
        store_le64(bytes + 24 * i + 16, entries[i][1]);
    }
    ck_assert_str_eq(read_bytes(bytes, 72, detect).summary,
                     "oracle: 18446744073709551615 0 18446744073709551615");
    assert_contains(read_bytes(bytes, 71, detect).summary, "entry 3 is truncated to 23 bytes");

    const struct trace_options oracle = {.format = FORMAT_ORACLE};
    assert_contains(read_bytes("1 2 3 4 5 6 7 8 9 10 11\n", 24, oracle).summary, "this is text");
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("trace/binary");
    TCase *tests = test_case(suite, "binary", NEEDS_NOTHING);
    tcase_add_test(tests, version_1_opens_for_ever);
    tcase_add_loop_test(tests, a_record_may_be_compressed, 0, 2);
    tcase_add_test(tests, a_record_reads_back);
    tcase_add_test(tests, the_header_can_grow);
    tcase_add_test(tests, a_record_may_be_empty);
    tcase_add_test(tests, a_record_never_chooses_a_plugin);
    tcase_add_test(tests, every_truncated_record_is_refused);
    tcase_add_loop_test(tests, a_damaged_record_is_refused, 0, COUNT(damage));
    tcase_add_test(tests, nothing_follows_a_record);
    tcase_add_test(tests, oracle_entries);
    return suite;
}
