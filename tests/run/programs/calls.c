/* Things that programs do. `calls NAME` does one, and prints "ok" if it went as without a pager. */
#include "expect.h"

#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <spawn.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <ucontext.h>

enum {
    BIG = 2 << 20 /* four times the limit that the tests give */
};

static uint8_t *filled(void *block, size_t size, uint64_t stamp)
{
    EXPECT(block && block != MAP_FAILED);
    fill(block, size, stamp);
    return block;
}

static uint8_t *big_mapping(uint64_t stamp)
{
    return filled(anonymous(NULL, BIG, 0), BIG, stamp);
}

static void evict_everything(void)
{
    munmap(big_mapping(99), BIG);
}

static void allocator(void)
{
    enum {
        SIZE = 300000
    };
    void *blocks[] = {malloc(SIZE),
                      calloc(SIZE, 1),
                      realloc(NULL, SIZE),
                      memalign(24, SIZE),
                      aligned_alloc(64, SIZE),
                      valloc(SIZE),
                      pvalloc(SIZE),
                      reallocarray(NULL, 1, SIZE),
                      NULL};
    const size_t count = sizeof blocks / sizeof *blocks;
    EXPECT(posix_memalign(&blocks[count - 1], 1 << 20, SIZE) == 0 && holds(blocks[1], SIZE, 0));
    EXPECT((uintptr_t)blocks[3] % 32 == 0 && (uintptr_t)blocks[4] % 64 == 0);
    EXPECT((uintptr_t)blocks[5] % PAGE == 0 && (uintptr_t)blocks[count - 1] % (1 << 20) == 0);

    for (size_t i = 0; i < count; i++)
        EXPECT(malloc_usable_size(filled(blocks[i], SIZE, i + 1)) >= SIZE);
    for (size_t i = 0; i < count; i++) {
        void *grown = realloc(blocks[i], 2 * SIZE);
        EXPECT(grown && holds(grown, SIZE, i + 1));
        free(grown);
    }
    void *zeros = calloc(SIZE, 2);
    EXPECT(zeros && holds(zeros, 2 * SIZE, 0));

    /* glibc allocates this one itself, and the program takes it over. */
    char *text;
    EXPECT(asprintf(&text, "%500s", "end") == 500 && (text = realloc(text, BIG)));
    EXPECT(strcmp(text + 497, "end") == 0);
    free(text);

    const volatile size_t huge = SIZE_MAX / 2;
    EXPECT(!malloc(huge) && errno == ENOMEM && !calloc(huge, 4) && !reallocarray(zeros, huge, 4));
    EXPECT(posix_memalign(&zeros, 3, 8) == EINVAL && posix_memalign(&zeros, 64, huge) == ENOMEM);
    free(zeros);
}

static void system_calls(void)
{
    const int file = memfd_create("data", 0);
    uint8_t *from = big_mapping(1);
    uint8_t *to = big_mapping(2);
    EXPECT(write(file, from, BIG) == BIG && pread(file, to, BIG, 0) == BIG && holds(to, BIG, 1));
}

static void direct_io(void)
{
    uint8_t *from = big_mapping(1);
    uint8_t *to = big_mapping(2);
    const int file = open("/var/tmp", O_TMPFILE | O_RDWR | O_DIRECT, 0600);
    EXPECT(write(file, from, BIG) == BIG && fsync(file) == 0);
    EXPECT(pread(file, to, BIG, 0) == BIG && holds(to, BIG, 1));
    EXPECT(fcntl(file, F_SETFL, O_DIRECT) == 0);
    EXPECT(pread(file, filled(to, BIG, 3), BIG, 0) == BIG && holds(to, BIG, 1));
}

static void descriptors(void)
{
    uint8_t *memory = big_mapping(1);
    const int out = fcntl(STDOUT_FILENO, F_DUPFD, 100);
    const int victim = fcntl(memfd_create("victim", 0), F_DUPFD, 101);
    closefrom(102);
    for (int fd = 0; fd < 100; fd++)
        EXPECT(dup2(victim, fd) == fd);
    evict_everything();
    EXPECT(holds(memory, BIG, 1) && lseek(victim, 0, SEEK_END) == 0);

    const pid_t child = fork();
    if (child == 0) {
        closefrom(0);
        _exit(holds(memory, BIG, 1) ? 0 : 1);
    }
    EXPECT(status_of(child) == 0 && dup2(out, STDOUT_FILENO) == STDOUT_FILENO);
}

static uint8_t *in_handler;
static volatile sig_atomic_t handled;

static void on_alarm(int number)
{
    (void)number;
    if (!holds(in_handler, PAGE, 1))
        _exit(1);
    handled++;
}

