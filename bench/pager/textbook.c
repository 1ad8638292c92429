/* The baseline: a blocking handler thread, FIFO, write protection, pread and pwrite. */
#include "contender.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

static int faults, file;
static uint8_t *region;
static bool resident[REGION_PAGES], dirty[REGION_PAGES];

static void require(bool success, const char *what)
{
    if (!success)
        fail(what, strerror(errno));
}

static struct uffdio_range range_of(size_t page)
{
    return (struct uffdio_range){(uintptr_t)(region + page * PAGE_BYTES), PAGE_BYTES};
}

static void protect(size_t page, bool on)
{
    struct uffdio_writeprotect request = {range_of(page), on ? UFFDIO_WRITEPROTECT_MODE_WP : 0};
    require(ioctl(faults, UFFDIO_WRITEPROTECT, &request) == 0, "UFFDIO_WRITEPROTECT");
}

static void evict(size_t page)
{
    uint8_t *bytes = region + page * PAGE_BYTES;
    if (dirty[page]) {
        protect(page, true);
        require(pwrite(file, bytes, PAGE_BYTES, (off_t)(page * PAGE_BYTES)) == PAGE_BYTES,
                "pwrite");
    }
    require(madvise(bytes, PAGE_BYTES, MADV_DONTNEED) == 0, "madvise");
    resident[page] = dirty[page] = false;
}

static void load(size_t page, bool write)
{
    static size_t queue[FRAMES];
    static size_t loads;
    static uint8_t buffer[PAGE_BYTES];

    if (loads >= FRAMES)
        evict(queue[loads % FRAMES]);
    queue[loads++ % FRAMES] = page;
    resident[page] = true;
    dirty[page] = write;

    require(pread(file, buffer, PAGE_BYTES, (off_t)(page * PAGE_BYTES)) == PAGE_BYTES, "pread");
    struct uffdio_copy copy = {.dst = range_of(page).start,
                               .src = (uintptr_t)buffer,
                               .len = PAGE_BYTES,
                               .mode = write ? 0 : UFFDIO_COPY_MODE_WP};
    require(ioctl(faults, UFFDIO_COPY, &copy) == 0, "UFFDIO_COPY");
}

static void *serve(void *unused)
{
    for (struct uffd_msg message; read(faults, &message, sizeof message) == sizeof message;) {
        const size_t page = (message.arg.pagefault.address - (uintptr_t)region) / PAGE_BYTES;
        const bool write = message.arg.pagefault.flags & UFFD_PAGEFAULT_FLAG_WRITE;
        struct uffdio_range range = range_of(page);

        if (!resident[page]) {
            load(page, write);
        } else if (write) {
            dirty[page] = true;
            protect(page, false);
        } else {
            require(ioctl(faults, UFFDIO_WAKE, &range) == 0, "UFFDIO_WAKE");
        }
    }
    require(false, "read");
    return unused;
}

void *textbook_region(void)
{
    pthread_t thread;
    file = backing_file();
    faults = (int)syscall(SYS_userfaultfd, O_CLOEXEC | UFFD_USER_MODE_ONLY);
    region = mmap(NULL, REGION_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    struct uffdio_api api = {.api = UFFD_API};
    struct uffdio_register request = {.range = {(uintptr_t)region, REGION_BYTES},
                                      .mode =
                                          UFFDIO_REGISTER_MODE_MISSING | UFFDIO_REGISTER_MODE_WP};
    require(ioctl(faults, UFFDIO_API, &api) == 0 && ioctl(faults, UFFDIO_REGISTER, &request) == 0,
            "userfaultfd");
    require(pthread_create(&thread, NULL, serve, NULL) == 0, "pthread_create");
    return region;
}
