/* What the programs under test share. They know nothing of upager, and run without it too. */
#ifndef PROGRAMS_EXPECT_H
#define PROGRAMS_EXPECT_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGE ((size_t)getpagesize())
#define EXPECT(condition) ((condition) ? (void)0 : unexpected(__FILE__, __LINE__, #condition))

static inline _Noreturn void unexpected(const char *file, int line, const char *condition)
{
    dprintf(STDERR_FILENO, "%s:%d: failed: %s (errno %d)\n", file, line, condition, errno);
    _exit(1);
}

/* A stamp of 0 stands for zeros. */
static inline void fill(void *memory, size_t size, uint64_t stamp)
{
    for (size_t i = 0; i < size / sizeof stamp; i++)
        ((volatile uint64_t *)memory)[i] = stamp * (2 * i + 1);
}

static inline bool holds(const void *memory, size_t size, uint64_t stamp)
{
    size_t i = 0;
    while (i < size / sizeof stamp && ((const volatile uint64_t *)memory)[i] == stamp * (2 * i + 1))
        i++;
    return i == size / sizeof stamp;
}

static inline void *anonymous(void *address, size_t size, int flags)
{
    return mmap(address, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
}

/* As a shell gives it. */
static inline int status_of(pid_t child)
{
    int status;
    EXPECT(child > 0 && waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

#endif
