#include "preload/next.h"

#include <dlfcn.h>
#include <stdatomic.h>
#include <string.h>

bool find_function(void *library, const char *name, void *pointer)
{
    void *function = dlsym(library, name);
    memcpy(pointer, &function, sizeof function);
    return function;
}

const struct next *next(void)
{
    static struct next functions;
    static atomic_bool found;

    if (!found) {
        find_function(RTLD_NEXT, "syscall", &functions.syscall);
        find_function(RTLD_NEXT, "openat", &functions.openat);
        find_function(RTLD_NEXT, "__openat_2", &functions.checked_openat);
        find_function(RTLD_NEXT, "fcntl", &functions.fcntl);
        find_function(RTLD_NEXT, "__register_atfork", &functions.register_atfork);
        find_function(RTLD_NEXT, "_Fork", &functions.bare_fork);
        find_function(RTLD_NEXT, "pthread_attr_setstack", &functions.set_stack);
        find_function(RTLD_NEXT, "malloc_usable_size", &functions.usable_size);
        find_function(RTLD_NEXT, "pthread_mutex_init", &functions.init_mutex);
        find_function(RTLD_NEXT, "clone", &functions.clone);
        found = true;
    }
    return &functions;
}
