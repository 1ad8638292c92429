/* A SUSTech file and a plain string are both just numbers. Neither may pass for the other. */
#include "trace/reading.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

static const struct {
    bool frames_given;
    const char *text, *summary, *notice;
} cases[] = {
    {false, "3 0 7 1 3 2 4 3 2 1", "sustech fifo 3: 1 3", ""},
    {false, "3\n0\n7\n1\n3\n2\n4\n3\n2\n1\n", "sustech fifo 3: 1 3", ""},
    {false, "3 0 7 1 3 2", ":1: the input ends after 3", ""},
    {false, "3 9 3 1 3 2", ":1: unknown algorithm", ""},
    {false, "123\n", ":1: the input ends inside the header", ""},
    {false, "7 0 1 2 0 3 0 4 2 3", "plain: 7 0 1", ""},

    {true, "3\n0\n7\n1\n3\n2\n4\n3\n2\n1\n", "give --format sustech or --format plain", ""},
    {true, "1 1 4 0 2 3 1", "give --format sustech or --format plain", ""},
    {true, "3 0 10 1 3 2 4 3 2 1 1 1 1", "sustech fifo 3: 1 3", "give --format plain"},
    {true, "3 0 7\n1 3 2 4 3 2 1\n", "sustech fifo 3: 1 3", "give --format plain"},
    {true, "3 0 7\n1 3 2 4 3 2\n", ":2: the input ends after 6", ""},
    {true, "3\n0\n7\n1\n3\n2\n4\n3\n2\n1\n1\n", ":11: \"1\" is reference 8", ""},
    {true, "3\n8\n7\n1\n3\n2\n4\n3\n2\n1\n", ":2: unknown algorithm", ""},
    {true, "0\n1\n7\n1\n3\n2\n4\n3\n2\n1\n", ":1: the header gives 0 frames", ""},
    {true, "3\n1\n2\n9 8 7 6 5 4 3 2 1\n", ":4: \"7\" is reference 3", ""},
    {true, "3 0 7 1 9 2 4 3 2 1", "give --format sustech or --format plain", ""},

    {true, "7 0 1 2 0 3 0 4 2 3 0 3 2", "plain: 7 0 1", ""},
    {true, "7\n0\n1\n2\n0\n3\n0\n4\n2\n3\n", "plain: 7 0 1", ""},
    {true, "4 1 8 2 9 4", "plain: 4 1 8", ""},
    {true, "1 2 3 4 5 6", "plain: 1 2 3", "give --format sustech"},
    {true, "1\n2\n3\n4\n5\n6\n7\n", "plain: 1 2 3", "give --format sustech"},
    {true, "0\n1\n2\n3\n4\n", "plain: 0 1 2", ""},
    {true, "1 2 3\n4 5 6\n7 8 9\n", "plain: 1 2 3", "if they are columns"},
    {true, "42932745\n42932746\n42932747\n", "plain: 42932745", ""},
    {true, "5\n9 8 7 9 8\n", "plain: 5 9 8", "if they count the references"},
};

START_TEST(decides)
{
    const struct trace_options options = {.frames_given = cases[_i].frames_given};
    const struct reading reading = read_bytes(cases[_i].text, strlen(cases[_i].text), options);
    assert_contains(reading.summary, cases[_i].summary);
    assert_contains(reading.notices, cases[_i].notice);
    ck_assert_int_eq(!*reading.notices, !*cases[_i].notice);
}
END_TEST

static char *lab_file(int frames, int algorithm, int promised, int count, char separator)
{
    char *text = malloc(64 + 8 * (size_t)count), *end = text;
    uint64_t seed = 1;
    ck_assert_ptr_nonnull(text);
    end += sprintf(end, "%d\n%d\n%d\n", frames, algorithm, promised);
    for (int i = 0; i < count; i++)
        end += sprintf(end, "%d%c", (int)(test_random(&seed) % 1000000), separator);
    return text;
}

