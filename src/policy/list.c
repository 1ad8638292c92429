/* A list in words. */
#include "policy/list.h"

void list_describe(const struct list *list, const char *title, const uint64_t *page,
                   struct upager_text *text)
{
    text->print(text, "%s [", title);
    for (uint32_t node = list_oldest(list); node != list->end && !text->full;
         node = list_newer(list, node)) {
        if (node != list_oldest(list))
            text->print(text, " ");
        text->page(text, page[node]);
    }
    text->print(text, "]");
}
