/* libupager's functions, their errors, and what it needs from the system. */
#include "pager/paged.h"
#include "support/forbid.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

static const uint32_t modes[] = {0, UPAGER_IN_THREAD};

static const struct {
    struct upager_config config;
    int code;
    const char *words;
} refusals[] = {
    {{.frames = 0}, EINVAL, "give 16 to"},
    {{.frames = UPAGER_MIN_FRAMES - 1}, EINVAL, "give 16 to"},
    {{.frames = UINT64_C(1) << 32 | 64}, EINVAL, "frames"},
    {{.frames = 64, .policy = "opt"}, EINVAL, "--record"},
    {{.frames = 64, .policy = "best"}, EINVAL, "unknown policy"},
    {{.frames = 64, .flags = 1 << 20}, EINVAL, "lacks"},
    {{.frames = 64, .mapped_percent = 101}, EINVAL, "percent"},
    {{.frames = 64, .swap_dir = "/no/such/folder"}, ENOENT, "/no/such/folder"},
};

START_TEST(a_bad_configuration_is_refused_in_words)
{
    struct upager_config config = refusals[_i].config;
    struct upager *pager;
    config.size = sizeof config;
    ck_assert_int_eq(upager_create(&config, &pager), -refusals[_i].code);
    ck_assert_ptr_null(pager);
    assert_contains(upager_last_error(), refusals[_i].words);
}
END_TEST

START_TEST(structs_of_other_releases_are_understood)
{
    struct {
        struct upager_config config;
        uint64_t later;
    } longer = {{.size = sizeof longer, .frames = 64}, 1};
    struct upager *pager;
    ck_assert_int_eq(upager_create(&longer.config, &pager), -E2BIG);
    longer.later = 0;
    ck_assert_int_eq(upager_create(&longer.config, &pager), 0);

    struct upager_stats shorter = {.size = offsetof(struct upager_stats, page_size),
                                   .page_size = 7};
    ck_assert_int_eq(upager_get_stats(pager, &shorter), 0);
    ck_assert_uint_eq(shorter.frames, 64);
    ck_assert_uint_eq(shorter.page_size, 7);
    upager_destroy(pager);

    longer.config.size = 0;
    ck_assert_int_eq(upager_create(&longer.config, &pager), -EINVAL);
}
END_TEST

START_TEST(a_range_outside_the_regions_is_left_alone)
{
    const struct paged paged = paged_open((struct upager_config){.frames = 16}, 4);
    uint8_t *other = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    void *region;
    *other = 1;
    ck_assert_int_eq(upager_unmap(paged.pager, other, PAGE), -EINVAL);
    ck_assert_int_eq(upager_discard(paged.pager, other, PAGE), -EINVAL);
    ck_assert_int_eq(upager_pin(paged.pager, paged.bytes, SIZE_MAX), -EINVAL);
    ck_assert_int_eq(upager_unmap(paged.pager, paged.bytes + 1, PAGE), -EINVAL);
    ck_assert_int_eq(upager_unpin(paged.pager, paged.bytes, 1), -EINVAL);
    ck_assert_int_eq(upager_map(paged.pager, 0, &region), -EINVAL);
    ck_assert_int_eq(upager_map(paged.pager, SIZE_MAX / 2, &region), -ENOMEM);
    ck_assert_int_eq(upager_map(NULL, PAGE, &region), -EINVAL);
    ck_assert_uint_eq(*other, 1);
    paged_close(&paged);
}
END_TEST

/* The kernel fills a locked region by itself, so no limit would hold. */
START_TEST(a_region_that_would_be_locked_is_refused)
{
    const struct paged paged =
        paged_open((struct upager_config){.frames = 16, .flags = modes[_i]}, 40);
    void *region;
    /* A sanitizer's own mlockall() does nothing. */
    const long locked = syscall(SYS_mlockall, MCL_FUTURE);
    const int rc = upager_map(paged.pager, 2 * PAGE, &region);
    syscall(SYS_munlockall);
    ck_assert_int_eq(locked, 0);
    ck_assert_int_eq(rc, -EINVAL);
    assert_contains(upager_last_error(), "mlockall");

    paged_write_all(&paged, 1);
    ck_assert(paged_holds_all(&paged, 1));
    paged_close(&paged);
}
END_TEST

START_TEST(parts_give_back_their_frames_and_slots)
{
    const struct paged paged =
        paged_open((struct upager_config){.frames = 32, .flags = modes[_i]}, 300);
    paged_write_all(&paged, 1);
    ck_assert_int_eq(upager_discard(paged.pager, paged.bytes + 10 * PAGE, 90 * PAGE), 0);
    ck_assert_int_eq(upager_unmap(paged.pager, paged.bytes + 200 * PAGE, 100 * PAGE), 0);
    ck_assert_uint_eq(paged_stats(&paged).resident, 0);
    ck_assert_uint_eq(paged_stats(&paged).swapped, 110);
    for (size_t page = 0; page < 200; page++)
        require(paged_holds(&paged, page, page >= 10 && page < 100 ? 0 : page + 1));

    paged_flush(&paged);
    ck_assert_int_eq(upager_unmap(paged.pager, paged.bytes, 200 * PAGE), 0);
    struct stat file;
    ck_assert_int_eq(stat(swap_file_path(), &file), 0);
    ck_assert_int_eq(file.st_size, 0);
    paged_close(&paged);
}
END_TEST

