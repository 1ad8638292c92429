/* Numbers the pages that a reference string calls by name. Letter case makes no difference. */
#ifndef TRACE_PAGE_NAMES_H
#define TRACE_PAGE_NAMES_H

#include "trace/span.h"

struct page_names;

/* Gives 0 to the first name, 1 to the next new one, and so on. *names starts as NULL. */
int page_names_number(struct page_names **names, struct span name, uint64_t *page);
/* As it was first written; NULL if no name has that number. */
const char *page_names_spelling(const struct page_names *names, uint64_t page);
void page_names_free(struct page_names *names);

#endif
