/*
 * Threads map, unmap, move, protect, discard, fork and make system calls at random, and compare
 * their pages with a shadow copy.
 *
 *   stress SEED THREADS MAPPINGS MOST_PAGES STEPS
 *
 * Each thread has up to MAPPINGS mappings of up to MOST_PAGES pages. STEPS is a count for each
 * thread, or seconds if it ends in "s".
 */
#include "expect.h"

#include <inttypes.h>
#include <pthread.h>
#include <time.h>

struct mapping {
    uint8_t *start;
    size_t pages;     /* 0 if there is none */
    uint64_t *shadow; /* the stamp of each page */
    bool patched;     /* the kernel may hold it as several mappings, which mremap refuses */
};

struct actor {
    pthread_t thread;
    uint64_t random, steps;
    struct mapping *mappings;
    int file;
    pid_t child;
    int generation;
};

struct part {
    struct mapping *mapping;
    size_t first, pages;
    uint8_t *start;
    uint64_t *shadow;
};

static size_t mapping_count, most_pages;
static uint64_t most_steps = UINT64_MAX;
static time_t deadline;

static uint64_t below(struct actor *actor, uint64_t limit)
{
    EXPECT(limit > 0);
    actor->random ^= actor->random << 13;
    actor->random ^= actor->random >> 7;
    actor->random ^= actor->random << 17;
    return actor->random % limit;
}

/* The pager leaves stacks alone, and a shadow must not depend on it. */
static void *unpaged(size_t size)
{
    void *memory = anonymous(NULL, size, MAP_STACK);
    EXPECT(memory != MAP_FAILED);
    return memory;
}

static struct part part_of(struct mapping *mapping, size_t first, size_t pages)
{
    return (struct part){mapping, first, pages, mapping->start + first * PAGE,
                         mapping->shadow + first};
}

static void check(struct part part)
{
    for (size_t i = 0; i < part.pages; i++)
        EXPECT(holds(part.start + i * PAGE, PAGE, part.shadow[i]));
}

static void store(struct actor *actor, struct part part)
{
    for (size_t i = 0; i < part.pages; i++)
        fill(part.start + i * PAGE, PAGE, part.shadow[i] = below(actor, UINT64_MAX));
}

static void expect_zeros(struct part part)
{
    memset(part.shadow, 0, part.pages * sizeof *part.shadow);
}

static void create(struct actor *actor, struct mapping *mapping)
{
    mapping->pages = 1 + below(actor, most_pages);
    mapping->start = anonymous(NULL, mapping->pages * PAGE, 0);
    mapping->patched = false;
    EXPECT(mapping->start != MAP_FAILED);
    store(actor, part_of(mapping, 0, mapping->pages));
}

/* What lies behind the hole becomes another mapping, in place of whichever that was. */
static void unmap(struct actor *actor, struct part part)
{
    struct mapping *mapping = part.mapping;
    struct mapping *other = &actor->mappings[below(actor, mapping_count)];
    const size_t past = part.first + part.pages;
    const struct part tail = part_of(mapping, past, mapping->pages - past);

    EXPECT(munmap(part.start, part.pages * PAGE) == 0);
    mapping->pages = part.first;
    EXPECT(other->pages == 0 || munmap(other->start, other->pages * PAGE) == 0);
    memmove(other->shadow, tail.shadow, tail.pages * sizeof *tail.shadow);
    *other = (struct mapping){tail.start, tail.pages, other->shadow, mapping->patched};
}

static void remap(struct actor *actor, struct mapping *mapping)
{
    const size_t pages = 1 + below(actor, most_pages);
    void *target = below(actor, 2) && !mapping->patched ? anonymous(NULL, pages * PAGE, 0) : NULL;
    void *moved = mremap(mapping->start, mapping->pages * PAGE, pages * PAGE,
                         MREMAP_MAYMOVE | (target ? MREMAP_FIXED : 0), target);
    if (moved == MAP_FAILED) {
        EXPECT(mapping->patched && errno == EFAULT);
        return;
    }
    if (pages > mapping->pages)
        expect_zeros(part_of(mapping, mapping->pages, pages - mapping->pages));
    mapping->start = moved;
    mapping->pages = pages;
}

static void protect(struct actor *actor, struct part part)
{
    const int prot = below(actor, 2) ? PROT_READ : PROT_NONE;
    EXPECT(mprotect(part.start, part.pages * PAGE, prot) == 0);
    if (prot == PROT_READ)
        check(part);
    else
        EXPECT(pwrite(actor->file, part.start, 1, 0) < 0 && errno == EFAULT);
    EXPECT(mprotect(part.start, part.pages * PAGE, PROT_READ | PROT_WRITE) == 0);
    part.mapping->patched = true;
}

