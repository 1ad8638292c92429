/* Runs a program as a child, and stays out of the way of its signals and its terminal. */
#ifndef LAUNCH_SUPERVISE_H
#define LAUNCH_SUPERVISE_H

#include "base/error.h"

#include <stdbool.h>

struct supervision {
    char **program;
    void *context;
    void (*before_exec)(void *context); /* in the child */
    void (*look)(void *context);        /* after each period, and after each SIGCHLD */
    long period_ms;

    /* Results. */
    bool started;
    int signal; /* that ended the program, or 0 */
};

/*
 * Returns the program's status as a shell gives it: 128 + signal, 126 if it cannot be run, 127 if
 * it is not found (both with `err` set). Leaves every signal blocked, so that the caller can
 * report.
 */
int supervise(struct supervision *job, struct error *err);

#endif