/* As a garbage collector's write barrier does. */
static void on_segv(int number, siginfo_t *info, void *context)
{
    (void)number;
    (void)context;
    mprotect((void *)((uintptr_t)info->si_addr / PAGE * PAGE), PAGE, PROT_READ | PROT_WRITE);
    handled++;
}

static void signals(void)
{
    const stack_t stack = {.ss_sp = anonymous(NULL, 1 << 16, 0), .ss_size = 1 << 16};
    const struct sigaction alarm = {.sa_handler = on_alarm, .sa_flags = SA_ONSTACK};
    const struct sigaction segv = {.sa_sigaction = on_segv, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    in_handler = big_mapping(1);
    EXPECT(sigaltstack(&stack, NULL) == 0 && sigaction(SIGALRM, &alarm, NULL) == 0);

    setitimer(ITIMER_REAL, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL);
    while (handled < 20)
        evict_everything();
    signal(SIGALRM, SIG_IGN);

    handled = 0;
    EXPECT(sigaction(SIGSEGV, &segv, NULL) == 0 && holds(in_handler, BIG, 1));
    EXPECT(mprotect(in_handler, BIG, PROT_NONE) == 0);
    EXPECT(holds(in_handler, BIG, 1) && (size_t)handled == BIG / PAGE);
}

static void *check_and_end(void *memory)
{
    EXPECT(holds(memory, BIG, 1));
    puts("ok");
    return NULL;
}

static void main_thread_ends_first(void)
{
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, check_and_end, big_mapping(1)) == 0);
    pthread_exit(NULL);
}

static void spawning(void)
{
    char *const arguments[] = {strdup("sh"), strdup("-c"), strdup("exit $CODE"), NULL};
    pid_t child;
    setenv("CODE", "7", 1);
    evict_everything();
    EXPECT(posix_spawnp(&child, "sh", NULL, NULL, arguments, environ) == 0 &&
           status_of(child) == 7);
    evict_everything();
    EXPECT(WEXITSTATUS(system(arguments[2])) == 7); // NOLINT(cert-env33-c)
}

static uint8_t *across_fork;

static void check_across_fork(void)
{
    EXPECT(holds(across_fork, BIG, 1));
}

static void fork_and_check(pid_t (*how)(void))
{
    const pid_t child = how();
    if (child == 0) {
        check_across_fork();
        fill(across_fork, BIG, 2);
        _exit(0);
    }
    EXPECT(status_of(child) == 0);
}

static void fork_in_coroutine(void)
{
    fork_and_check(fork);
}

static void *sleep_for_ever(void *unused)
{
    while (pause())
        continue;
    return unused;
}

/* glibc's fork() walks the open files and the threads, and runs the program's handlers. */
static void forking(void)
{
    static ucontext_t home;
    static ucontext_t coroutine;
    pthread_attr_t attributes;
    pthread_t thread;

    for (int i = 0; i < 100; i++)
        EXPECT(fopen("/dev/null", "r"));
    pthread_attr_init(&attributes);
    EXPECT(pthread_attr_setstack(&attributes, valloc(1 << 18), 1 << 18) == 0);
    EXPECT(pthread_create(&thread, &attributes, sleep_for_ever, NULL) == 0);
    across_fork = big_mapping(1);
    EXPECT(pthread_atfork(check_across_fork, check_across_fork, check_across_fork) == 0);
    fork_and_check(fork);
    fork_and_check(_Fork);

    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = malloc(1 << 18), .ss_size = 1 << 18};
    coroutine.uc_link = &home;
    makecontext(&coroutine, fork_in_coroutine, 0);
    EXPECT(swapcontext(&home, &coroutine) == 0);
}

