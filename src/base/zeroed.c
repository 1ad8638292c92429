#include "base/zeroed.h"

#include <sys/mman.h>

void *zeroed_alloc(size_t size)
{
    void *memory = mmap(NULL, size ? size : 1, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void zeroed_free(void *memory, size_t size)
{
    if (memory)
        munmap(memory, size ? size : 1);
}

void *zeroed_resize(void *memory, size_t old_size, size_t new_size)
{
    if (!memory)
        return zeroed_alloc(new_size);
    void *moved = mremap(memory, old_size ? old_size : 1, new_size ? new_size : 1, MREMAP_MAYMOVE);
    return moved == MAP_FAILED ? NULL : moved;
}
