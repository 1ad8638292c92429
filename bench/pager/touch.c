/*
 * One run of the pager benchmark: fills a region, then touches its pages and checks each.
 *
 *   touch PAGER sequential|random read|write THREADS TOUCHES
 *
 * PAGER is `textbook`, the path of libumap.so, or upager's settings, such as `fifo,direct,sync`.
 * Prints the seconds that the touches took, and the median and 99th percentile of those that
 * faulted, in microseconds. For upager, it adds the most reads in flight and the bytes of metadata.
 */
#include "contender.h"
#include "upager/upager.h"

#include <fcntl.h>
#include <inttypes.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    WORDS = PAGE_BYTES / sizeof(uint64_t),
    MOST_THREADS = 64,
    FAULT_NS = 2000, /* no touch of a mapped page takes this long, and no fault takes less */
};

static struct upager *pager;
static volatile uint64_t *region;
static uint64_t stores[REGION_PAGES];
static uint64_t *latencies;
static size_t threads, touches;
static bool sequential, writing;

_Noreturn void fail(const char *what, const char *why)
{
    fprintf(stderr, "touch: %s: %s\n", what, why);
    _exit(EXIT_FAILURE);
}

int backing_file(void)
{
    const char *folder = getenv("TMPDIR");
    const int fd = open(folder ? folder : "/var/tmp", O_TMPFILE | O_RDWR, 0600);
    if (fd < 0 || ftruncate(fd, REGION_BYTES) != 0)
        fail("the backing file", "cannot create it");
    return fd;
}

static void *upager_region(char *settings)
{
    const struct upager_config config = {
        .size = sizeof config,
        .frames = FRAMES,
        .flags = (strstr(settings, ",direct") ? UPAGER_DIRECT : 0) |
                 (strstr(settings, ",in-thread") ? UPAGER_IN_THREAD : 0),
        .io = strstr(settings, ",sync") ? UPAGER_IO_SYNC : UPAGER_IO_AUTO,
        .policy = settings,
    };
    void *memory;
    settings[strcspn(settings, ",")] = '\0';
    if (upager_create(&config, &pager) < 0 || upager_map(pager, REGION_BYTES, &memory) < 0)
        fail("upager", upager_last_error());
    return memory;
}

static uint64_t nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* A store comes first, so that a write takes one fault in any pager. */
static void touch(size_t page)
{
    volatile uint64_t *words = region + page * WORDS;
    const uint64_t before = stores[page];
    if (writing)
        words[(before + 1) % 2] = ++stores[page];
    if (words[before % 2] != before || words[WORDS - 1] != page * WORDS + WORDS - 1)
        fail("the data", "a page holds wrong bytes");
}

/* Each thread has a part of the region to itself. */
static void *work(void *argument)
{
    const size_t index = (size_t)argument;
    const size_t pages = REGION_PAGES / threads;
    uint64_t random = index + 1;

    for (size_t i = 0; i < touches / threads; i++) {
        random = random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        const uint64_t start = nanoseconds();
        touch(index * pages + (sequential ? i : random >> 33) % pages);
        latencies[i * threads + index] = nanoseconds() - start;
    }
    return NULL;
}

static int compare(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static void report(uint64_t elapsed)
{
    struct upager_stats stats = {.size = sizeof stats};
    size_t hits = 0;
    qsort(latencies, touches, sizeof *latencies, compare);
    while (hits + 1 < touches && latencies[hits] < FAULT_NS)
        hits++;
    const uint64_t median = latencies[hits + (touches - hits) / 2];
    const uint64_t slow = latencies[hits + (touches - hits) * 99 / 100];
    if (pager)
        upager_get_stats(pager, &stats);
    printf("%.6f %.1f %.1f %" PRIu64 " %" PRIu64 "\n", (double)elapsed / 1e9, (double)median / 1e3,
           (double)slow / 1e3, stats.peak_reads_in_flight, stats.metadata_bytes);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    if (argc != 6)
        fail("usage", "touch PAGER sequential|random read|write THREADS TOUCHES");
    sequential = strcmp(argv[2], "sequential") == 0;
    writing = strcmp(argv[3], "write") == 0;
    threads = strtoul(argv[4], NULL, 10);
    touches = strtoul(argv[5], NULL, 10);
    latencies = calloc(touches + 1, sizeof *latencies);
    if (threads < 1 || threads > MOST_THREADS || touches < threads || !latencies)
        fail("usage", "give 1 to 64 threads, and at least as many touches");

    region = strcmp(argv[1], "textbook") == 0 ? textbook_region()
             : strchr(argv[1], '/')           ? umap_region(argv[1])
                                              : upager_region(argv[1]);
    for (size_t i = 0; i < (size_t)REGION_PAGES * WORDS; i++)
        region[i] = i % WORDS < 2 ? 0 : i;

    pthread_t workers[MOST_THREADS];
    const uint64_t start = nanoseconds();
    for (size_t i = 0; i < threads; i++)
        if (pthread_create(&workers[i], NULL, work, (void *)i) != 0)
            fail("pthread_create", "it failed");
    for (size_t i = 0; i < threads; i++)
        pthread_join(workers[i], NULL);
    report(nanoseconds() - start);
    _exit(EXIT_SUCCESS); /* so that no pager spends time on writing a file that nobody reads */
}
