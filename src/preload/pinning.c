/* Memory that the kernel or glibc will use where no fault can be served is taken out of the pager.
 */
#include "preload/preload.h"

#include "preload/next.h"

#include <dlfcn.h>
#include <errno.h>
#include <liburing.h>
#include <sys/mman.h>
#include <sys/syscall.h>

STAND_IN int mlock(const void *address, size_t length)
{
    return memory_release(address, length) ? (int)KERNEL(SYS_mlock, address, length) : -1;
}

STAND_IN int mlock2(const void *address, size_t length, unsigned flags)
{
    return memory_release(address, length) ? (int)KERNEL(SYS_mlock2, address, length, (long)flags)
                                           : -1;
}

STAND_IN int mlockall(int flags)
{
    if (!paging())
        return (int)KERNEL(SYS_mlockall, (long)flags);
    preload_say("mlockall() is refused, since locked memory cannot be paged");
    errno = EPERM;
    return -1;
}

STAND_IN int pkey_mprotect(void *address, size_t length, int prot, int key)
{
    if (key == -1)
        return mprotect(address, length, prot);
    return memory_release(address, length)
               ? (int)KERNEL(SYS_pkey_mprotect, address, length, (long)prot, (long)key)
               : -1;
}

/* glibc keeps a thread's descriptor on its stack, and fork() writes to all those in the child. */
STAND_IN int pthread_attr_setstack(pthread_attr_t *attributes, void *stack, size_t size)
{
    return memory_release(stack, size) ? next()->set_stack(attributes, stack, size) : errno;
}

/* The kernel marks a robust mutex while its owner exits, too late for a fault. */
STAND_IN int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    int robust = PTHREAD_MUTEX_STALLED;
    if (attributes)
        pthread_mutexattr_getrobust(attributes, &robust);
    return robust != PTHREAD_MUTEX_ROBUST || memory_release(mutex, sizeof(pthread_mutex_t))
               ? next()->init_mutex(mutex, attributes)
               : errno;
}

/* io_uring goes on using the very frames that a buffer had when it was registered. */
static bool release_buffers(const struct iovec *buffers, unsigned count)
{
    for (unsigned i = 0; buffers && i < count; i++)
        if (!memory_release(buffers[i].iov_base, buffers[i].iov_len))
            return false;
    return true;
}

bool pinning_release_registered(unsigned operation, const void *argument, unsigned count)
{
    enum {
        REGISTER_BUFFER_RING = 22,
        RING_ENTRY_BYTES = 16
    };
    const struct io_uring_rsrc_register *all = argument;
    const struct io_uring_rsrc_update2 *some = argument;
    const struct {
        uint64_t address;
        uint32_t entries;
    } *ring = argument;

    switch (argument ? operation : IORING_UNREGISTER_BUFFERS) {
    case IORING_REGISTER_BUFFERS:
        return release_buffers(argument, count);
    case IORING_REGISTER_BUFFERS2:
        return release_buffers((const void *)all->data, all->nr);
    case IORING_REGISTER_BUFFERS_UPDATE:
        return release_buffers((const void *)some->data, some->nr);
    case REGISTER_BUFFER_RING:
        return memory_release((const void *)ring->address,
                              (size_t)ring->entries * RING_ENTRY_BYTES);
    default:
        return true;
    }
}

/* liburing makes its system calls inline, so its own functions have to be stood in for. */
#define WITH_BUFFERS_RELEASED(name, ...)                                                           \
    __typeof__(name) *real;                                                                        \
    if (!find_function(RTLD_NEXT, #name, &real))                                                   \
        return -ENOSYS;                                                                            \
    return release_buffers(buffers, count) ? real(__VA_ARGS__) : -errno

STAND_IN int io_uring_register_buffers(struct io_uring *ring, const struct iovec *buffers,
                                       unsigned count)
{
    WITH_BUFFERS_RELEASED(io_uring_register_buffers, ring, buffers, count);
}

STAND_IN int io_uring_register_buffers_tags(struct io_uring *ring, const struct iovec *buffers,
                                            const __u64 *tags, unsigned count)
{
    WITH_BUFFERS_RELEASED(io_uring_register_buffers_tags, ring, buffers, tags, count);
}

STAND_IN int io_uring_register_buffers_update_tag(struct io_uring *ring, unsigned first,
                                                  const struct iovec *buffers, const __u64 *tags,
                                                  unsigned count)
{
    WITH_BUFFERS_RELEASED(io_uring_register_buffers_update_tag, ring, first, buffers, tags, count);
}
