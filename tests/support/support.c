#include "support/support.h"

#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* Memory that lives until the test's process ends, and stays reachable for the leak checker. */
static char *keep(size_t size)
{
    static void **kept;
    void **block = calloc(1, sizeof *block + size);
    ck_assert_ptr_nonnull(block);
    *block = kept;
    kept = block;
    return (char *)(block + 1);
}

const char *scratch_dir(void)
{
    static char path[PATH_MAX];
    if (!*path) {
        snprintf(path, sizeof path, "%s/XXXXXX", getenv("SCRATCH_ROOT"));
        ck_assert_ptr_nonnull(mkdtemp(path));
        setenv("SCRATCH", path, 1);
    }
    return path;
}

const char *scratch_file(const char *name, const void *bytes, size_t size)
{
    const size_t room = strlen(scratch_dir()) + strlen(name) + 2;
    char *path = keep(room);
    snprintf(path, room, "%s/%s", scratch_dir(), name);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
    return path;
}

const char *read_whole(const char *path, size_t *size)
{
    struct stat status;
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file != NULL, "cannot open %s", path);
    ck_assert_int_eq(fstat(fileno(file), &status), 0);
    char *text = keep((size_t)status.st_size + 1);
    const size_t got = fread(text, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size)
        *size = got;
    return text;
}

struct outcome shell(const char *format, ...)
{
    char command[16384];
    va_list args;
    va_start(args, format);
    const int length = vsnprintf(command, sizeof command, format, args);
    va_end(args);
    ck_assert_int_lt(length, (int)sizeof command);

    /* A little less than Check allows the whole test. */
    const char *stretch = getenv("CK_TIMEOUT_MULTIPLIER");
    char seconds[32];
    snprintf(seconds, sizeof seconds, "%g", 110 * (stretch ? strtod(stretch, NULL) : 1));

    const char *out = scratch_file(".out", "", 0);
    const char *err = scratch_file(".err", "", 0);
    const pid_t child = fork();
    ck_assert_int_ge(child, 0);
    if (child == 0) {
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
        dup2(open(out, O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
        dup2(open(err, O_WRONLY | O_CLOEXEC), STDERR_FILENO);
        execlp("timeout", "timeout", "--kill-after=5", seconds, "bash", "-o", "pipefail", "-c",
               command, (char *)NULL);
        _exit(127);
    }
    int status;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    return (struct outcome){
        .status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
        .out = read_whole(out, NULL),
        .err = read_whole(err, NULL),
    };
}

uint64_t test_random(uint64_t *state)
{
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    const uint64_t mixed = (*state ^ *state >> 32) * UINT64_C(0xd6e8feb86659fd93);
    return mixed ^ mixed >> 32;
}
