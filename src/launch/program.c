#include "launch/program.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

enum {
    MOST_INTERPRETERS = 5 /* the kernel's limit on scripts that run scripts */
};

extern const ElfW(Ehdr) __ehdr_start; /* our own, from the linker */

static bool is_runnable(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

static bool find(const char *name, char path[PATH_MAX])
{
    if (strchr(name, '/'))
        return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX && is_runnable(path);

    const char *folders = getenv("PATH");
    for (const char *folder = folders ? folders : "/bin:/usr/bin";; folder++) {
        const int length = (int)strcspn(folder, ":");
        if (snprintf(path, PATH_MAX, "%.*s%s%s", length, folder, length ? "/" : "", name) <
                PATH_MAX &&
            is_runnable(path))
            return true;
        folder += length;
        if (!*folder)
            return false;
    }
}

/* The name of its dynamic loader; false if it has none. */
static bool read_loader(int fd, const ElfW(Ehdr) * header, char *loader, size_t size)
{
    for (size_t i = 0; i < header->e_phnum; i++) {
        ElfW(Phdr) segment;
        const off_t offset = (off_t)(header->e_phoff + i * header->e_phentsize);
        if (pread(fd, &segment, sizeof segment, offset) == sizeof segment &&
            segment.p_type == PT_INTERP)
            return pread(fd, loader, size - 1, (off_t)segment.p_offset) > 0;
    }
    return false;
}

static const char *obstacle(int fd, const ElfW(Ehdr) * header)
{
    struct stat status;
    char loader[256] = "";

    if (fstat(fd, &status) == 0 && ((status.st_mode & S_ISUID) ||
                                    (status.st_mode & (S_ISGID | S_IXGRP)) == (S_ISGID | S_IXGRP)))
        return "is setuid or setgid, and the loader preloads nothing into such a program; run a "
               "copy without that bit";
    if (geteuid() != 0 && fgetxattr(fd, "security.capability", NULL, 0) > 0)
        return "has file capabilities, and the loader preloads nothing into such a program; run a "
               "copy without them";
    if (header->e_ident[EI_CLASS] != __ehdr_start.e_ident[EI_CLASS] ||
        header->e_machine != __ehdr_start.e_machine)
        return "is built for another architecture than upager; use a native build";
    if (!read_loader(fd, header, loader, sizeof loader))
        return "is statically linked, so the pager cannot be preloaded into it; use a dynamically "
               "linked build, or link it with libupager";
    if (strstr(loader, "ld-musl"))
        return "uses musl, and the pager is preloaded through glibc; use a glibc build";
    return NULL;
}

int program_check(const char *name, struct error *err)
{
    char path[PATH_MAX];
    if (!find(name, path))
        return 0;

    for (int depth = 0; depth <= MOST_INTERPRETERS; depth++) {
        union {
            ElfW(Ehdr) header;
            char line[257];
        } start = {.line = ""};
        const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        if (fd < 0)
            return 0;
        const bool elf = read(fd, &start, sizeof start.line - 1) >= (ssize_t)sizeof start.header &&
                         memcmp(start.line, ELFMAG, SELFMAG) == 0;
        const char *why = elf ? obstacle(fd, &start.header) : NULL;
        close(fd);
        if (why)
            return error_set(err, ENOEXEC, "cannot page %s: it %s", path, why);
        if (strncmp(start.line, "#!", 2) != 0 || sscanf(start.line + 2, "%255s", path) != 1)
            break;
    }
    return 0;
}
