/*
 * Works on 64 MiB of data with 4 MiB of real memory.
 *
 *     cc region.c $(pkg-config --cflags --libs upager) -o region && ./region
 */
#include <upager/upager.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    BYTES = 64 << 20,
    WORDS = BYTES / sizeof(uint64_t)
};

static int work(struct upager *pager)
{
    void *region;
    if (upager_map(pager, BYTES, &region) < 0)
        return -1;

    /* It is ordinary memory. */
    uint64_t *words = region;
    uint64_t sum = 0;
    for (uint64_t i = 0; i < WORDS; i++)
        words[i] = i;
    for (uint64_t i = 0; i < WORDS; i++)
        sum += words[i];

    /* Without privilege, a system call may only use pages that are pinned. */
    char *line = region;
    sprintf(line, "the sum is %" PRIu64 "\n", sum);
    if (upager_pin(pager, line, strlen(line)) < 0)
        return -1;
    if (write(STDOUT_FILENO, line, strlen(line)) < 0)
        perror("write");
    upager_unpin(pager, line, strlen(line));

    struct upager_stats stats = {.size = sizeof stats};
    if (upager_get_stats(pager, &stats) < 0)
        return -1;
    printf("at most %" PRIu64 " pages were resident; %" PRIu64 " were evicted\n",
           stats.peak_resident, stats.evictions);
    return 0;
}

int main(void)
{
    const struct upager_config config = {.size = sizeof config, .frames = 1024, .policy = "lru"};
    struct upager *pager;
    const int failed = upager_create(&config, &pager) < 0 || work(pager) < 0;
    if (failed)
        fprintf(stderr, "region: %s\n", upager_last_error());
    upager_destroy(pager);
    return failed;
}
