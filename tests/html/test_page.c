/* The HTML report as a file. What it shows is tested in a browser, by `make test-html`. */
#include "report/html/data.h"
#include "support/support.h"

#include <stdlib.h>

static const struct {
    const char *text, *json;
} strings[] = {
    {"</script><!--", "\"\\u003c/script>\\u003c!--\""},
    {"a\"b\\c\n\x1b", "\"a\\u0022b\\u005cc\\u000a\\u001b\""},
    {"\xc3\xa9\xe9\xa0\x81\xf0\x9f\x93\x84", "\"\xc3\xa9\xe9\xa0\x81\xf0\x9f\x93\x84\""},
    {"\xe9t\xff", "\"\\ufffdt\\ufffd\""},
    {"\xe9\xa0", "\"\\ufffd\\ufffd\""},                       /* cut short */
    {"\xc0\xbc", "\"\\ufffd\\ufffd\""},                       /* an overlong '<' */
    {"\xed\xa0\x80", "\"\\ufffd\\ufffd\\ufffd\""},            /* a surrogate */
    {"\xf4\x90\x80\x80", "\"\\ufffd\\ufffd\\ufffd\\ufffd\""}, /* past the last character */
};

START_TEST(any_bytes_become_safe_text)
{
    char json[100] = "";
    FILE *out = fmemopen(json, sizeof json, "w");
    put_text(out, strings[_i].text);
    fclose(out);
    ck_assert_str_eq(json, strings[_i].json);
}
END_TEST

START_TEST(sizes_are_picked_from_end_to_end)
{
    uint64_t frames[40];
    for (size_t count = 1; count <= 40; count++) {
        frames[count - 1] = 3 * count;
        const struct page_source source = {.sizes = {frames, count}};
        for (size_t wanted = 0; wanted <= count + 1; wanted++) {
            size_t picked = 0;
            for (size_t i = 0; i < count; i++)
                picked += size_is_picked(&source, frames[i], wanted);
            ck_assert_uint_eq(picked, wanted == 0 ? 1 : wanted > count ? count : wanted);
            ck_assert(wanted < 2 || (size_is_picked(&source, 3, wanted) &&
                                     size_is_picked(&source, 3 * count, wanted)));
        }
    }
}
END_TEST

START_TEST(pages_are_ordered_and_ranked)
{
    enum {
        COUNT = 20000,
        DISTINCT = 5000
    };
    static uint64_t pages[COUNT];
    static uint8_t ops[COUNT];
    static bool used[DISTINCT];
    const uint64_t spacing = UINT64_MAX / DISTINCT;
    uint64_t seed = 1;
    used[0] = true; /* by the first reference */
    for (size_t i = 1; i < COUNT; i++) {
        const uint64_t id = test_random(&seed) % DISTINCT;
        pages[i] = id * spacing;
        ops[i] = i % 3 ? OP_WRITE : OP_FREE;
        used[id] |= ops[i] != OP_FREE;
    }
    struct page_order order;
    struct error err;
    const struct refs refs = {.count = COUNT, .pages = pages, .ops = ops};
    ck_assert_int_eq(page_order_find(&refs, &order, &err), 0);
    size_t rank = 0;
    for (uint64_t id = 0; id < DISTINCT; id++) {
        if (used[id])
            ck_assert_uint_eq(order.pages[rank++], id * spacing);
        ck_assert_uint_eq(page_order_rank(&order, id * spacing), rank - 1);
    }
    ck_assert_uint_eq(order.count, rank);
    page_order_free(&order);
}
END_TEST

START_TEST(the_script_is_embedded_whole_and_the_result_is_unchanged)
{
    const struct outcome run =
        shell("echo 3 1 7 1 2 3 1 4 2 1 | $UPAGER --sim --html $SCRATCH/page.html && "
              "! grep -hvxFf $SCRATCH/page.html src/report/html/page/*.js | tail -n +2 | grep .");
    ck_assert_str_eq(run.out, "Hit ratio = 28.57%\n");
    ck_assert_int_eq(run.status, 0);
}
END_TEST

START_TEST(a_file_name_in_any_encoding_gives_valid_utf8)
{
    const struct outcome run =
        shell("cd $SCRATCH && echo 1 2 1 >$'\\xe9<b>' && $UPAGER --sim --frames 2 --html page.html "
              "$'\\xe9<b>' >/dev/null && iconv -f UTF-8 -t UTF-8 page.html | grep -F '{\"name\":'");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.out, "\"\\ufffd\\u003cb>\"");
}
END_TEST

static const char *const large[] = {
    "--references 300000 --pages 100000 | $UPAGER --sim --policy lru --frames 50000,16777216",
    "--references 3000 --pages 40 --stride 400000000000000000 | "
    "$UPAGER --sim --policy all --frames 16",
    "--references 300 --pages 100 | $UPAGER --sim --policy lru,fifo --frames 1-4000",
};

START_TEST(the_page_stays_small)
{
    const struct outcome run = shell("$UPAGER --generate uniform --format plain %s --html "
                                     "$SCRATCH/page.html >/dev/null && wc -c <$SCRATCH/page.html",
                                     large[_i]);
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_int_lt(strtol(run.out, NULL, 10), 1500000);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("html page");
    TCase *tests = test_case(suite, "page", NEEDS_NOTHING);
    tcase_add_loop_test(tests, any_bytes_become_safe_text, 0, sizeof strings / sizeof *strings);
    tcase_add_test(tests, sizes_are_picked_from_end_to_end);
    tcase_add_test(tests, pages_are_ordered_and_ranked);
    tcase_add_test(tests, the_script_is_embedded_whole_and_the_result_is_unchanged);
    tcase_add_test(tests, a_file_name_in_any_encoding_gives_valid_utf8);
    tcase_add_loop_test(tests, the_page_stays_small, 0, sizeof large / sizeof *large);
    return suite;
}
