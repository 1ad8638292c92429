/* Memory that the kernel or glibc will use where no fault can be served is taken out of the pager.
 */
#include "preload/preload.h"

#include "preload/next.h"

#include <errno.h>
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
