/*
 * Single words that the kernel uses when it cannot wait for the pager: as a thread exits, while
 * the pager stands still for a fork, and in the futex calls that write. It would fail with EFAULT
 * or skip the store, so their pages are taken out of the pager first.
 */
#include "preload/preload.h"

#include "preload/next.h"

#include <errno.h>
#include <linux/futex.h>
#include <linux/sched.h>
#include <sys/syscall.h>

/* Which argument of the clone system call points to the child's id. */
#ifdef __x86_64__
#define CHILD_ID 3
#else
#define CHILD_ID 4
#endif

static bool release_word(uintptr_t address)
{
    return memory_release((const void *)address, sizeof(uint32_t));
}

STAND_IN int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    int robust = PTHREAD_MUTEX_STALLED;
    int protocol = PTHREAD_PRIO_NONE;
    if (attributes) {
        pthread_mutexattr_getrobust(attributes, &robust);
        pthread_mutexattr_getprotocol(attributes, &protocol);
    }
    const bool kernel_writes = robust == PTHREAD_MUTEX_ROBUST || protocol == PTHREAD_PRIO_INHERIT;
    return !kernel_writes || memory_release(mutex, sizeof(pthread_mutex_t))
               ? next()->init_mutex(mutex, attributes)
               : errno;
}

static bool release_futex(uintptr_t first, int operation, uintptr_t second)
{
    switch (operation & FUTEX_CMD_MASK) {
    case FUTEX_LOCK_PI:
    case FUTEX_LOCK_PI2:
    case FUTEX_TRYLOCK_PI:
    case FUTEX_UNLOCK_PI:
        return release_word(first);
    case FUTEX_WAKE_OP:
    case FUTEX_WAIT_REQUEUE_PI:
    case FUTEX_CMP_REQUEUE_PI:
        return release_word(second);
    default:
        return true;
    }
}

bool words_release_ids(uint64_t flags, uintptr_t parent_id, uintptr_t child_id)
{
    return (!(flags & (CLONE_PARENT_SETTID | CLONE_PIDFD)) || release_word(parent_id)) &&
           (!(flags & (CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID)) || release_word(child_id));
}

static bool release_clone3(const struct clone_args *arguments, size_t size)
{
    if (!arguments || size < CLONE_ARGS_SIZE_VER0)
        return true; /* the kernel refuses it */
    if (size >= CLONE_ARGS_SIZE_VER1 && arguments->set_tid_size > 0 &&
        !memory_release((const void *)arguments->set_tid, arguments->set_tid_size * sizeof(pid_t)))
        return false;
    return memory_release(arguments, size) &&
           words_release_ids(arguments->flags, arguments->parent_tid, arguments->child_tid) &&
           (!(arguments->flags & CLONE_PIDFD) || release_word(arguments->pidfd));
}

bool words_release(long number, const long arguments[6])
{
    const uintptr_t *a = (const uintptr_t *)arguments;
    switch (number) {
    case SYS_futex:
        return release_futex(a[0], (int)a[1], a[4]);
    case SYS_set_tid_address:
        return release_word(a[0]);
    case SYS_clone:
        return words_release_ids(a[0], a[2], a[CHILD_ID]);
    case SYS_clone3:
        return release_clone3((const void *)a[0], a[1]);
    default:
        return true;
    }
}
