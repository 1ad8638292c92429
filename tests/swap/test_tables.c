/* The swap store's two tables against plain arrays. */
#include "support/support.h"
#include "swap/directory.h"
#include "swap/slots.h"

enum {
    PAGES = 40000,
    SLOTS = 4096
};

static uint64_t id_of(size_t index)
{
    return index == 1 ? UINT64_MAX : (uint64_t)index << 20;
}

START_TEST(the_directory_finds_what_was_added)
{
    static uint32_t model[PAGES];
    struct directory directory = {0};
    uint64_t seed = 1;

    for (uint32_t step = 1; step < 400000; step++) {
        const size_t i = test_random(&seed) % PAGES;
        struct swap_entry *entry = directory_find(&directory, id_of(i));
        if ((entry ? entry->slot : 0) != model[i])
            ck_abort_msg("wrong at step %u", step);
        if (!entry && directory_add(&directory, (struct swap_entry){id_of(i), step, 0}) == 0) {
            model[i] = step;
        } else if (entry && step % 3 == 0) {
            directory_remove(&directory, entry);
            model[i] = 0;
        }
    }
    ck_assert_uint_le(directory.capacity * sizeof(struct swap_entry), 31 * directory.count);
    directory_free(&directory);
}
END_TEST

START_TEST(a_slot_is_never_given_out_while_used_or_leased)
{
    static bool used[SLOTS];
    static bool leased[SLOTS];
    struct slots slots = {0};
    uint64_t seed = 2;

    for (int step = 0; step < 100000; step++) {
        uint32_t slot = test_random(&seed) % SLOTS;
        if (step % 2000 == 0) {
            ck_assert_int_eq(slots_lease(&slots, step), 0);
            memcpy(leased, used, sizeof used);
        } else if (step % 2000 == 1500) {
            slots_end_lease(&slots, 0);
            memset(leased, 0, sizeof leased);
        } else if (used[slot]) {
            slots_give_back(&slots, slot);
            used[slot] = false;
        } else if (slots.used < 1000) {
            if (slots_take(&slots, &slot) < 0 || slot >= SLOTS || used[slot] || leased[slot])
                ck_abort_msg("slot %u at step %d", slot, step);
            used[slot] = true;
        }
    }
    for (uint32_t slot = 0; slot < SLOTS; slot++)
        ck_assert(slots_is_used(&slots, slot) == used[slot]);
    slots_free(&slots);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("swap tables");
    TCase *tests = test_case(suite, "tables", NEEDS_NOTHING);
    tcase_add_test(tests, the_directory_finds_what_was_added);
    tcase_add_test(tests, a_slot_is_never_given_out_while_used_or_leased);
    return suite;
}
