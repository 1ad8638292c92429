/*
 * What a replayed page holds. Every word depends on the page's id, and the first two also on how
 * often it has been stored to, so a page that is stale, torn or somebody else's is noticed.
 */
#ifndef LIVE_CONTENT_H
#define LIVE_CONTENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The content before any store. */
void content_fill(uint64_t *words, size_t count, uint64_t page);

/* Makes store number `stores`. It touches the page with that store first, so as to fault once. */
void content_store(volatile uint64_t *words, uint64_t page, uint64_t stores);

bool content_has_stamps(const volatile uint64_t *words, uint64_t page, uint64_t stores);
bool content_has_body(const uint64_t *words, size_t count, uint64_t page);

#endif
