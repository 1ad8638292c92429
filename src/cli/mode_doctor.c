/* --doctor: tries each thing that the pager needs, and says how to get what is missing. */
#include "cli/modes.h"

#include "launch/preloading.h"
#include "pager/uffd.h"
#include "swap/swap.h"

#include <stdio.h>
#include <sys/utsname.h>
#include <unistd.h>

/* `failure` is used if rc < 0. */
static bool verdict(const char *subject, int rc, const char *success, const struct error *failure)
{
    printf("%-12s %-4s %s\n", subject, rc < 0 ? "no" : "yes", rc < 0 ? failure->text : success);
    return rc >= 0;
}

static bool check_faults(const char *subject, bool kernel_faults)
{
    static const char *const ways[] = {
        [UFFD_BY_SYSCALL] = "system calls can fault too, through userfaultfd(2)",
        [UFFD_BY_DEVICE] = "system calls can fault too, through /dev/userfaultfd",
        [UFFD_USER_ONLY] = "userfaultfd with write protection, for --live, --demo and libupager",
    };
    struct error err;
    struct uffd uffd;
    char preload[PATH_MAX];

    const unsigned options = kernel_faults ? UFFD_KERNEL_FAULTS : UFFD_SIGBUS;
    int rc = uffd_open(&uffd, options | uffd_preset_options(), &err);
    if (rc == 0)
        uffd_close(&uffd);
    if (rc == 0 && kernel_faults)
        rc = preloading_find(preload, &err);
    return verdict(subject, rc, ways[uffd.access], &err);
}

static void check_ring(void)
{
    struct error err;
    struct io io;
    verdict("io_uring", io_open(&io, UPAGER_IO_URING, &err), "pages are written in the background",
            &err);
    io_close(&io);
}

static bool check_swap(const char *subject, const char *directory, bool direct, const char *success)
{
    struct error err;
    struct swap swap = {0};
    int rc = swap_init(&swap, (size_t)sysconf(_SC_PAGESIZE), direct, &err);
    if (rc == 0)
        rc = swap_open(&swap, directory, UPAGER_IO_SYNC, &err);
    swap_close(&swap);
    swap_free(&swap);
    return verdict(subject, rc, success, &err);
}

int mode_doctor(const struct options *options, struct error *err)
{
    const char *directory = swap_directory(options->swap_dir);
    struct utsname system;
    uname(&system);
    printf("upager %s on %s %s (%s), pages of %ld bytes, user %ld\n\n", UPAGER_VERSION,
           system.sysname, system.release, system.machine, sysconf(_SC_PAGESIZE), (long)geteuid());

    verdict("--sim", 0, "it needs nothing from the kernel", err);
    check_faults("--live", false);
    check_faults("--run", true);
    check_ring();

    char place[PATH_MAX + 128];
    snprintf(place, sizeof place, "in %s%s", directory,
             swap_directory_is_in_ram(directory)
                 ? ", but that is in RAM, so evicted pages still take memory; see --swap-dir"
                 : "");
    if (check_swap("swap file", directory, false, place))
        check_swap("--direct", directory, true, "that file system has O_DIRECT");
    return 0;
}
