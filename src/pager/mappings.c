/*
 * mmap and its family. The pager makes each system call itself, so no fault is served between the
 * kernel's change and its own, and the kernel alone decides which arguments are valid.
 */
#include "pager/state.h"

#include <errno.h>
#include <sys/mman.h>

#ifndef MREMAP_DONTUNMAP
#define MREMAP_DONTUNMAP 4
#endif

static size_t whole_pages(const struct upager *pager, size_t length)
{
    return (length + pager->page_size - 1) & ~(pager->page_size - 1);
}

static int failed(struct upager *pager, const char *call)
{
    return error_system(&pager->error, errno, "%s", call);
}

int mappings_adopt(struct upager *pager, uintptr_t start, size_t length)
{
    madvise((void *)start, length, MADV_NOHUGEPAGE); /* fails where there are none */
    /* A child made without fork() has no pager. It is better off with SIGSEGV than with zeros. */
    const int rc = madvise((void *)start, length, MADV_DONTFORK) == 0
                       ? uffd_register(&pager->uffd, start, length)
                       : -errno;
    return rc < 0 ? error_system(&pager->error, -rc, "cannot register memory with userfaultfd") : 0;
}

static void forget(struct upager *pager, uintptr_t start, uintptr_t end)
{
    size_t i;
    if (start >= end)
        return;
    for (const size_t past = regions_isolate(&pager->regions, start, end, &i); i < past; i++)
        range_forget(pager, &pager->regions.items[i]);
    regions_remove(&pager->regions, start, end);
}

int mappings_mmap(struct upager *pager, struct request *request)
{
    void *memory =
        mmap((void *)request->address, request->length, request->prot, request->flags, -1, 0);
    if (memory == MAP_FAILED)
        return failed(pager, "mmap");

    const uintptr_t start = request->address = (uintptr_t)memory;
    const size_t length = whole_pages(pager, request->length);
    forget(pager, start, start + length);
    if (!request->paged)
        return 0;

    const int rc = mappings_adopt(pager, start, length);
    if (rc < 0)
        munmap(memory, length);
    else
        regions_add(&pager->regions, start, start + length, request->prot);
    return rc;
}

int mappings_munmap(struct upager *pager, const struct request *request)
{
    if (munmap((void *)request->address, request->length) != 0)
        return failed(pager, "munmap");
    forget(pager, request->address, request->address + whole_pages(pager, request->length));
    return 0;
}

/* The kernel moved the mapped pages, but neither the registration nor the write protection. */
static void follow_move(struct upager *pager, uintptr_t from, uintptr_t to, size_t length)
{
    size_t i;
    regions_move(&pager->regions, from, from + length, to);
    for (const size_t past = regions_isolate(&pager->regions, to, to + length, &i); i < past; i++) {
        const struct region *region = &pager->regions.items[i];
        must(pager, mappings_adopt(pager, region->start, region->end - region->start));
        if (range_move(pager, region))
            must_system(
                pager,
                uffd_set_writable(&pager->uffd, region->start, region->end - region->start, false),
                "write-protect moved pages");
    }
}

static int advise_paged_parts(const struct upager *pager, uintptr_t start, size_t length,
                              int advice)
{
    const struct regions *regions = &pager->regions;
    for (size_t i = regions_after(regions, start);
         i < regions->count && regions->items[i].start < start + length; i++) {
        const struct region *region = &regions->items[i];
        const uintptr_t first = region->start > start ? region->start : start;
        const uintptr_t past = region->end < start + length ? region->end : start + length;
        if (madvise((void *)first, past - first, advice) != 0)
            return -1;
    }
    return 0;
}

/*
 * The kernel unregisters a moved mapping after merging it with its new neighbours, whose evicted
 * pages would then read as zeros. Mappings whose flags differ do not merge, so for the move this
 * one goes without the MADV_DONTFORK that all others have.
 */
static void *remap_alone(const struct upager *pager, const struct request *request)
{
    const size_t length = whole_pages(pager, request->length);
    void *memory = MAP_FAILED;
    if (advise_paged_parts(pager, request->address, length, MADV_DOFORK) == 0)
        memory = mremap((void *)request->address, request->length, request->new_length,
                        request->flags, (void *)request->new_address);
    const int code = errno;
    advise_paged_parts(pager, request->address, length, MADV_DONTFORK); /* whatever stayed */
    errno = code;
    return memory;
}

