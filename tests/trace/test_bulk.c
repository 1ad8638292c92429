/* The vector and portable shortcuts against printf(), and against the general readers. */
#include "trace/reading.h"

#include "trace/bulk.h"

#include <inttypes.h>
#include <stdio.h>

enum kind {
    DECIMAL,
    OP_FIRST,
    OP_LAST,
    KINDS
};
static const enum trace_format formats[] = {FORMAT_PLAIN, FORMAT_NYCU, FORMAT_ADDRESS};

static char text[1 << 21];

/* One item in `rarity` is unusual: very long, or oddly spelt. */
static size_t write_text(enum kind kind, int count, const char *line_end, uint64_t rarity,
                         uint64_t seed, uint64_t *sum)
{
    static const char *const gaps[] = {" ", ", ", "\t", "\r", " # 5\n", "\n\n", ";"};
    char *end = text;

    for (int i = 0; i < count; i++) {
        const bool odd = test_random(&seed) % rarity == 0, write = test_random(&seed) & 1;
        const uint64_t bits = test_random(&seed), dice = test_random(&seed);
        const uint64_t value = bits >> (odd               ? dice % 8
                                        : kind == DECIMAL ? 15 + dice % 49
                                                          : dice % 64);
        const char op = "RWrw"[write + (dice >> 8 & 2)];
        char number[32];

        sprintf(number, dice & 1024 ? "%s%" PRIx64 : "%s%" PRIX64, odd ? "0x" : "", value);
        if (kind == DECIMAL)
            end += sprintf(end, "%" PRIu64 "%s", value,
                           dice & 1024 ? line_end : gaps[(dice >> 16) % (odd ? 7 : 3)]);
        else if (kind == OP_FIRST)
            end += sprintf(end, "%c %s%s", op, number, odd ? gaps[3 + dice % 3] : line_end);
        else
            end += sprintf(end, "%s %c%s", number, op, odd ? gaps[3 + dice % 3] : line_end);
        *sum = kind == DECIMAL ? sum_with(*sum, value, OP_READ) : sum_with(*sum, value >> 2, write);
    }
    return (size_t)(end - text);
}

static struct trace_options options_for(enum kind kind)
{
    return (struct trace_options){.format = formats[kind], .page_size = kind == DECIMAL ? 0 : 4};
}

START_TEST(every_parser_reads_what_was_printed)
{
    static const uint64_t rarities[] = {3, 100, UINT64_MAX};
    const enum kind kind = _i % KINDS;
    uint64_t sum = 0;
    const size_t size =
        write_text(kind, 50000, _i / KINDS % 2 ? "\r\n" : "\n", rarities[_i / KINDS / 2], _i, &sum);

    const struct reading reading = read_bytes(text, size, options_for(kind));
    ck_assert_msg(reading.status == 0, "%s", reading.summary);
    ck_assert_uint_eq(reading.sum, sum);

    /* The line of an error shows that all of them counted the lines alike. */
    text[size] = '?';
    assert_contains(read_bytes(text, size + 1, options_for(kind)).summary, "found \"?\"");
}
END_TEST

START_TEST(every_parser_judges_any_byte_alike)
{
    const enum kind kind = _i % KINDS;
    uint64_t sum = 0, seed = _i;
    const size_t size = write_text(kind, 100, _i / KINDS ? "\r\n" : "\n", UINT64_MAX, _i, &sum);
    int refused = 0;

    for (int round = 0; round < 1024; round++) {
        char *place = text + 400 + test_random(&seed) % 400;
        const char original = *place;
        *place = (char)round;
        refused += read_bytes(text, size, options_for(kind)).status < 0;
        *place = original;
    }
    ck_assert_int_gt(refused, 800);
    ck_assert_int_lt(refused, 1024);
}
END_TEST

/* The comparisons above would also pass if a shortcut always declined. */
START_TEST(the_shortcuts_take_clean_text)
{
    static uint64_t pages[1000];
    static uint8_t ops[1000];
    const enum kind kind = _i % KINDS;
    uint64_t sum = 0;
    const size_t size = write_text(kind, 2000, _i / KINDS ? "\r\n" : "\n", UINT64_MAX, 1, &sum);
    const struct bulk start = {.at = strpbrk(text + 64, "\r\n"),
                               .end = text + size,
                               .pages = pages,
                               .ops = ops,
                               .room = 1000};
    struct bulk portable = start, vector = start;

    if (kind == DECIMAL) {
        bulk_decimals(&portable);
        bulk_decimals_avx2(&vector);
    } else {
        bulk_addresses(&portable, kind == OP_FIRST);
        bulk_addresses_avx2(&vector, kind == OP_FIRST);
    }
    ck_assert_uint_eq(portable.count, 1000);
#ifdef __x86_64__
    ck_assert_uint_eq(vector.count, __builtin_cpu_supports("avx2") ? 1000 : 0);
#endif
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("trace/bulk");
    TCase *tests = test_case(suite, "bulk", NEEDS_NOTHING);
    tcase_add_loop_test(tests, every_parser_reads_what_was_printed, 0, KINDS * 2 * 3);
    tcase_add_loop_test(tests, every_parser_judges_any_byte_alike, 0, KINDS * 2);
    tcase_add_loop_test(tests, the_shortcuts_take_clean_text, 0, KINDS * 2);
    return suite;
}
