/* Next uses, footprints and the renaming of pages. */
#include "policy/samples.h"
#include "sim/numbering.h"

static uint64_t search_next_use(const struct refs *refs, size_t from)
{
    for (size_t i = from + 1; i < refs->count && refs->ops[i] != OP_RESET; i++) {
        if (refs->pages[i] == refs->pages[from] && refs->ops[i] <= OP_WRITE)
            return i;
        if (refs->pages[i] == refs->pages[from] && refs->ops[i] == OP_FREE)
            break;
    }
    return UPAGER_NEVER;
}

START_TEST(next_uses_end_at_a_free_or_a_reset)
{
    struct refs refs = sample_refs(1, 30000, 90);
    struct error err;
    make_awkward(&refs);
    make_live(&refs, 1);
    require_ok(refs_find_next_uses(&refs, &err), err);
    for (size_t i = 0; i < refs.count; i++)
        require(refs.next_use[i] == search_next_use(&refs, i), "entry %zu", i);
    refs_free(&refs);
}
END_TEST

START_TEST(the_footprint_counts_each_page_once)
{
    struct refs refs = sample_refs(1, 50000, 1);
    struct error err;
    uint64_t footprint;
    for (size_t i = 0; i < refs.count; i++)
        refs.pages[i] = awkward_page(i % 20011);
    refs.pages[7] = 123456;
    refs.ops[7] = OP_RESET; /* which names no page */
    require_ok(refs_footprint(&refs, &footprint, &err), err);
    ck_assert_uint_eq(footprint, 20011);
    refs_free(&refs);
}
END_TEST

START_TEST(an_empty_trace_counts_nothing)
{
    struct refs refs = {0};
    struct run run = {.policy = spec_of("opt"), .frames = 3, .counts.hits = 1};
    struct error err;
    require_ok(sim_sweep_refs(&refs, &run, 1, NULL, &err), err);
    require_same_counts(&run, (struct counts){0});
    refs_free(&refs);
}
END_TEST

START_TEST(names_differ_exactly_when_pages_do)
{
    struct refs refs = sample_refs(_i, 1000, 150);
    struct numbering numbering;
    struct error err;
    uint64_t names[1000];
    make_awkward(&refs);
    require_ok(numbering_init(&numbering, _i * 9, &err), err);
    require_ok(numbering_rename(&numbering, refs.pages, names, refs.count, &err), err);
    for (size_t i = 0; i < refs.count; i++)
        for (size_t j = 0; j < i; j++)
            require((names[i] == names[j]) == (refs.pages[i] == refs.pages[j]), "%zu and %zu", i,
                    j);
    numbering_free(&numbering);
    refs_free(&refs);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("refs");
    TCase *tests = test_case(suite, "refs", NEEDS_NOTHING);
    tcase_add_test(tests, next_uses_end_at_a_free_or_a_reset);
    tcase_add_test(tests, the_footprint_counts_each_page_once);
    tcase_add_test(tests, an_empty_trace_counts_nothing);
    tcase_add_loop_test(tests, names_differ_exactly_when_pages_do, 0, 12);
    return suite;
}
