/*
 * The library that --run preloads. It stands in for glibc's functions that make or change memory,
 * and passes those that concern private anonymous memory to a pager of the process's own.
 *
 * The pager must never touch paged memory. So a thread is marked as `inside` while it works for
 * the pager, and then all its calls go straight to glibc.
 */
#ifndef PRELOAD_PRELOAD_H
#define PRELOAD_PRELOAD_H

#include "pager/pager.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>

/* Marks a function that takes the place of glibc's. */
#define STAND_IN __attribute__((visibility("default")))
#define CALLER ((uintptr_t)__builtin_return_address(0))
/* Any other model may call malloc. */
#define PER_THREAD _Thread_local __attribute__((tls_model("initial-exec")))

struct process {
    struct upager *pager; /* NULL until it has started, and where it never will */
    atomic_bool purging;  /* freed memory is worth giving back promptly */
    size_t page_size;
    _Atomic unsigned *thread_count; /* glibc's own; NULL if it cannot be found */
    uint64_t check_every; /* UPAGER_CHECK=N tests the invariants after every Nth request */
};

extern struct process process;
extern PER_THREAD bool inside;

/* start.c */
void preload_start(void);
void preload_restart_in_child(void);
void preload_say(const char *text);
_Noreturn void preload_stop(const char *text);

/* Whether the caller's memory is to be paged. Other libraries may start before this one does. */
static inline bool paging(void)
{
    if (!process.pager)
        preload_start();
    return process.pager && !inside;
}

/* Signals are blocked in between, since a handler's calls are not the pager's. */
void preload_enter(sigset_t *saved);
void preload_leave(const sigset_t *saved);

/* memory.c */
#define MEMORY_MERGE_ALL 67 /* PR_SET_MEMORY_MERGE, of Linux 6.4 */
bool memory_is_paged(const void *address, size_t length);
void *memory_map(void *address, size_t length, int prot, int flags, int fd, off_t offset,
                 uintptr_t caller);
/* Stops paging the pages under a range. Sets errno on failure. */
bool memory_release(const void *address, size_t length);

/* heap.c */
int heap_start(struct error *err);
void heap_note_mapping(uintptr_t caller, uintptr_t start, size_t length, bool mapped);

/* forks.c */
int forks_start(struct error *err);
/* A child with one of these shares our pager, or cannot be given one of its own. */
#define FORKS_UNLIKE_FORK (CLONE_VM | CLONE_FILES | CLONE_VFORK | CLONE_SETTLS)
/* Makes a system call that copies the process. */
long forks_by_system_call(long number, const long arguments[6]);

/* direct_io.c */
void direct_io_start(void);
int direct_io_without(int flags);

/* uring.c: before io_uring_register(2). Sets errno on failure. */
bool uring_release_registered(unsigned operation, const void *argument, unsigned count);

/* words.c: before any system call, and before clone(). They set errno on failure. */
bool words_release(long number, const long arguments[6]);
bool words_release_ids(uint64_t flags, uintptr_t parent_id, uintptr_t child_id);

#endif