START_TEST(every_truncation_is_refused)
{
    char *text = lab_file(123, 1, 30, 30, _i & 1 ? '\n' : ' ');
    const struct trace_options options = {.frames_given = _i & 2};
    size_t last = strlen(text) - 1;
    while (text[last - 1] > ' ')
        last--;

    /* With --frames, the first number alone is a string of one page. */
    for (size_t size = options.frames_given ? sizeof "123\n" : 0; size <= last; size++) {
        const struct reading reading = read_bytes(text, size, options);
        ck_assert_msg(reading.status == -EINVAL, "%zu bytes gave %s", size, reading.summary);
    }
    free(text);
}
END_TEST

static const struct {
    int frames, algorithm, promised;
    const char *summary;
} long_files[] = {
    {123, 1, 50000, "sustech lru 123: "},
    {123, 1, 50001, "the input ends after 50000 references"},
    {123, 1, 49999, "is reference 50000"},
    {123, 7, 50000, ":2: unknown algorithm"},
    {0, 1, 50000, ":1: the header gives 0 frames"},
};

/* These are longer than the sample that detection starts with. */
START_TEST(long_files_are_judged_whole)
{
    const int row = _i / 2;
    char *text = lab_file(long_files[row].frames, long_files[row].algorithm,
                          long_files[row].promised, 50000, _i % 2 ? '\n' : ' ');
    assert_contains(read_text(text).summary, long_files[row].summary);
    free(text);
}
END_TEST

START_TEST(a_long_column_may_start_like_a_header)
{
    char *text = lab_file(123, 1, 20000, 50000, '\n');
    assert_contains(read_text(text).summary, "plain: 123 1 20000");
    free(text);
}
END_TEST

static const struct {
    const char *file;
    enum trace_format format;
    uint64_t references;
} outside[] = {
    {"labs/sustech/1.in", FORMAT_SUSTECH, 10000},
    {"labs/sustech/sample.in", FORMAT_SUSTECH, 18},
    {"labs/nycu/30k.in", FORMAT_NYCU, 30000},
    {"labs/ncku/esca-100k.in", FORMAT_NCKU, 100000},
    {"labs/usf/report.in", FORMAT_PLAIN, 17},
    {"traces/gcc.trace.gz", FORMAT_ADDRESS, 1000000},
    {"traces/ucsd-swim.trace.gz", FORMAT_ADDRESS, 303193},
    {"traces/OLTP.lis.zst", FORMAT_ARC, 914145},
    {"traces/cloudPhysicsIO.txt", FORMAT_PLAIN, 113872},
    {"traces/cloudPhysicsIO.oracleGeneral.zst", FORMAT_ORACLE, 113872},
    {"traces/cs.trace.gz", FORMAT_PLAIN, 6781},
    {"traces/gli.trace.gz", FORMAT_PLAIN, 6015},
    {"traces/loop.trace.gz", FORMAT_PLAIN, 505500},
};

START_TEST(public_traces_are_recognised)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("UPAGER_DATA"), outside[_i].file);
    const struct reading reading = read_path(path, (struct trace_options){.frames_given = true});
    ck_assert_msg(reading.status == 0, "%s", reading.summary);
    ck_assert_int_eq(reading.info.format, outside[_i].format);
    ck_assert_uint_eq(reading.count, outside[_i].references);
    ck_assert_int_eq(*reading.notices != '\0', outside[_i].format == FORMAT_ARC);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("trace/detect");
    TCase *tests = test_case(suite, "numbers", NEEDS_NOTHING);
    tcase_add_loop_test(tests, decides, 0, COUNT(cases));
    tcase_add_loop_test(tests, every_truncation_is_refused, 0, 4);
    tcase_add_loop_test(tests, long_files_are_judged_whole, 0, 2 * COUNT(long_files));
    tcase_add_test(tests, a_long_column_may_start_like_a_header);
    tcase_add_loop_test(test_case(suite, "public traces", NEEDS_DATA), public_traces_are_recognised,
                        0, COUNT(outside));
    return suite;
}
