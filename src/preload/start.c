/* Starts the process's pager, and connects it to the launcher. */
#include "preload/preload.h"

#include "base/zeroed.h"
#include "launch/settings.h"
#include "preload/next.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    STATUS_LAUNCHER = 125
};

struct process process;
PER_THREAD bool inside;

static struct board_seat seat;
static char name[40]; /* a copy, since a program may put its title on the heap */

void preload_enter(sigset_t *saved)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, saved);
    inside = true;
}

void preload_leave(const sigset_t *saved)
{
    inside = false;
    pthread_sigmask(SIG_SETMASK, saved, NULL);
}

static void thread_started(void *context)
{
    (void)context;
    inside = true;
}

/* glibc ends a process when its last thread exits, and must not wait for the pager's. */
static void discount_thread(void)
{
    if (process.thread_count)
        --*process.thread_count;
}

static void changed(void *context, const struct event *event, const struct upager_stats *stats)
{
    if (stats->evictions > 0 && !process.purging)
        process.purging = true;
    board_post(context, event, stats);
}

static bool say(void *context, const char *text)
{
    char line[sizeof(struct error) + 64];
    snprintf(line, sizeof line, "%s (process %d): %s", name, (int)getpid(), text);
    return board_say(context, line);
}

void preload_say(const char *text)
{
    if (!say(&seat, text))
        dprintf(STDERR_FILENO, "upager: %s: %s\n", name, text);
}

_Noreturn void preload_stop(const char *text)
{
    preload_say(text);
    _exit(STATUS_LAUNCHER);
}

/* The executable comes before us in the loader's search, so its own malloc would win. */
static bool has_own_malloc(void)
{
    Dl_info found;
    Dl_info ours;
    void *symbol = NULL;
    return dladdr1(dlsym(RTLD_DEFAULT, "malloc"), &found, &symbol, RTLD_DL_SYMENT) &&
           dladdr(&process, &ours) && found.dli_fbase != ours.dli_fbase && symbol &&
           ((const ElfW(Sym) *)symbol)->st_shndx !=
               SHN_UNDEF; /* or else it only took malloc's address */
}

static int open_pager(const struct settings *settings, struct error *err)
{
    struct pager_setup setup = {
        .config = settings->config,
        .hooks = {.context = &seat,
                  .thread_started = thread_started,
                  .changed = changed,
                  .say = say},
    };
    const char *check = getenv("UPAGER_CHECK");
    process.check_every = check ? strtoull(check, NULL, 10) : 0;
    board_sit_down(&seat);
    setup.recording = seat.recording;
    /* Purging changes the heap's layout, so in a run that a record predicts it cannot wait. */
    process.purging = pager_acts_like_a_record(&setup);
    process.page_size = (size_t)sysconf(_SC_PAGESIZE);
    process.thread_count = dlvsym(RTLD_DEFAULT, "__nptl_nthreads", "GLIBC_PRIVATE");

    int rc = policy_spec_parse(settings->config.policy, &setup.policy, err);
    if (rc == 0)
        rc = forks_start(err);
    direct_io_start();
    if (rc == 0)
        rc = pager_open(&setup, &process.pager, err);
    if (rc == 0)
        discount_thread();
    return rc;
}

__attribute__((constructor)) void preload_start(void)
{
    static bool tried;
    struct settings settings;
    struct error err;
    sigset_t signals;

    if (tried || !environ) /* glibc itself may not have started yet */
        return;
    tried = true;
    if (!settings_import(&settings))
        return;

    const int saved_errno = errno;
    preload_enter(&signals);
    next();
    zeroed_keep_apart();
    snprintf(name, sizeof name, "%s", program_invocation_short_name);
    board_attach(&seat, &settings.board);
    if (has_own_malloc()) {
        preload_say("it brings its own malloc, so its memory is not paged");
    } else if (open_pager(&settings, &err) < 0) {
        preload_stop(err.text);
    }
    preload_leave(&signals);
    /* Not inside: this may run jemalloc's constructor, whose mappings must be paged. */
    if (process.pager && heap_start(&err) < 0)
        preload_stop(err.text);
    errno = saved_errno;
}

void preload_restart_in_child(void)
{
    board_sit_down(&seat);
    pager_after_fork_in_child(process.pager);
    discount_thread();
}
