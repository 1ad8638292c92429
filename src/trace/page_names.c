/* A search tree from name to number, and an array for the way back. */
#include "trace/page_names.h"

#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct name {
    uint64_t page;
    char spelling[];
};

struct page_names {
    void *tree;
    const char **spellings;
    size_t count, room;
};

static int compare(const void *left, const void *right)
{
    return strcasecmp(((const struct name *)left)->spelling,
                      ((const struct name *)right)->spelling);
}

static bool make_room(struct page_names *names)
{
    if (names->count < names->room)
        return true;
    const size_t room = 2 * names->room + 32;
    const char **larger = reallocarray(names->spellings, room, sizeof *larger);
    if (!larger)
        return false;
    names->spellings = larger;
    names->room = room;
    return true;
}

int page_names_number(struct page_names **names, struct span name, uint64_t *page)
{
    if (!*names)
        *names = calloc(1, sizeof **names);
    struct page_names *table = *names;
    if (!table || !make_room(table))
        return -ENOMEM;
    struct name *fresh = calloc(1, sizeof *fresh + span_length(name) + 1);
    if (!fresh)
        return -ENOMEM;
    fresh->page = table->count;
    memcpy(fresh->spelling, name.at, span_length(name));

    struct name *const *node = tsearch(fresh, &table->tree, compare);
    if (node)
        *page = (*node)->page;
    if (node && *node == fresh)
        table->spellings[table->count++] = fresh->spelling;
    else
        free(fresh);
    return node ? 0 : -ENOMEM;
}

const char *page_names_spelling(const struct page_names *names, uint64_t page)
{
    return names && page < names->count ? names->spellings[page] : NULL;
}

void page_names_free(struct page_names *names)
{
    if (!names)
        return;
    tdestroy(names->tree, free);
    free(names->spellings);
    free(names);
}
