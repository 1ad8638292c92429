#include "launch/supervise.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    CANNOT_RUN = 126,
    NOT_FOUND = 127,
    BY_SIGNAL = 128
};

/* Returns the child's id, or -1. *exec_error is an errno value if its exec failed. */
static pid_t start(const struct supervision *job, int *exec_error)
{
    sigset_t all;
    sigset_t mask;
    struct sigaction on_child;
    int report[2];
    if (pipe2(report, O_CLOEXEC) != 0)
        return -1;

    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, &mask);
    /* If it is ignored, the kernel throws the status away. */
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &on_child);

    const pid_t child = fork();
    int code = errno;
    if (child == 0) {
        job->before_exec(job->context);
        sigaction(SIGCHLD, &on_child, NULL);
        sigprocmask(SIG_SETMASK, &mask, NULL);
        execvp(job->program[0], job->program);
        code = errno;
        _exit(write(report[1], &code, sizeof code) < 0 ? CANNOT_RUN : NOT_FOUND);
    }
    close(report[1]);
    if (read(report[0], exec_error, sizeof *exec_error) != sizeof *exec_error)
        *exec_error = 0;
    close(report[0]);
    errno = code;
    return child;
}

/* The other end of a pipe must see it when the program closes its own. */
static void let_go_of(int fd)
{
    const int null = fcntl(fd, F_GETFD) == 0 ? open("/dev/null", O_RDWR | O_CLOEXEC) : -1;
    if (null >= 0) {
        dup2(null, fd);
        close(null);
    }
}

/* The terminal signals the program by itself, except that a hang-up goes to the leader alone. */
static void pass_on(pid_t child, const siginfo_t *info)
{
    const bool sent = info->si_code <= 0 && info->si_pid != child && info->si_pid != getpid();
    if (info->si_signo == SIGCHLD)
        return;
    if (sent && info->si_code == SI_QUEUE)
        sigqueue(child, info->si_signo, info->si_value);
    else if (sent || (info->si_code == SI_KERNEL && getsid(0) == getpid() &&
                      (info->si_signo == SIGHUP || info->si_signo == SIGCONT)))
        kill(child, info->si_signo);
}

/* So that a shell sees the job stop. It continues the whole process group. */
static void stop_too(int number)
{
    sigset_t one;
    sigemptyset(&one);
    sigaddset(&one, number);
    kill(getpid(), number);
    sigprocmask(SIG_UNBLOCK, &one, NULL);
    sigprocmask(SIG_BLOCK, &one, NULL);
}

static int wait_for(const struct supervision *job, pid_t child)
{
    const struct timespec period = {job->period_ms / 1000, job->period_ms % 1000 * 1000000};
    bool asked_to_stop = false;
    sigset_t all;
    sigfillset(&all);

    for (;;) {
        siginfo_t info;
        int status;
        if (sigtimedwait(&all, &info, &period) > 0) {
            pass_on(child, &info);
            asked_to_stop |= info.si_signo == SIGTSTP;
        }
        job->look(job->context);
        if (waitpid(child, &status, WNOHANG | WUNTRACED) != child)
            continue;
        if (!WIFSTOPPED(status))
            return status;
        /* Whoever sent SIGSTOP to the program alone will also continue it alone. */
        if (WSTOPSIG(status) != SIGSTOP || asked_to_stop)
            stop_too(WSTOPSIG(status));
        asked_to_stop = false;
    }
}

int supervise(struct supervision *job, struct error *err)
{
    int exec_error;
    const pid_t child = start(job, &exec_error);
    if (child < 0)
        return error_system(err, errno, "cannot start %s", job->program[0]);
    let_go_of(STDIN_FILENO);
    let_go_of(STDOUT_FILENO);

    const int status = wait_for(job, child);
    job->started = exec_error == 0;
    if (exec_error) {
        error_system(err, exec_error, "cannot run %s", job->program[0]);
        return exec_error == ENOENT ? NOT_FOUND : CANNOT_RUN;
    }
    job->signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    return job->signal ? BY_SIGNAL + job->signal : WEXITSTATUS(status);
}
