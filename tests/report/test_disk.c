/* The NCKU lab's disk, against a linear search for the lowest free block. */
#include "report/lab/disk.h"
#include "support/support.h"

enum {
    PAGES = 500
};

START_TEST(takes_the_lowest_free_block)
{
    struct disk disk;
    bool taken[PAGES] = {false};
    int block[PAGES] = {0}; /* + 1 */
    uint64_t seed = 1;
    ck_assert(disk_init(&disk, PAGES));

    for (int i = 0; i < 50000; i++) {
        const uint64_t page = test_random(&seed) % PAGES;
        uint32_t *entry = disk_entry(&disk, page * (UINT64_MAX / (PAGES - 1)));
        const bool filling = i / 1000 % 2 == 0; /* by turns, so that holes pile up */
        if (block[page] && (!filling || i % 4 == 0)) {
            if (disk_block(entry) != (uint32_t)block[page] - 1)
                ck_abort_msg("step %d: the page is in block %u", i, disk_block(entry));
            disk_release(&disk, disk_block(entry));
            taken[block[page] - 1] = false;
            block[page] = 0;
        } else if (!block[page] && (filling || i % 4 == 0)) {
            int lowest = 0;
            while (taken[lowest])
                lowest++;
            if (disk_store(&disk, entry) != (uint32_t)lowest)
                ck_abort_msg("step %d: block %d was free", i, lowest);
            taken[lowest] = true;
            block[page] = lowest + 1;
        }
    }
    disk_free(&disk);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("report/disk");
    tcase_add_test(test_case(suite, "disk", NEEDS_NOTHING), takes_the_lowest_free_block);
    return suite;
}
