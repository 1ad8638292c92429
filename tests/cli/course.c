#include "cli/course.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    SUSTECH_ROWS = 15,
    NCKU_PAIRS = 9,
};

static const char *mode_under_test;

static const char *const usf_policies[] = {"fifo", "lru", "lfu", "mfu", "opt"};

static const char *data(const char *name)
{
    return output_of("cat \"$UPAGER_DATA\"/labs/%s", name);
}

/* The algorithm's number is changed in the file, as a student changes it. */
START_TEST(sustech_row)
{
    char file[16];
    char index[16];
    char policy[16];
    char hits[16];
    char ratio[16];
    char expected[128];
    const char *row = output_of("sed -n %dp \"$UPAGER_DATA\"/labs/sustech/expected.tsv", _i + 2);
    ck_assert_int_eq(sscanf(row, "%15s %15s %15s %15s %15s", file, index, policy, hits, ratio), 5);

    const bool live = strcmp(mode_under_test, "--live") == 0;
    snprintf(expected, sizeof expected, "Hit ratio = %s%%\n", ratio);
    assert_same_text(output_of("sed '2s/.*/%s/' \"$UPAGER_DATA\"/labs/sustech/%s | upager %s %s",
                               index, file, mode_under_test, live ? "--stats stats" : ""),
                     expected);

    const char *json =
        live ? scratch_text("stats")
             : output_of("upager --sim \"$UPAGER_DATA\"/labs/sustech/%s --policy %s --output json",
                         file, policy);
    snprintf(expected, sizeof expected, "\"policy\": \"%s\",", policy);
    assert_contains(json, expected);
    snprintf(expected, sizeof expected, "\"hits\": %s,", hits);
    assert_contains(json, expected);
}
END_TEST

/* The course's file lacks the newline that ends the line. */
START_TEST(sustech_sample)
{
    assert_same_text(output_of("upager %s --zero-pad < \"$UPAGER_DATA\"/labs/sustech/sample.in",
                               mode_under_test),
                     data("sustech/sample.zero-padded.out; echo"));
}
END_TEST

START_TEST(ncku_pair)
{
    output_of("inputs=(\"$UPAGER_DATA\"/labs/ncku/*.in); in=${inputs[%d]}\n"
              "upager %s < \"$in\" | cmp - \"${in%%.in}.out\"",
              _i, mode_under_test);
}
END_TEST

START_TEST(nycu_pair)
{
    assert_same_text(
        output_of("upager %s \"$UPAGER_DATA\"/labs/nycu/30k.in | "
                  "sed -E 's/^(Elapsed time: )[0-9]+\\.[0-9]{6} sec$/\\10.000000 sec/'",
                  mode_under_test),
        data("nycu/30k.out"));
}
END_TEST

START_TEST(usf_table)
{
    char name[32];
    snprintf(name, sizeof name, "usf/%s.out", usf_policies[_i]);
    assert_same_text(output_of("upager %s --output usf --frames 3 --policy %s "
                               "\"$UPAGER_DATA\"/labs/usf/report.in",
                               mode_under_test, usf_policies[_i]),
                     data(name));
}
END_TEST

START_TEST(no_file_is_left_out)
{
    char expected[64];
    snprintf(expected, sizeof expected, "%d\n%d\n%zu\n", SUSTECH_ROWS, NCKU_PAIRS,
             NCKU_PAIRS + COUNT(usf_policies) + 2);
    assert_same_text(output_of("cd \"$UPAGER_DATA\"/labs; grep -c '\\.in' sustech/expected.tsv\n"
                               "ls ncku/*.in | wc -l; ls */*.out | wc -l"),
                     expected);
}
END_TEST

void add_course_tests(TCase *tests, const char *mode)
{
    mode_under_test = mode;
    tcase_add_loop_test(tests, sustech_row, 0, SUSTECH_ROWS);
    tcase_add_test(tests, sustech_sample);
    tcase_add_loop_test(tests, ncku_pair, 0, NCKU_PAIRS);
    tcase_add_test(tests, nycu_pair);
    tcase_add_loop_test(tests, usf_table, 0, (int)COUNT(usf_policies));
    tcase_add_test(tests, no_file_is_left_out);
}