START_TEST(system_calls_work_on_pinned_pages_without_privilege)
{
    forbid_kernel_faults();
    const struct paged paged =
        paged_open((struct upager_config){.frames = 32, .flags = modes[_i]}, 200);
    const int file = memfd_create("data", 0);
    ck_assert_uint_eq(paged_stats(&paged).kernel_faults, 0);
    paged_write_all(&paged, 1);
    ck_assert_int_eq(pwrite(file, paged.bytes, PAGE, 0), -1);
    ck_assert_int_eq(errno, EFAULT);

    ck_assert_int_eq(upager_pin(paged.pager, paged.bytes + 1, 8 * PAGE - 1), 0);
    ck_assert_int_eq(upager_pin(paged.pager, paged.bytes, 8 * PAGE), 0);
    ck_assert_int_eq(upager_unpin(paged.pager, paged.bytes, 8 * PAGE), 0);
    ck_assert(paged_holds_all(&paged, 1));
    ck_assert_int_eq(pwrite(file, paged.bytes, 4 * PAGE, 0), 4 * PAGE);
    ck_assert_int_eq(pread(file, paged.bytes + 4 * PAGE, 4 * PAGE, 0), 4 * PAGE);
    ck_assert_uint_eq(paged_stats(&paged).pinned, 8);
    ck_assert_int_eq(upager_pin(paged.pager, paged.bytes, 25 * PAGE), -ENOMEM);
    ck_assert_int_eq(upager_unpin(paged.pager, paged.bytes, 8 * PAGE), 0);

    for (size_t page = 200; page-- > 0;)
        require(paged_holds(&paged, page, page < 8 ? page % 4 + 1 : page + 1));
    paged_close(&paged);
}
END_TEST

START_TEST(what_is_forbidden_is_named_with_its_remedy)
{
    struct upager_config config = {.size = sizeof config, .frames = 16, .io = UPAGER_IO_URING};
    struct upager *pager;

    forbid_io_uring();
    ck_assert_int_lt(upager_create(&config, &pager), 0);
    assert_contains(upager_last_error(), "--io sync");
    const struct paged paged = paged_open((struct upager_config){.frames = 16}, 100);
    paged_write_all(&paged, 1);
    ck_assert(paged_holds_all(&paged, 1));
    ck_assert_uint_eq(paged_stats(&paged).io, UPAGER_IO_SYNC);
    paged_close(&paged);

    forbid_kernel_faults();
    config.flags = UPAGER_KERNEL_FAULTS;
    ck_assert_int_eq(upager_create(&config, &pager), -EPERM);
    assert_contains(upager_last_error(), "vm.unprivileged_userfaultfd=1");

    forbid_userfaultfd();
    config.flags = 0;
    ck_assert_int_eq(upager_create(&config, &pager), -EPERM);
    assert_contains(upager_last_error(), "seccomp");
}
END_TEST

START_TEST(the_swap_file_is_private)
{
    const struct paged paged =
        paged_open((struct upager_config){.frames = 16, .flags = modes[_i]}, 100);
    struct stat file;
    paged_write_all(&paged, 1);
    ck_assert_int_eq(stat(swap_file_path(), &file), 0);
    ck_assert_uint_eq(file.st_mode & 077, 0);
    ck_assert_uint_eq(file.st_nlink, 0);
    ck_assert_str_eq(
        shell("ls -l /proc/self/fd | grep -cE 'userfaultfd|io_uring|test-.*deleted'").out, "0\n");
    paged_close(&paged);
}
END_TEST

static volatile sig_atomic_t own_signals;

static void count_signal(int number)
{
    own_signals += number == SIGBUS;
}

START_TEST(pagers_coexist_with_each_other_and_with_a_handler)
{
    signal(SIGBUS, count_signal);
    struct paged all[4];
    for (size_t i = 0; i < 4; i++) {
        all[i] = paged_open((struct upager_config){.frames = 16, .flags = modes[i % 2]}, 50);
        paged_write_all(&all[i], 100 * i + 1);
    }
    raise(SIGBUS);
    for (size_t i = 0; i < 4; i++) {
        ck_assert(paged_holds_all(&all[i], 100 * i + 1));
        paged_close(&all[i]);
    }
    ck_assert_int_eq(own_signals, 1);
    ck_assert(signal(SIGBUS, SIG_DFL) == count_signal);
}
END_TEST

START_TEST(only_the_api_is_exported)
{
    const struct outcome names = shell(
        "grep -o 'upager_[a-z_]*(' include/upager/upager.h | tr -d '(' | sort -u >$SCRATCH/api;"
        "nm %s --defined-only $UPAGER_BUILD/libupager.%s | awk 'NF == 3 && $3 !~ /^_/ { print $3 "
        "}' "
        "| sort | diff - $SCRATCH/api && wc -l <$SCRATCH/api",
        _i ? "-D" : "-g", _i ? "so" : "a");
    ck_assert_msg(names.status == 0, "%s%s", names.out, names.err);
    ck_assert_int_ge(strtol(names.out, NULL, 10), 10);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("library");
    tcase_add_loop_test(test_case(suite, "linking", NEEDS_NOTHING), only_the_api_is_exported, 0, 2);

    TCase *tests = test_case(suite, "functions", NEEDS_LIVE);
    tcase_add_loop_test(tests, a_bad_configuration_is_refused_in_words, 0,
                        sizeof refusals / sizeof *refusals);
    tcase_add_test(tests, structs_of_other_releases_are_understood);
    tcase_add_test(tests, a_range_outside_the_regions_is_left_alone);
    tcase_add_loop_test(tests, a_region_that_would_be_locked_is_refused, 0, 2);
    tcase_add_loop_test(tests, parts_give_back_their_frames_and_slots, 0, 2);
    tcase_add_loop_test(tests, system_calls_work_on_pinned_pages_without_privilege, 0, 2);
    tcase_add_test(tests, what_is_forbidden_is_named_with_its_remedy);
    tcase_add_loop_test(tests, the_swap_file_is_private, 0, 2);
    tcase_add_test(tests, pagers_coexist_with_each_other_and_with_a_handler);
    return suite;
}
