#include "base/zeroed.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/mman.h>

static bool apart;

void zeroed_keep_apart(void)
{
    apart = true;
}

/* Only a hint, in the 16 TiB from 32 TiB on, where the kernel puts nothing by itself. */
static void *place_for(size_t size)
{
    static _Atomic uint64_t used;
    const uint64_t span = UINT64_C(1) << 44;
    return apart
               ? (void *)(uintptr_t)(2 * span + atomic_fetch_add(&used, (size | 0xffff) + 1) % span)
               : NULL;
}

void *zeroed_alloc(size_t size)
{
    void *memory = mmap(place_for(size), size ? size : 1, PROT_READ | PROT_WRITE,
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
    void *place = !memory || apart ? zeroed_alloc(new_size) : NULL;
    if (!memory)
        return place;
    void *moved = mremap(memory, old_size ? old_size : 1, new_size ? new_size : 1,
                         MREMAP_MAYMOVE | (place ? MREMAP_FIXED : 0), place);
    if (moved != MAP_FAILED)
        return moved;
    zeroed_free(place, new_size);
    return NULL;
}
