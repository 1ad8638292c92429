/*
 * The malloc family. glibc's allocator maps its memory through internal calls that nobody can
 * intercept, so the program gets jemalloc, whose mappings are paged like any other.
 *
 * Some blocks must stay unpaged, and still come from glibc: the pager's own, the loader's, and
 * glibc's middle-sized ones. Among those are the FILE objects and thread tables that fork() writes
 * to in the child, before the child's pager can start.
 */
#include "preload/preload.h"

#include "preload/extents.h"
#include "preload/next.h"

#include <dlfcn.h>
#include <errno.h>
#include <jemalloc/jemalloc.h>
#include <link.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

enum {
    SMALLEST_KEPT = 128, /* of glibc's own blocks */
    LARGEST_KEPT = 16 * 1024,
    PURGE_AFTER = 1 << 20, /* bytes freed */
};

struct code {
    uintptr_t start, size;
};

static struct code loader_code, glibc_code, jemalloc_code;
static struct extents jemalloc_memory;
static struct {
    void *(*malloc)(size_t size);
    void *(*calloc)(size_t count, size_t size);
    void *(*realloc)(void *block, size_t size);
    void *(*memalign)(size_t alignment, size_t size);
    void (*free)(void *block);
    bool ready;
} jemalloc;

static bool is_in(const struct code *code, uintptr_t address)
{
    return address - code->start < code->size;
}

/* On entry, code->start is any address within it. */
static int measure(struct dl_phdr_info *object, size_t size, void *data)
{
    struct code *code = data;
    (void)size;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        const struct code extent = {object->dlpi_addr + segment->p_vaddr, segment->p_memsz};
        if (segment->p_type == PT_LOAD && is_in(&extent, code->start)) {
            *code = extent;
            return 1;
        }
    }
    return 0;
}

static bool find_code(struct code *code, const char *function)
{
    code->start = (uintptr_t)dlsym(RTLD_NEXT, function);
    return dl_iterate_phdr(measure, code);
}

int heap_start(struct error *err)
{
    Dl_info file;
    const bool found = find_code(&loader_code, "__tls_get_addr") &&
                       find_code(&glibc_code, "gnu_get_libc_version") &&
                       find_code(&jemalloc_code, "mallocx") &&
                       dladdr((void *)jemalloc_code.start, &file);
    void *library = found ? dlopen(file.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;

    jemalloc.ready = library && find_function(library, "malloc", &jemalloc.malloc) &&
                     find_function(library, "calloc", &jemalloc.calloc) &&
                     find_function(library, "realloc", &jemalloc.realloc) &&
                     find_function(library, "memalign", &jemalloc.memalign) &&
                     find_function(library, "free", &jemalloc.free);
    return jemalloc.ready
               ? 0
               : error_set(err, ELIBACC, "cannot find the functions of glibc and jemalloc");
}

void heap_note_mapping(uintptr_t caller, uintptr_t start, size_t length, bool mapped)
{
    if (is_in(&jemalloc_code, caller) && !extents_set(&jemalloc_memory, start, length, mapped))
        preload_stop("cannot keep track of the heap: out of memory");
}

static inline bool should_page(uintptr_t caller, size_t size)
{
    return jemalloc.ready && !inside && !is_in(&loader_code, caller) &&
           !(is_in(&glibc_code, caller) && size >= SMALLEST_KEPT && size < LARGEST_KEPT);
}

static inline bool is_paged(const void *block)
{
    return extents_have(&jemalloc_memory, (uintptr_t)block);
}

/*
 * jemalloc keeps freed pages for ten seconds, during which the pager would write them out for
 * nothing. A program that fits in its frames is better off that way.
 */
static void note_freed(size_t size)
{
    static PER_THREAD size_t freed;
    freed += size;
    if (freed < PURGE_AFTER)
        return;
    const int saved_errno = errno;
    freed = 0;
    mallctl("arena.4096.purge", NULL, NULL, NULL, 0); /* 4096 stands for all */
    errno = saved_errno;
}

static inline size_t size_to_note(const void *block)
{
    return atomic_load_explicit(&process.purging, memory_order_relaxed) ? sallocx(block, 0) : 0;
}

STAND_IN void *malloc(size_t size)
{
    return should_page(CALLER, size) ? jemalloc.malloc(size) : __libc_malloc(size);
}

STAND_IN void *calloc(size_t count, size_t size)
{
    return should_page(CALLER, count * size) ? jemalloc.calloc(count, size)
                                             : __libc_calloc(count, size);
}

STAND_IN void free(void *block)
{
    if (!is_paged(block)) {
        __libc_free(block);
        return;
    }
    const size_t size = size_to_note(block);
    jemalloc.free(block);
    if (size > 0)
        note_freed(size);
}

STAND_IN size_t malloc_usable_size(void *block)
{
    return is_paged(block) ? sallocx(block, 0) : next()->usable_size(block);
}

static void *resize(void *block, size_t size, uintptr_t caller)
{
    if (is_paged(block)) {
        const size_t old_size = size_to_note(block);
        void *resized = jemalloc.realloc(block, size);
        if (old_size > 0 && resized != block)
            note_freed(old_size);
        return resized;
    }
    if (!should_page(caller, size) || (block && size == 0))
        return __libc_realloc(block, size);

    void *moved = jemalloc.malloc(size);
    if (moved && block) {
        const size_t old_size = malloc_usable_size(block);
        memcpy(moved, block, old_size < size ? old_size : size);
        __libc_free(block);
    }
    return moved;
}

STAND_IN void *realloc(void *block, size_t size)
{
    return resize(block, size, CALLER);
}

STAND_IN void *reallocarray(void *block, size_t count, size_t size)
{
    size_t total;
    if (!__builtin_mul_overflow(count, size, &total))
        return resize(block, total, CALLER);
    errno = ENOMEM;
    return NULL;
}

/* As in glibc, an odd alignment is rounded up. */
static void *aligned(size_t alignment, size_t size, uintptr_t caller)
{
    size_t power = sizeof(void *);
    while (power < alignment && power <= SIZE_MAX / 2)
        power *= 2;
    if (!should_page(caller, size) || power < alignment)
        return __libc_memalign(alignment, size);

    void *block = jemalloc.memalign(power, size);
    if (!block)
        errno = ENOMEM;
    return block;
}

STAND_IN void *memalign(size_t alignment, size_t size)
{
    return aligned(alignment, size, CALLER);
}

STAND_IN void *aligned_alloc(size_t alignment, size_t size)
{
    return aligned(alignment, size, CALLER);
}

STAND_IN int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *) || (alignment & (alignment - 1)) != 0)
        return EINVAL;
    void *block = aligned(alignment, size, CALLER);
    if (block)
        *result = block;
    return block ? 0 : ENOMEM;
}

STAND_IN void *valloc(size_t size)
{
    return aligned((size_t)getpagesize(), size, CALLER);
}

STAND_IN void *pvalloc(size_t size)
{
    const size_t page = (size_t)getpagesize();
    return aligned(page, size > SIZE_MAX - page ? SIZE_MAX : (size + page - 1) & ~(page - 1),
                   CALLER);
}

/* glibc's would count as glibc's own blocks. */
STAND_IN char *strndup(const char *text, size_t most)
{
    const size_t length = strnlen(text, most);
    char *copy = malloc(length + 1);
    if (copy)
        *(char *)mempcpy(copy, text, length) = '\0';
    return copy;
}

STAND_IN char *strdup(const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = malloc(size);
    return copy ? memcpy(copy, text, size) : NULL;
}
