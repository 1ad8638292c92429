/*
 * The pager's fork handlers must enclose all others, which may use the heap: last to run before
 * the fork, and first after it. glibc runs them so if they were the first to be registered.
 */
#include "preload/preload.h"

#include "preload/next.h"

#include <errno.h>
#include <sched.h>
#include <stdarg.h>
#include <unistd.h>

/* glibc exports these, but no header declares them. */
int __register_atfork(fork_handler *prepare, fork_handler *parent, fork_handler *child,
                      void *owner);
void _IO_list_lock(void);
void _IO_list_unlock(void);

enum {
    STACK_REACH = 32 * 1024 /* of fork() and the handlers, on either side of this one's frame */
};

static PER_THREAD sigset_t signals;

static void freeze(void)
{
    /* A coroutine's stack comes from the heap. */
    const char *frame = __builtin_frame_address(0);
    if (memory_is_paged(frame, 1))
        memory_release(frame - STACK_REACH, 2 * STACK_REACH);
    preload_enter(&signals);
    pager_before_fork(process.pager);
}

static void resume(bool child)
{
    const int saved_errno = errno;
    if (child)
        preload_restart_in_child();
    else
        pager_after_fork_in_parent(process.pager);
    preload_leave(&signals);
    errno = saved_errno;
}

static void before_fork(void)
{
    /* fork() takes this lock next, and its holder may need the pager to get anywhere. */
    _IO_list_lock();
    freeze();
}

static void after_fork_in_parent(void)
{
    resume(false);
    _IO_list_unlock();
}

static void after_fork_in_child(void)
{
    resume(true); /* glibc has reset the lock */
}

int forks_start(struct error *err)
{
    if (next()->register_atfork(before_fork, after_fork_in_parent, after_fork_in_child, NULL) != 0)
        return error_system(err, ENOMEM, "cannot register fork handlers");
    return 0;
}

STAND_IN int __register_atfork(fork_handler *prepare, fork_handler *parent, fork_handler *child,
                               void *owner)
{
    preload_start();
    return next()->register_atfork(prepare, parent, child, owner);
}

/* fork() without the handlers. */
STAND_IN pid_t _Fork(void)
{
    if (!paging())
        return next()->bare_fork();
    freeze();
    const pid_t child = next()->bare_fork();
    resume(child == 0);
    return child;
}

long forks_by_system_call(long number, const long arguments[6])
{
    const long *a = arguments;
    freeze();
    const long child = KERNEL(number, a[0], a[1], a[2], a[3], a[4], a[5]);
    resume(child == 0);
    return child;
}

struct start {
    int (*run)(void *);
    void *argument;
};

static int start_clone(void *context)
{
    const struct start *start = context;
    resume(true);
    _exit(start->run(start->argument)); /* a return would end this thread alone */
}

STAND_IN int clone(int (*run)(void *), void *stack, int flags, void *argument, ...)
{
    enum {
        STACK_USED = 64 * 1024 /* by the child, until its pager runs */
    };
    va_list more;
    va_start(more, argument);
    void *parent_id = va_arg(more, void *);
    void *storage = va_arg(more, void *);
    void *child_id = va_arg(more, void *);
    va_end(more);

    if (!words_release_ids((unsigned)flags, (uintptr_t)parent_id, (uintptr_t)child_id))
        return -1;
    if ((flags & FORKS_UNLIKE_FORK) || !run || !stack || !paging())
        return next()->clone(run, stack, flags, argument, parent_id, storage, child_id);
    if (!memory_release((char *)stack - STACK_USED, STACK_USED))
        return -1;
    struct start start = {run, argument};
    freeze();
    const int child =
        next()->clone(start_clone, stack, flags, &start, parent_id, storage, child_id);
    resume(false);
    return child;
}
