#include "pager/paged.h"

#include "pager/pager.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>

struct paged paged_open(struct upager_config config, size_t pages)
{
    struct paged paged = {.pages = pages};
    void *region = NULL;
    config.size = sizeof config;
    config.swap_dir = scratch_dir();
    if (upager_create(&config, &paged.pager) < 0 ||
        upager_map(paged.pager, pages * PAGE, &region) < 0)
        ck_abort_msg("%s", upager_last_error());
    paged.bytes = region;
    return paged;
}

static void request(const struct paged *paged, enum request_kind kind)
{
    struct error err;
    if (pager_request(paged->pager, &(struct request){.kind = kind}, &err) < 0)
        ck_abort_msg("%s", err.text);
}

void paged_close(const struct paged *paged)
{
    request(paged, REQUEST_CHECK);
    upager_destroy(paged->pager);
}

void paged_flush(const struct paged *paged)
{
    request(paged, REQUEST_FLUSH);
}

void paged_write(const struct paged *paged, size_t page, uint64_t stamp)
{
    volatile uint64_t *words = (uint64_t *)(paged->bytes + page * PAGE);
    for (size_t i = 0, count = PAGE / sizeof *words; i < count; i++)
        words[i] = stamp * (2 * i + 1);
}

bool paged_holds(const struct paged *paged, size_t page, uint64_t stamp)
{
    const volatile uint64_t *words = (uint64_t *)(paged->bytes + page * PAGE);
    for (size_t i = 0, count = PAGE / sizeof *words; i < count; i++)
        if (words[i] != stamp * (2 * i + 1))
            return false;
    return true;
}

void paged_write_all(const struct paged *paged, uint64_t base)
{
    for (size_t page = 0; page < paged->pages; page++)
        paged_write(paged, page, base + page);
}

bool paged_holds_all(const struct paged *paged, uint64_t base)
{
    for (size_t page = 0; page < paged->pages; page++)
        if (!paged_holds(paged, page, base + page))
            return false;
    return true;
}

struct upager_stats paged_stats(const struct paged *paged)
{
    struct upager_stats stats = {.size = sizeof stats};
    require(upager_get_stats(paged->pager, &stats) == 0);
    return stats;
}

const char *swap_file_path(void)
{
    static char path[PATH_MAX];
    glob_t links;
    *path = '\0';
    require(glob("/proc/self/task/*/fd/*", 0, NULL, &links) == 0);
    for (size_t i = 0; i < links.gl_pathc; i++) {
        char target[PATH_MAX] = "";
        if (readlink(links.gl_pathv[i], target, sizeof target - 1) > 0 &&
            strstr(target, scratch_dir()) && strstr(target, "(deleted)"))
            snprintf(path, sizeof path, "%s", links.gl_pathv[i]);
    }
    globfree(&links);
    require(*path);
    return path;
}