int mappings_mremap(struct upager *pager, struct request *request)
{
    const uintptr_t from = request->address;
    const size_t old_length = whole_pages(pager, request->length);
    const size_t new_length = whole_pages(pager, request->new_length);
    const size_t kept = old_length < new_length ? old_length : new_length;
    const struct region *last = kept ? regions_find(&pager->regions, from + kept - 1) : NULL;
    const int prot = last ? last->prot : -1;

    void *memory = remap_alone(pager, request);
    if (memory == MAP_FAILED)
        return failed(pager, "mremap");

    const uintptr_t to = request->address = (uintptr_t)memory;
    forget(pager, from + kept, from + old_length);
    forget(pager, to == from ? to + kept : to, to + new_length);
    /* All at once, so that it stays one mapping that mremap will take again. */
    if (prot >= 0 && new_length > kept) {
        must(pager, mappings_adopt(pager, to, new_length));
        regions_add(&pager->regions, to + kept, to + new_length, prot);
    }
    if (to != from)
        follow_move(pager, from, to, kept);
    if (prot >= 0 && (request->flags & MREMAP_DONTUNMAP))
        regions_add(&pager->regions, from, from + old_length, prot);
    return 0;
}

static int protect_region(struct upager *pager, struct region *region, int prot)
{
    if (!(prot & PROT_READ))
        range_park(pager, region); /* while the pages can still be read */
    if (mprotect((void *)region->start, region->end - region->start, prot) != 0)
        return failed(pager, "mprotect");
    region->prot = prot;
    return 0;
}

static int discard_region(struct upager *pager, const struct region *region)
{
    void *start = (void *)region->start;
    const size_t length = region->end - region->start;

    if (pager->swap.pages_lost > 0) {
        /* A lost page is a mapping of its own, which only a new one replaces. */
        if (mmap(start, length, region->prot,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1, 0) == MAP_FAILED)
            return failed(pager, "mmap");
        must(pager, mappings_adopt(pager, region->start, length));
    } else if (madvise(start, length, MADV_DONTNEED) != 0) {
        return failed(pager, "madvise");
    }
    range_forget(pager, region);
    return 0;
}

static int release_region(struct upager *pager, struct region region)
{
    const size_t length = region.end - region.start;
    range_bring_in(pager, &region);
    must_system(pager, uffd_set_writable(&pager->uffd, region.start, length, true),
                "make pages writable");
    must_system(pager, uffd_unregister(&pager->uffd, region.start, length), "unregister memory");
    must_system(pager, madvise((void *)region.start, length, MADV_DOFORK) == 0 ? 0 : -errno,
                "hand memory back to the kernel");
    regions_remove(&pager->regions, region.start, region.end);
    return 0;
}

static int change_region(struct upager *pager, const struct request *request, struct region *region)
{
    if (request->kind == REQUEST_MPROTECT)
        return protect_region(pager, region, request->prot);
    return request->kind == REQUEST_DISCARD ? discard_region(pager, region)
                                            : release_region(pager, *region);
}

static int change_gap(struct upager *pager, const struct request *request, uintptr_t start,
                      size_t length)
{
    if (request->kind == REQUEST_MPROTECT && mprotect((void *)start, length, request->prot) != 0)
        return failed(pager, "mprotect");
    if (request->kind == REQUEST_DISCARD && madvise((void *)start, length, request->flags) != 0)
        return failed(pager, "madvise");
    return 0;
}

/* One piece at a time, because the kernel may fail half way and does not say where. */
int mappings_piecewise(struct upager *pager, const struct request *request)
{
    const uintptr_t end = request->address + whole_pages(pager, request->length);
    int result = 0;
    size_t i;

    if (request->address % pager->page_size != 0 || end < request->address)
        return error_set(&pager->error, EINVAL, "the range must start on a page boundary");
    regions_isolate(&pager->regions, request->address, end, &i);

    for (uintptr_t at = request->address, next; at < end; at = next) {
        i = regions_after(&pager->regions, at);
        struct region *region = i < pager->regions.count ? &pager->regions.items[i] : NULL;
        const bool inside = region && region->start <= at;
        next = inside ? region->end : region && region->start < end ? region->start : end;

        const int rc = inside ? change_region(pager, request, region)
                              : change_gap(pager, request, at, next - at);
        result = rc < 0 ? rc : result;
        /* madvise goes on past a hole. */
        if (rc < 0 && !(request->kind == REQUEST_DISCARD && rc == -ENOMEM))
            break;
    }
    return result;
}
