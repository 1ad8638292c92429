/*
 * Where each swapped page is: a hash table from page id to slot. Its size follows the pages in it,
 * however sparse their addresses are: 16-byte entries, at least 53% in use once it has grown.
 */
#ifndef SWAP_DIRECTORY_H
#define SWAP_DIRECTORY_H

#include <stddef.h>
#include <stdint.h>

struct swap_entry {
    uint64_t page;
    uint32_t slot; /* 0 marks an empty entry, so that every page id is usable */
    uint32_t checksum;
};

struct directory {
    struct swap_entry *entries;
    size_t capacity, count;
};

struct swap_entry *directory_find(const struct directory *directory, uint64_t page);
/* The page must be absent. Fails with -ENOMEM. */
int directory_add(struct directory *directory, struct swap_entry entry);
/* A later entry may take the place of this one. */
void directory_remove(struct directory *directory, struct swap_entry *entry);
void directory_free(struct directory *directory);

#endif
