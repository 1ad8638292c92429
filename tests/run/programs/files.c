/* System calls on evicted pages, and descriptors. */
#include "scenes.h"

#include <fcntl.h>
#include <liburing.h>
#include <sys/syscall.h>

static void system_calls(void)
{
    const int file = memfd_create("data", 0);
    uint8_t *from = big_mapping(1);
    uint8_t *to = big_mapping(2);
    EXPECT(write(file, from, BIG) == BIG && pread(file, to, BIG, 0) == BIG && holds(to, BIG, 1));
}

static void round_trip(int file)
{
    uint8_t *from = big_mapping(1);
    uint8_t *to = big_mapping(2);
    EXPECT(pwrite(file, from, BIG, 0) == BIG && fsync(file) == 0);
    EXPECT(pread(file, to, BIG, 0) == BIG && holds(to, BIG, 1));
}

static void direct_io(void)
{
    const int flags = O_TMPFILE | O_RDWR | O_DIRECT;
    const int file = open("/var/tmp", flags, 0600);
    round_trip(file);
    EXPECT(fcntl(file, F_SETFL, O_DIRECT) == 0);
    round_trip(file);
    round_trip((int)syscall(SYS_openat, AT_FDCWD, "/var/tmp", flags, 0600));
}

static void inherited_direct_io(void)
{
    round_trip(STDIN_FILENO);
}

static void registered_buffer(void)
{
    struct io_uring ring;
    struct io_uring_cqe *done;
    const struct iovec buffer = {anonymous(NULL, PAGE, 0), PAGE};
    const int file = memfd_create("data", 0);
    EXPECT(write(file, big_mapping(1), PAGE) == (ssize_t)PAGE);
    if (io_uring_queue_init(1, &ring, 0) < 0)
        return; /* where it is forbidden, no program can do this */

    EXPECT(io_uring_register_buffers(&ring, &buffer, 1) == 0);
    evict_everything();
    io_uring_prep_read_fixed(io_uring_get_sqe(&ring), file, buffer.iov_base, (unsigned)PAGE, 0, 0);
    EXPECT(io_uring_submit(&ring) == 1 && io_uring_wait_cqe(&ring, &done) == 0);
    EXPECT(holds(buffer.iov_base, PAGE, 1));
}

/* As servers do, to show their state in ps. */
static void title_on_the_heap(void)
{
    program_invocation_short_name = strdup("title");
    system_calls();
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

SCENES(SCENE(system_calls), SCENE(direct_io), SCENE(inherited_direct_io), SCENE(registered_buffer),
       SCENE(title_on_the_heap), SCENE(descriptors))