/* The kernel copies a part to the start of its mapping. */
static void copy_through_file(const struct actor *actor, struct part part)
{
    const size_t size = part.pages * PAGE;
    EXPECT(pwrite(actor->file, part.start, size, 0) == (ssize_t)size);
    EXPECT(pread(actor->file, part.mapping->start, size, 0) == (ssize_t)size);
    memmove(part.mapping->shadow, part.shadow, part.pages * sizeof *part.shadow);
}

static void use_heap(struct actor *actor, struct part part)
{
    const size_t size = 8 + below(actor, part.pages * PAGE);
    void *block = malloc(size);
    EXPECT(block);
    fill(block, size, size);
    check(part);
    block = realloc(block, 2 * size);
    EXPECT(block && holds(block, size, size));
    free(block);
}

static void reap(struct actor *actor)
{
    EXPECT(actor->child == 0 || status_of(actor->child) == 0);
    actor->child = 0;
}

/* The child goes on like its parent for a while, and both run at once. */
static void branch(struct actor *actor)
{
    reap(actor);
    if (actor->generation == 2 || (actor->child = fork()) != 0)
        return;
    actor->generation++;
    actor->file = memfd_create("copy", 0);
    actor->random = ~actor->random;
    actor->steps = 0;
    most_steps = 20;
}

static void step(struct actor *actor)
{
    struct mapping *mapping = &actor->mappings[below(actor, mapping_count)];
    if (mapping->pages == 0)
        create(actor, mapping);
    const size_t first = below(actor, mapping->pages);
    const struct part part = part_of(mapping, first, 1 + below(actor, mapping->pages - first));
    const uint64_t dice = below(actor, 100);

    if (dice < 30) {
        check(part);
    } else if (dice < 55) {
        store(actor, part);
    } else if (dice < 62) {
        unmap(actor, part);
    } else if (dice < 72) {
        remap(actor, mapping);
    } else if (dice < 79) {
        EXPECT(madvise(part.start, part.pages * PAGE, MADV_DONTNEED) == 0);
        expect_zeros(part);
    } else if (dice < 82) {
        EXPECT(anonymous(part.start, part.pages * PAGE, MAP_FIXED) == part.start);
        mapping->patched = true;
        expect_zeros(part);
    } else if (dice < 87) {
        protect(actor, part);
    } else if (dice < 93) {
        copy_through_file(actor, part);
    } else if (dice < 99) {
        use_heap(actor, part);
    } else {
        branch(actor);
    }
}

static void *act(void *argument)
{
    struct actor *actor = argument;
    uint64_t *shadows = unpaged(mapping_count * most_pages * sizeof *shadows);
    actor->mappings = unpaged(mapping_count * sizeof *actor->mappings);
    actor->file = memfd_create("copy", 0);
    for (size_t i = 0; i < mapping_count; i++) {
        actor->mappings[i].shadow = shadows + i * most_pages;
        create(actor, &actor->mappings[i]);
    }
    for (; actor->steps < most_steps && (!deadline || time(NULL) < deadline); actor->steps++)
        step(actor);
    for (size_t i = 0; i < mapping_count && (actor->generation == 0 || i < 4); i++)
        check(part_of(&actor->mappings[i], 0, actor->mappings[i].pages));
    reap(actor);
    if (actor->generation > 0)
        _exit(0);
    return NULL;
}

int main(int argc, char **argv)
{
    static struct actor actors[64];
    char *unit;
    EXPECT(argc == 6);
    const uint64_t seed = strtoull(argv[1], NULL, 10);
    const size_t threads = strtoul(argv[2], NULL, 10);
    mapping_count = strtoul(argv[3], NULL, 10);
    most_pages = strtoul(argv[4], NULL, 10);
    const uint64_t length = strtoull(argv[5], &unit, 10);
    EXPECT(threads <= 64 && mapping_count > 0 && most_pages > 0);
    if (*unit == 's')
        deadline = time(NULL) + (time_t)length;
    else
        most_steps = length;

    uint64_t steps = 0;
    for (size_t i = 0; i < threads; i++) {
        actors[i].random = (seed * 64 + i + 1) * UINT64_C(0x9e3779b97f4a7c15);
        EXPECT(pthread_create(&actors[i].thread, NULL, act, &actors[i]) == 0);
    }
    for (size_t i = 0; i < threads; i++) {
        pthread_join(actors[i].thread, NULL);
        steps += actors[i].steps;
    }
    return printf("ok after %" PRIu64 " steps\n", steps) < 0;
}
