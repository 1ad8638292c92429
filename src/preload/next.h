/* The functions that this library stands in for, as the program would otherwise have had them. */
#ifndef PRELOAD_NEXT_H
#define PRELOAD_NEXT_H

#include <pthread.h>
#include <stdbool.h>

typedef void fork_handler(void);

struct next {
    long (*syscall)(long number, ...);
    int (*openat)(int folder, const char *path, int flags, ...);
    int (*checked_openat)(int folder, const char *path, int flags);
    int (*fcntl)(int fd, int command, ...);
    int (*register_atfork)(fork_handler *, fork_handler *, fork_handler *, void *owner);
    pid_t (*bare_fork)(void);
    int (*set_stack)(pthread_attr_t *attributes, void *stack, size_t size);
    int (*init_mutex)(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes);
    int (*clone)(int (*run)(void *), void *stack, int flags, void *argument, ...);
    size_t (*usable_size)(void *block);
};

/* All are looked up at the first call, because the pager may never wait for the loader's lock. */
const struct next *next(void);

#define KERNEL(...) next()->syscall(__VA_ARGS__)

/* dlsym() into a pointer to a function, to which ISO C has no cast. */
bool find_function(void *library, const char *name, void *pointer);

#endif
