/* The shortcuts in portable C. */
#include "trace/bulk.h"

#include "core/event.h"
#include "trace/span.h"

#define DECIMAL_DIGITS 19 /* so many cannot overflow */
#define HEX_DIGITS 16
#define ADDRESS_LINE_MAX (sizeof "\r\nR 0x\r" + HEX_DIGITS)

static bool is_blank(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == ',' || c == '\r';
}

void bulk_decimals(struct bulk *bulk)
{
    if (bulk->vectors)
        bulk_decimals_avx2(bulk);
    struct bulk local = *bulk; /* stores through `ops` could alias the original */

    while (local.count < local.room) {
        const char *at = local.at;
        uint64_t lines = 0, page = 0;
        for (; at < local.end && is_blank(*at); at++)
            lines += *at == '\n' || (*at == '\r' && at[1] != '\n');

        const char *first = at;
        for (; at < local.end && is_digit(*at); at++)
            page = page * 10 + (uint64_t)(*at - '0');
        if (at == first || at - first > DECIMAL_DIGITS || at == local.end || !is_blank(*at))
            break;
        local.pages[local.count] = page;
        local.ops[local.count++] = OP_READ;
        local.lines += lines;
        local.at = at;
    }
    *bulk = local;
}

/* Returns the end of the address, or NULL. */
static const char *take_hex(const char *at, uint64_t *address)
{
    if (at[0] == '0' && at[1] == 'x')
        at += 2;
    const char *first = at;
    for (*address = 0; at < first + HEX_DIGITS && hex_value(*at) < 16; at++)
        *address = *address << 4 | hex_value(*at);
    return at > first ? at : NULL;
}

void bulk_addresses(struct bulk *bulk, bool op_first)
{
    if (bulk->vectors)
        bulk_addresses_avx2(bulk, op_first);
    struct bulk local = *bulk;

    while (local.count < local.room && (size_t)(local.end - local.at) > ADDRESS_LINE_MAX) {
        const char *line = local.at + (*local.at == '\r') + 1;
        uint64_t address;
        const char *end = take_hex(op_first ? line + 2 : line, &address);
        if (line[-1] != '\n' || !end)
            break;
        const char op = (char)((op_first ? line[0] : end[1]) | 0x20);
        const char *gap = op_first ? line + 1 : end;
        end += op_first ? 0 : 2;
        if ((op != 'r' && op != 'w') || (*gap != ' ' && *gap != '\t') || !is_line_end(*end))
            break;
        local.pages[local.count] = address >> local.page_shift;
        local.ops[local.count++] = op == 'w' ? OP_WRITE : OP_READ;
        local.lines++;
        local.at = end;
    }
    *bulk = local;
}
