/* Signals, threads and children. */
#include "scenes.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <ucontext.h>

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

static pid_t fork_by_system_call(void)
{
    return (pid_t)syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
}

static int check_in_clone(void *unused)
{
    check_across_fork();
    return unused != NULL;
}

static void cloning(void)
{
    uint8_t *stack = big_mapping(2);
    across_fork = big_mapping(1);
    fork_and_check(fork_by_system_call);
    EXPECT(status_of(clone(check_in_clone, stack + BIG, SIGCHLD, NULL)) == 0);
}

static void exit_by_system_call(void)
{
    evict_everything();
    EXPECT(puts("ok") >= 0 && fflush(stdout) == 0);
    syscall(SYS_exit, 0);
}

SCENES(SCENE(signals), SCENE(main_thread_ends_first), SCENE(spawning), SCENE(forking),
       SCENE(cloning), SCENE(exit_by_system_call))
