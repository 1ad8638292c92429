/* Each demonstration shows what it says, on real memory and where that is forbidden. */
#include "support/forbid.h"
#include "support/support.h"

#include <stdio.h>
#include <stdlib.h>

/* Bars whose values follow from the workloads by arithmetic. Belady's are the textbook's. */
static const struct {
    const char *name;
    const char *bars;
} demos[] = {
    {"belady", "1 frame 12,2 frames 12,3 frames 9,4 frames 10,5 frames 5,"},
    {"thrash", "512 frames 256,256 frames 256,255 frames 10240,192 frames 10240,128 frames 10240,"},
    {"matrix", "by row 64,by column 32768,"},
    {"scan", "lru 2000,slru 100,arc 100,"},
    {"dirty", NULL},
};
enum {
    DEMOS = sizeof demos / sizeof *demos
};

static const char *bars_of(const char *output)
{
    scratch_file("output", output, strlen(output));
    ck_assert_str_eq(shell("grep -E '.{80}' $SCRATCH/output").out, "");
    return shell("grep -F '|' $SCRATCH/output | cut -d'|' -f1 | tr -d , | tr -s ' ' | sed 's/^ //; "
                 "s/ $//' | tr '\\n' ,")
        .out;
}

static const char *simulated_bars(const char *name)
{
    forbid_userfaultfd();
    const struct outcome run = shell("$UPAGER --demo %s --watch", name);
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out, "Simulated");
    assert_contains(run.err, "userfaultfd");
    ck_assert_ptr_null(strstr(run.out, " ms"));
    return bars_of(run.out);
}

START_TEST(the_simulated_counts_make_the_point)
{
    const char *bars = simulated_bars(demos[_i].name);
    if (demos[_i].bars) {
        ck_assert_str_eq(bars, demos[_i].bars);
    } else {
        const long lru_writes = strtol(bars + strlen("lru"), NULL, 10);
        const long cflru_writes = strtol(strstr(bars, "cflru") + strlen("cflru"), NULL, 10);
        ck_assert_int_gt(cflru_writes, 0);
        ck_assert_int_lt(2 * cflru_writes, lru_writes);
    }
}
END_TEST

START_TEST(real_memory_gives_the_same_without_privilege)
{
    forbid_kernel_faults();
    const struct outcome run = shell("$UPAGER --demo %s", demos[_i].name);
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.out, "Measured on real memory");
    const char *bars = bars_of(run.out);
    ck_assert_str_eq(bars, simulated_bars(demos[_i].name));
}
END_TEST

START_TEST(a_bad_swap_directory_gives_no_result)
{
    const struct outcome run = shell("$UPAGER --demo %s --swap-dir $SCRATCH/none", demos[_i].name);
    ck_assert_int_ne(run.status, 0);
    ck_assert_str_eq(run.out, "");
    assert_contains(run.err, "/none");
}
END_TEST

START_TEST(a_forbidden_io_uring_is_mentioned)
{
    forbid_io_uring();
    const struct outcome run = shell("$UPAGER --demo belady");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.err, "io_uring");
    ck_assert_str_eq(shell("$UPAGER --demo belady --io sync").err, "");
}
END_TEST

START_TEST(all_are_listed_and_offered)
{
    const struct outcome list = shell("$UPAGER --demo");
    const struct outcome wrong = shell("$UPAGER --demo trash");
    ck_assert_int_eq(list.status, 0);
    ck_assert_int_eq(wrong.status, 2);
    for (int i = 0; i < DEMOS; i++) {
        assert_contains(list.out, demos[i].name);
        assert_contains(wrong.err, demos[i].name);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("demo");
    TCase *simulated = test_case(suite, "simulated", NEEDS_NOTHING);
    tcase_add_loop_test(simulated, the_simulated_counts_make_the_point, 0, DEMOS);
    tcase_add_test(simulated, all_are_listed_and_offered);

    TCase *live = test_case(suite, "live", NEEDS_LIVE);
    tcase_add_loop_test(live, real_memory_gives_the_same_without_privilege, 0, DEMOS);
    tcase_add_loop_test(live, a_bad_swap_directory_gives_no_result, 0, DEMOS);
    tcase_add_test(live, a_forbidden_io_uring_is_mentioned);
    return suite;
}
