/*
 * Takes O_DIRECT off the program's files. With it, the device writes into the very frames that
 * were mapped when a read began. If one is evicted meanwhile, the program never gets those bytes.
 */
#undef _FORTIFY_SOURCE /* which would define open() in the header */
#include "preload/preload.h"

#include "preload/next.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>

int __open_2(const char *path, int flags);
int __open64_2(const char *path, int flags);
int __openat_2(int folder, const char *path, int flags);
int __openat64_2(int folder, const char *path, int flags);

int direct_io_without(int flags)
{
    return process.pager && !inside ? flags & ~O_DIRECT : flags;
}

/* On a pipe the flag means packets, and no device is involved. */
static bool is_pipe(int fd)
{
    return next()->fcntl(fd, F_GETPIPE_SZ) >= 0;
}

/* For the descriptors that the program inherits. */
void direct_io_start(void)
{
    DIR *folder = opendir("/proc/self/fd");
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const int fd = (int)strtol(entry->d_name, NULL, 10);
        const int flags = next()->fcntl(fd, F_GETFL);
        if (flags >= 0 && (flags & O_DIRECT) && !is_pipe(fd))
            next()->fcntl(fd, F_SETFL, flags & ~O_DIRECT);
    }
    if (folder)
        closedir(folder);
}

static int open_buffered(int folder, const char *path, int flags, va_list more)
{
    const bool creates = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
    return next()->openat(folder, path, direct_io_without(flags),
                          creates ? va_arg(more, mode_t) : 0);
}

STAND_IN int open(const char *path, int flags, ...)
{
    va_list more;
    va_start(more, flags);
    const int fd = open_buffered(AT_FDCWD, path, flags, more);
    va_end(more);
    return fd;
}

STAND_IN int openat(int folder, const char *path, int flags, ...)
{
    va_list more;
    va_start(more, flags);
    const int fd = open_buffered(folder, path, flags, more);
    va_end(more);
    return fd;
}

STAND_IN int __openat_2(int folder, const char *path, int flags)
{
    return next()->checked_openat(folder, path, direct_io_without(flags));
}

STAND_IN int __open_2(const char *path, int flags)
{
    return __openat_2(AT_FDCWD, path, flags);
}

STAND_IN int fcntl(int fd, int command, ...)
{
    va_list more;
    va_start(more, command);
    const long argument = va_arg(more, long);
    va_end(more);

    const bool sets_direct = command == F_SETFL && (argument & O_DIRECT) && !is_pipe(fd);
    return next()->fcntl(fd, command, sets_direct ? direct_io_without((int)argument) : argument);
}

/* With 64-bit offsets, these are the same functions. */
STAND_IN int open64(const char *path, int flags, ...) __attribute__((alias("open")));
STAND_IN int openat64(int folder, const char *path, int flags, ...)
    __attribute__((alias("openat")));
STAND_IN __typeof__(__open_2) __open64_2 __attribute__((alias("__open_2")));
STAND_IN __typeof__(__openat_2) __openat64_2 __attribute__((alias("__openat_2")));
STAND_IN int fcntl64(int fd, int command, ...) __attribute__((alias("fcntl")));
