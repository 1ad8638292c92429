/*
 * io_uring goes on using the very frames that a buffer or a ring had when it was registered, so
 * those pages are taken out of the pager first.
 */
#include "preload/preload.h"

#include "preload/next.h"

#include <dlfcn.h>
#include <errno.h>
#include <liburing.h>

enum {
    REGISTER_BUFFER_RING = 22,
    RING_ENTRY_BYTES = 16
};
#define BY_REGISTERED_RING (1U << 31) /* a flag beside the operation */

/* The program's liburing may be newer than the headers that we build with. */
#ifndef IORING_SETUP_DEFER_TASKRUN /* before 2.3 */
struct io_uring_buf_reg;
int io_uring_register(unsigned fd, unsigned operation, const void *argument, unsigned count);
int io_uring_register_buf_ring(struct io_uring *ring, struct io_uring_buf_reg *request,
                               unsigned flags);
#endif
#ifndef IORING_SETUP_NO_MMAP /* before 2.5 */
int io_uring_queue_init_mem(unsigned entries, struct io_uring *ring,
                            struct io_uring_params *parameters, void *memory, size_t size);
#endif

static bool release_buffers(const struct iovec *buffers, unsigned count)
{
    for (unsigned i = 0; buffers && i < count; i++)
        if (!memory_release(buffers[i].iov_base, buffers[i].iov_len))
            return false;
    return true;
}

bool uring_release_registered(unsigned operation, const void *argument, unsigned count)
{
    const struct io_uring_rsrc_register *all = argument;
    const struct io_uring_rsrc_update2 *some = argument;
    const struct {
        uint64_t address;
        uint32_t entries;
    } *ring = argument;

    switch (argument ? operation & ~BY_REGISTERED_RING : IORING_UNREGISTER_BUFFERS) {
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
#define ONCE_RELEASED(released, name, ...)                                                         \
    __typeof__(name) *real;                                                                        \
    if (!find_function(RTLD_NEXT, #name, &real))                                                   \
        return -ENOSYS;                                                                            \
    return (released) ? real(__VA_ARGS__) : -errno

STAND_IN int io_uring_register(unsigned fd, unsigned operation, const void *argument,
                               unsigned count)
{
    ONCE_RELEASED(uring_release_registered(operation, argument, count), io_uring_register, fd,
                  operation, argument, count);
}

STAND_IN int io_uring_register_buffers(struct io_uring *ring, const struct iovec *buffers,
                                       unsigned count)
{
    ONCE_RELEASED(release_buffers(buffers, count), io_uring_register_buffers, ring, buffers, count);
}

STAND_IN int io_uring_register_buffers_tags(struct io_uring *ring, const struct iovec *buffers,
                                            const __u64 *tags, unsigned count)
{
    ONCE_RELEASED(release_buffers(buffers, count), io_uring_register_buffers_tags, ring, buffers,
                  tags, count);
}

STAND_IN int io_uring_register_buffers_update_tag(struct io_uring *ring, unsigned first,
                                                  const struct iovec *buffers, const __u64 *tags,
                                                  unsigned count)
{
    ONCE_RELEASED(release_buffers(buffers, count), io_uring_register_buffers_update_tag, ring,
                  first, buffers, tags, count);
}

STAND_IN int io_uring_register_buf_ring(struct io_uring *ring, struct io_uring_buf_reg *request,
                                        unsigned flags)
{
    ONCE_RELEASED(uring_release_registered(REGISTER_BUFFER_RING, request, 1),
                  io_uring_register_buf_ring, ring, request, flags);
}

STAND_IN int io_uring_queue_init_mem(unsigned entries, struct io_uring *ring,
                                     struct io_uring_params *parameters, void *memory, size_t size)
{
    ONCE_RELEASED(memory_release(memory, size), io_uring_queue_init_mem, entries, ring, parameters,
                  memory, size);
}
