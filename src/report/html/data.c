/* What the parts of the page's data share. */
#include "report/html/data.h"

bool size_is_picked(const struct page_source *source, uint32_t frames, size_t wanted)
{
    const size_t rank = page_order_rank(&source->sizes, frames);
    const size_t last = source->sizes.count - 1;
    if (wanted > last)
        return true;
    if (wanted <= 1)
        return rank == last / 2;
    const size_t pick = (rank * (wanted - 1) + last - 1) / last;
    return pick * last / (wanted - 1) == rank;
}

/* The length of the well-formed UTF-8 sequence that starts here, or 0. */
static size_t sequence_length(const unsigned char *at)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (*at < 0x80)
        return 1;
    if (*at < 0xc0 || *at >= 0xf8)
        return 0;
    const size_t length = *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : 4;
    uint32_t code = *at & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

void put_text(FILE *out, const char *text)
{
    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const size_t length = sequence_length(at);
        if (length == 0)
            fputs("\\ufffd", out);
        else if (*at < ' ' || *at == '"' || *at == '\\' || *at == '<')
            fprintf(out, "\\u%04x", *at);
        else
            fwrite(at, 1, length, out);
        at += length ? length : 1;
    }
    fputc('"', out);
}

/* As text, because JavaScript's numbers cannot hold every 64-bit id. */
void put_page(FILE *out, const struct trace *trace, uint64_t page)
{
    char name[TRACE_PAGE_NAME_MAX];
    put_text(out, trace_page_name(trace, page, name));
}
