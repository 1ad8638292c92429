#include "launch/preloading.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LIBRARY "upager-preload.so"

int preloading_find(char path[PATH_MAX], struct error *err)
{
    /* From the command's own folder, so that an installed tree can be moved. */
    static const char *const places[] = {"build", ".", "../lib/upager"};
    char command[PATH_MAX] = "";
    if (readlink("/proc/self/exe", command, sizeof command - 1) < 0)
        return error_system(err, errno, "cannot read /proc/self/exe; is /proc mounted?");
    const char *folder = dirname(command);

    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        char candidate[PATH_MAX + 64];
        snprintf(candidate, sizeof candidate, "%s/%s/" LIBRARY, folder, places[i]);
        if (access(candidate, R_OK) == 0 && realpath(candidate, path))
            return 0;
    }
    return error_set(err, ENOENT,
                     "cannot find " LIBRARY " in %.300s/build or %.300s/../lib/upager; run make, "
                     "or make install",
                     folder, folder);
}

static int prepend(const char *variable, const char *item, size_t length, struct error *err)
{
    const char *rest = getenv(variable);
    char *value;
    if (asprintf(&value, "%.*s%s%s", (int)length, item, rest && *rest ? ":" : "",
                 rest ? rest : "") < 0)
        return error_system(err, ENOMEM, "cannot set %s", variable);
    const int rc = setenv(variable, value, 1);
    free(value);
    return rc == 0 ? 0 : error_system(err, ENOMEM, "cannot set %s", variable);
}

int preloading_export(const char *path, struct error *err)
{
    if (strpbrk(path, ":;$"))
        return error_set(err, ENOEXEC,
                         "the loader cannot take %s; move upager to a folder with no ':', ';' or "
                         "'$' in its path",
                         path);
    if (!strchr(path, ' '))
        return prepend("LD_PRELOAD", path, strlen(path), err);

    /* LD_PRELOAD is split at spaces, but the search path is not. */
    const int rc = prepend("LD_LIBRARY_PATH", path, (size_t)(strrchr(path, '/') - path), err);
    return rc < 0 ? rc : prepend("LD_PRELOAD", LIBRARY, strlen(LIBRARY), err);
}
