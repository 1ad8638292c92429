/* mmap and its family. A call that touches no paged memory goes to the kernel unchanged. */
#include "preload/preload.h"

#include "preload/next.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Newer than some of the headers that we build with. */
enum {
    ADVICE_POPULATE_READ = 22,
    ADVICE_POPULATE_WRITE = 23,
    ADVICE_DONTNEED_LOCKED = 24,
    ADVICE_COLLAPSE = 25,
    ADVICE_GUARD_INSTALL = 102,
};

/* Returns 0, or -1 with errno set. */
static int ask(struct request *request)
{
    const int saved_errno = errno;
    static _Atomic uint64_t requests;
    struct error err;
    sigset_t signals;

    preload_enter(&signals);
    const int rc = pager_request(process.pager, request, &err);
    if (process.check_every && ++requests % process.check_every == 0 &&
        pager_request(process.pager, &(struct request){.kind = REQUEST_CHECK}, &err) < 0)
        preload_stop(err.text);
    preload_leave(&signals);
    errno = rc < 0 ? -rc : saved_errno;
    return rc < 0 ? -1 : 0;
}

static int ask_about(enum request_kind kind, const void *address, size_t length, int value)
{
    return ask(&(struct request){.kind = kind,
                                 .address = (uintptr_t)address,
                                 .length = length,
                                 .prot = value,
                                 .flags = value});
}

bool memory_is_paged(const void *address, size_t length)
{
    return process.pager && !inside && pager_overlaps(process.pager, (uintptr_t)address, length);
}

bool memory_release(const void *address, size_t length)
{
    if (!memory_is_paged(address, length))
        return true;
    const size_t before = (uintptr_t)address % process.page_size;
    return ask_about(REQUEST_RELEASE, (const char *)address - before, length + before, 0) == 0;
}

static void *remap(void *address, size_t length, size_t new_length, int flags, void *new_address)
{
    struct request request = {.kind = REQUEST_MREMAP,
                              .address = (uintptr_t)address,
                              .length = length,
                              .new_address = (uintptr_t)new_address,
                              .new_length = new_length,
                              .flags = flags};
    if (!memory_is_paged(address, length) &&
        !((flags & MREMAP_FIXED) && memory_is_paged(new_address, new_length)))
        return (void *)KERNEL(SYS_mremap, address, length, new_length, (long)flags, new_address);
    return ask(&request) == 0 ? (void *)request.address : MAP_FAILED;
}

static void *map_unpaged(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
    if ((flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) != MAP_FIXED ||
        !memory_is_paged(address, length))
        return (void *)KERNEL(SYS_mmap, address, length, (long)prot, (long)flags, (long)fd, offset);

    /* The pager has none of the program's descriptors, but it can move a mapping into place. */
    void *elsewhere = (void *)KERNEL(SYS_mmap, NULL, length, (long)prot, (long)(flags & ~MAP_FIXED),
                                     (long)fd, offset);
    if (elsewhere == MAP_FAILED)
        return MAP_FAILED;
    void *placed = remap(elsewhere, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, address);
    if (placed == MAP_FAILED)
        KERNEL(SYS_munmap, elsewhere, length);
    return placed;
}

void *memory_map(void *address, size_t length, int prot, int flags, int fd, off_t offset,
                 uintptr_t caller)
{
    const int telling =
        MAP_TYPE | MAP_ANONYMOUS | MAP_STACK | MAP_GROWSDOWN | MAP_HUGETLB | MAP_LOCKED;
    if ((flags & telling) != (MAP_PRIVATE | MAP_ANONYMOUS) || !paging() ||
        (size_t)offset % process.page_size != 0)
        return map_unpaged(address, length, prot, flags, fd, offset);

    struct request request = {.kind = REQUEST_MMAP,
                              .address = (uintptr_t)address,
                              .length = length,
                              .prot = prot,
                              .flags = flags & ~MAP_POPULATE,
                              .paged = true};
    if (ask(&request) < 0)
        return MAP_FAILED;
    heap_note_mapping(caller, request.address, length, true);
    return (void *)request.address;
}

STAND_IN void *mmap(void *address, size_t length, int prot, int flags, int fd, off_t offset)
{
    return memory_map(address, length, prot, flags, fd, offset, CALLER);
}

STAND_IN void *mmap64(void *address, size_t length, int prot, int flags, int fd, off64_t offset)
{
    return memory_map(address, length, prot, flags, fd, offset, CALLER);
}

STAND_IN int munmap(void *address, size_t length)
{
    if (!memory_is_paged(address, length))
        return (int)KERNEL(SYS_munmap, address, length);
    heap_note_mapping(CALLER, (uintptr_t)address, length, false);
    return ask_about(REQUEST_MUNMAP, address, length, 0);
}

STAND_IN void *mremap(void *address, size_t length, size_t new_length, int flags, ...)
{
    va_list more;
    va_start(more, flags);
    void *new_address = flags & (MREMAP_FIXED | MREMAP_DONTUNMAP) ? va_arg(more, void *) : NULL;
    va_end(more);
    return remap(address, length, new_length, flags, new_address);
}

STAND_IN int mprotect(void *address, size_t length, int prot)
{
    return memory_is_paged(address, length)
               ? ask_about(REQUEST_MPROTECT, address, length, prot)
               : (int)KERNEL(SYS_mprotect, address, length, (long)prot);
}

STAND_IN int madvise(void *address, size_t length, int advice)
{
    const bool valid = (uintptr_t)address % (size_t)getpagesize() == 0;

    switch (valid && memory_is_paged(address, length) ? advice : MADV_NORMAL) {
    case MADV_DONTNEED:
    case MADV_FREE:
    case ADVICE_DONTNEED_LOCKED:
        return ask_about(REQUEST_DISCARD, address, length, advice);
    case MADV_WILLNEED:
    case MADV_HUGEPAGE:
    case MADV_MERGEABLE:
    case MADV_DOFORK:
    case MADV_DONTFORK:
    case MADV_COLD:
    case MADV_PAGEOUT:
    case ADVICE_POPULATE_READ:
    case ADVICE_POPULATE_WRITE:
    case ADVICE_COLLAPSE:
        return ask_about(REQUEST_ADVISE, address, length, advice); /* the pager's to decide */
    case MADV_WIPEONFORK:
    case ADVICE_GUARD_INSTALL:
        if (!memory_release(address, length))
            return -1;
        break;
    default:
        break;
    }
    return (int)KERNEL(SYS_madvise, address, length, (long)advice);
}

/* Many kernels drop the write protection of a page that they merge with its twin. */
STAND_IN int prctl(int option, ...)
{
    unsigned long a[4];
    va_list more;
    va_start(more, option);
    for (size_t i = 0; i < 4; i++)
        a[i] = va_arg(more, unsigned long);
    va_end(more);

    if (option != MEMORY_MERGE_ALL || !a[0] || !paging())
        return (int)KERNEL(SYS_prctl, (long)option, a[0], a[1], a[2], a[3]);
    errno = EINVAL; /* as from a kernel that cannot merge */
    return -1;
}