static void mappings(void)
{
    uint8_t *memory = big_mapping(1);
    const int file = memfd_create("data", 0);
    EXPECT(write(file, "file", 4) == 4);

    /* A call that fails changes nothing. */
    EXPECT(mmap(memory, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, 999, 0) == MAP_FAILED);
    EXPECT(anonymous(memory, PAGE, MAP_FIXED_NOREPLACE) == MAP_FAILED && errno == EEXIST);
    EXPECT(munmap(memory + 1, PAGE) != 0 && madvise(memory + 1, PAGE, MADV_DONTNEED) != 0);
    EXPECT(mremap(memory, PAGE, 2 * PAGE, 0) == MAP_FAILED && holds(memory, BIG, 1));

    EXPECT(mmap(memory, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, file, 0) == memory);
    EXPECT(syscall(SYS_madvise, memory + PAGE, PAGE, MADV_DONTNEED) == 0);
    evict_everything();
    EXPECT(memcmp(memory, "file", 4) == 0 && holds(memory + PAGE, PAGE, 0));

    memory = big_mapping(2);
    uint8_t *moved = mremap(memory, BIG, BIG, MREMAP_MAYMOVE | MREMAP_DONTUNMAP, NULL);
    EXPECT(moved != MAP_FAILED && holds(memory, BIG, 0) && holds(moved, BIG, 2));
    EXPECT(holds(filled(memory, BIG, 3), BIG, 3));

    EXPECT(mlock(moved + 1, 2 * PAGE) == 0 && madvise(memory, 4 * PAGE, MADV_WIPEONFORK) == 0);
    evict_everything();
    const pid_t child = fork();
    if (child == 0)
        _exit(holds(memory, 4 * PAGE, 0) && holds(moved, BIG, 2) ? 0 : 1);
    EXPECT(status_of(child) == 0 && holds(memory, BIG, 3));
}

/* The kernel merges a moved mapping with its neighbour, and then unregisters the whole. */
static void moving_back(void)
{
    uint8_t *memory = anonymous(NULL, 2 * BIG, 0);
    uint8_t *second = filled(memory + BIG, BIG, 2);
    uint8_t *away = anonymous(NULL, BIG, 0);
    fill(memory, BIG, 1);
    EXPECT(mremap(second, BIG, BIG, MREMAP_MAYMOVE | MREMAP_FIXED, away) == away);
    EXPECT(mremap(away, BIG, BIG, MREMAP_MAYMOVE | MREMAP_FIXED, second) == second);
    EXPECT(holds(memory, BIG, 1) && holds(second, BIG, 2));

    /* It is one mapping again, or mremap would refuse it. */
    memory = mremap(memory, 2 * BIG, 3 * BIG, MREMAP_MAYMOVE);
    EXPECT(memory != MAP_FAILED && holds(memory, BIG, 1) && holds(memory + 2 * BIG, BIG, 0));
}

static void reservation(void)
{
    const size_t size = (size_t)1 << 40;
    uint8_t *memory = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (size_t at = 0; at < size; at += size / 256) {
        EXPECT(mprotect(memory + at, PAGE, PROT_READ | PROT_WRITE) == 0);
        fill(memory + at, PAGE, at + 1);
    }
    for (size_t at = 0; at < size; at += size / 256)
        EXPECT(holds(memory + at, PAGE, at + 1));
    EXPECT(munmap(memory, size) == 0);
}

/* The heap's pages are dead when the mapping needs their frames, and need not be written. */
static void freeing(void)
{
    void *blocks[48];
    munmap(filled(anonymous(NULL, 2 * BIG + BIG / 4, 0), 2 * BIG + BIG / 4, 1), 2 * BIG + BIG / 4);
    for (int round = 0; round < 8; round++) {
        for (size_t i = 0; i < 48; i++)
            blocks[i] = filled(malloc(1 << 16), 1 << 16, 1);
        for (size_t i = 0; i < 48; i++)
            free(blocks[i]);
        evict_everything();
    }
}

static void hot_set_and_scan(void)
{
    volatile uint8_t *memory = anonymous(NULL, 1500 * PAGE, 0);
    for (size_t page = 48; page < 1500; page++) {
        memory[page * PAGE]++;
        memory[page % 48 * PAGE]++;
    }
}

/* Stops, with pages evicted, until its input ends. */
static void waiting(void)
{
    uint8_t *memory = big_mapping(1);
    printf("%d\n", (int)getpid());
    fflush(stdout);
    while (getchar() != EOF)
        continue;
    for (int lap = 0; lap < 150; lap++) /* more than the launcher's queue holds of a record */
        EXPECT(holds(memory, BIG, 1));
}

int main(int argc, char **argv)
{
#define NAMED(function)                                                                            \
    {                                                                                              \
#function, function                                                                        \
    }
    static const struct {
        const char *name;
        void (*run)(void);
    } all[] = {
        NAMED(allocator),        NAMED(system_calls), NAMED(direct_io),
        NAMED(descriptors),      NAMED(signals),      NAMED(main_thread_ends_first),
        NAMED(spawning),         NAMED(forking),      NAMED(mappings),
        NAMED(moving_back),      NAMED(reservation),  NAMED(freeing),
        NAMED(hot_set_and_scan), NAMED(waiting),
    };
    for (size_t i = 0; argc == 2 && i < sizeof all / sizeof *all; i++) {
        if (strcmp(argv[1], all[i].name) == 0) {
            all[i].run();
            return puts("ok") < 0;
        }
    }
    return 2;
}
