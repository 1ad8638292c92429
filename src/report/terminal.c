/* The terminal's width and colours, and line breaking. */
#include "report/terminal.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int width_of(int fd)
{
    const char *columns = getenv("COLUMNS");
    long width = columns ? strtol(columns, NULL, 10) : 0;
    struct winsize size;
    if (width <= 0)
        width = ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
    if (width < TERMINAL_WIDTH_MIN)
        return TERMINAL_WIDTH_MIN;
    return width < TERMINAL_WIDTH_MAX ? (int)width : TERMINAL_WIDTH_MAX;
}

bool terminal_can_redraw(int fd)
{
    const char *type = getenv("TERM");
    return isatty(fd) && type && strcmp(type, "dumb") != 0;
}

struct terminal terminal_of(int fd)
{
    const char *no_colour = getenv("NO_COLOR");
    return (struct terminal){
        .width = width_of(fd),
        .colour = terminal_can_redraw(fd) && !(no_colour && *no_colour),
    };
}

const char *ink(const struct terminal *terminal, enum ink which)
{
    static const char *const sequences[] = {
        [INK_CYAN] = "\033[36m",    [INK_YELLOW] = "\033[33m", [INK_GREEN] = "\033[32m",
        [INK_MAGENTA] = "\033[35m", [INK_BLUE] = "\033[94m",   [INK_RED] = "\033[31m",
        [INK_BOLD] = "\033[1m",     [INK_FAINT] = "\033[2m",   [INK_PLAIN] = "\033[0m",
    };
    return terminal->colour ? sequences[which] : "";
}

static bool starts_character(char byte)
{
    return ((unsigned char)byte & 0xc0) != 0x80;
}

int text_width(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += starts_character(*text);
    return width;
}

void widen(int *width, const char *text)
{
    const int needed = text_width(text);
    if (*width < needed)
        *width = needed;
}

/* The bytes of the first line: whole words, unless a single one is too long. */
static size_t line_length(const char *text, int room)
{
    size_t at_space = 0;
    size_t length = 0;
    for (int used = 0; text[length]; length++) {
        if (text[length] == ' ')
            at_space = length;
        used += starts_character(text[length]);
        if (used > room)
            return at_space ? at_space : length;
    }
    return length;
}

void put_wrapped(FILE *out, int width, int indent, const char *text)
{
    const int room = width - indent > 10 ? width - indent : 10;
    for (;;) {
        const size_t length = line_length(text, room);
        fprintf(out, "%.*s\n", (int)length, text);
        text += length + strspn(text + length, " ");
        if (!*text)
            return;
        fprintf(out, "%*s", indent, "");
    }
}

void put_paragraph(FILE *out, int width, const char *format, ...)
{
    char text[2048];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    put_wrapped(out, width, 0, text);
}
