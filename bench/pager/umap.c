/* UMap with its default threads. It is loaded at run time, so the benchmark builds without it. */
#include "contender.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static void set_number(const char *variable, int value)
{
    char text[16];
    snprintf(text, sizeof text, "%d", value);
    setenv(variable, text, 1);
}

void *umap_region(const char *library)
{
    void *(*umap)(void *address, size_t length, int prot, int flags, int fd, off_t offset);
    set_number("UMAP_PAGESIZE", PAGE_BYTES);
    set_number("UMAP_BUFSIZE", FRAMES);

    void *object = dlopen(library, RTLD_NOW);
    void *function = object ? dlsym(object, "umap") : NULL;
    if (!function)
        fail("cannot load UMap", dlerror());
    memcpy(&umap, &function, sizeof umap);

    void *region = umap(NULL, REGION_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE, backing_file(), 0);
    if (region == MAP_FAILED)
        fail("umap", "it failed");
    return region;
}
