/* Some programs call the kernel through syscall(), which must be no way around the pager. */
#include "preload/preload.h"

#include "preload/next.h"

#include <fcntl.h>
#include <stdarg.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool is_like_fork(long number, const long a[6])
{
    const uint64_t *clone3 = (const uint64_t *)a[0]; /* its flags come first, and its stack sixth */
#ifdef SYS_fork
    if (number == SYS_fork)
        return true;
#endif
    return (number == SYS_clone && !(a[0] & FORKS_UNLIKE_FORK) && !a[1]) ||
           (number == SYS_clone3 && clone3 && !(clone3[0] & FORKS_UNLIKE_FORK) && !clone3[5]);
}

/* Those that are made as they are, or nearly. */
static long pass_on(long number, long a[6])
{
    uint64_t how[3]; /* openat2's flags, mode and resolve */

#ifdef SYS_open
    if (number == SYS_open)
        a[1] = direct_io_without((int)a[1]);
#endif
    if (number == SYS_openat)
        a[2] = direct_io_without((int)a[2]);
    if (number == SYS_openat2 && a[2] && a[3] == sizeof how) {
        const uint64_t *given = (const uint64_t *)a[2];
        how[0] = given[0] & ~(uint64_t)(O_DIRECT ^ direct_io_without(O_DIRECT));
        how[1] = given[1];
        how[2] = given[2];
        a[2] = (long)how;
    }
    if (number == SYS_io_uring_register &&
        !uring_release_registered((unsigned)a[1], (const void *)a[2], (unsigned)a[3]))
        return -1;
    if (!words_release(number, a))
        return -1;
    /* The pager's thread would keep the process alive. */
    if (number == SYS_exit && paging() && process.thread_count && --*process.thread_count == 0)
        _exit((int)a[0]);
    if (is_like_fork(number, a) && paging())
        return forks_by_system_call(number, a);
    return KERNEL(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}

STAND_IN long syscall(long number, ...)
{
    long a[6];
    va_list more;
    va_start(more, number);
    for (size_t i = 0; i < 6; i++)
        a[i] = va_arg(more, long);
    va_end(more);
    void *address = (void *)a[0];
    const size_t length = (size_t)a[1];

    switch (number) {
    case SYS_mmap:
        return (long)memory_map(address, length, (int)a[2], (int)a[3], (int)a[4], a[5], CALLER);
    case SYS_munmap:
        return munmap(address, length);
    case SYS_mremap:
        return (long)mremap(address, length, (size_t)a[2], (int)a[3], (void *)a[4]);
    case SYS_mprotect:
        return mprotect(address, length, (int)a[2]);
    case SYS_pkey_mprotect:
        return pkey_mprotect(address, length, (int)a[2], (int)a[3]);
    case SYS_madvise:
        return madvise(address, length, (int)a[2]);
    case SYS_mlock:
        return mlock(address, length);
    case SYS_mlock2:
        return mlock2(address, length, (unsigned)a[2]);
    case SYS_mlockall:
        return mlockall((int)a[0]);
    case SYS_prctl:
        return a[0] == MEMORY_MERGE_ALL ? prctl(MEMORY_MERGE_ALL, a[1], a[2], a[3], a[4])
                                        : pass_on(number, a);
    case SYS_fcntl:
        return a[1] == F_SETFL ? fcntl((int)a[0], F_SETFL, a[2]) : pass_on(number, a);
    default:
        return pass_on(number, a);
    }
}
