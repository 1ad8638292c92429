/* A bounded buffer behind struct upager_text. */
#include "report/words.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *words_page(const struct trace *trace, uint64_t page, char name[TRACE_PAGE_NAME_MAX])
{
    if (trace)
        return trace_page_name(trace, page, name);
    snprintf(name, TRACE_PAGE_NAME_MAX, "%" PRIu64, page);
    return name;
}

const char *words_op(enum op op)
{
    static const char *const names[OP_COUNT] = {
        [OP_READ] = "read",         [OP_WRITE] = "write",
        [OP_PREFETCH] = "prefetch", [OP_PREFETCH_DIRTY] = "prefetch",
        [OP_FREE] = "free",         [OP_PIN] = "pin",
        [OP_UNPIN] = "unpin",       [OP_RESET] = "exec",
    };
    return names[op];
}

__attribute__((format(printf, 2, 3))) static void print(struct upager_text *sink,
                                                        const char *format, ...)
{
    struct words *words = (struct words *)sink;
    if (sink->full)
        return;
    const size_t room = words->limit - words->length;
    va_list args;
    va_start(args, format);
    const int wanted = vsnprintf(words->text + words->length, room + 1, format, args);
    va_end(args);

    sink->full = wanted < 0 || (size_t)wanted > room;
    if (!sink->full) {
        words->length += (size_t)wanted;
        return;
    }
    /* Whole words go, so that no number is cut short. */
    const char *space = wanted > 0 ? memrchr(words->text + words->length, ' ', room) : NULL;
    if (space)
        words->length = (size_t)(space - words->text) + 1;
    memcpy(words->text + words->length, "...", sizeof "...");
}

static void print_page(struct upager_text *sink, uint64_t page)
{
    char name[TRACE_PAGE_NAME_MAX];
    print(sink, "%s", words_page(((struct words *)sink)->trace, page, name));
}

struct upager_text *words_start(struct words *words, const struct trace *trace, size_t limit)
{
    words->sink = (struct upager_text){.print = print, .page = print_page};
    words->trace = trace;
    words->length = 0;
    words->limit = limit < WORDS_MAX ? limit : WORDS_MAX;
    words->text[0] = '\0';
    return &words->sink;
}
