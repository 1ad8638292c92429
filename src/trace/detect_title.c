/*
 * Skips what people write above their data: a title, a row of column names, or a label such as
 * "Reference string:". A line that is mostly numbers is data, however faulty, and is never skipped.
 */
#include "trace/detect.h"

#define MAX_TITLE_LINES 3
#define MAX_LABEL_WORDS 8

static bool is_prose(struct span word)
{
    size_t letters = 0, digits = 0;
    uint64_t value;
    for (const char *at = word.at; at < word.end; at++) {
        letters += is_letter(*at) || (*at & 0x80);
        digits += is_digit(*at);
    }
    if (digits > 0 && (is_digit(*word.at) || span_number(word, 16, &value) != NUMBER_NOT))
        return false;
    return letters >= 2 && span_number(word, 10, &value) == NUMBER_NOT;
}

static bool is_page(struct span word)
{
    return is_digit(*word.at) || plain_is_short_name(word);
}

static bool is_title(struct span line)
{
    uint64_t address;
    if (ncku_recognise(line) || nycu_recognise(line) || address_recognise(line, &address))
        return false;

    size_t prose = 0, pages = 0;
    bool opens_with_page = false;
    for (struct span word; span_word(&line, &word);) {
        opens_with_page |= prose + pages == 0 && is_digit(*word.at);
        if (is_prose(word))
            prose++;
        else
            pages += is_page(word);
    }
    return prose > 0 && prose >= pages + opens_with_page;
}

/* A row of dashes or the like. */
static bool is_underline(struct span line)
{
    struct span word;
    if (span_split(line, &word, 1) != 1 || span_length(word) < 3)
        return false;
    for (const char *at = word.at; at < word.end; at++)
        if (*at != '-' && *at != '=' && *at != '_' && *at != '*')
            return false;
    return true;
}

/* The end of a label that has at least two pages after it on its line; NULL if there is none. */
static const char *label_end(struct span line)
{
    struct span word, after[2];
    if (ncku_recognise(line))
        return NULL;
    for (int i = 0; i < MAX_LABEL_WORDS && span_word(&line, &word); i++) {
        if (i == 0 && is_digit(*word.at))
            return NULL;
        if (span_strip_colon(&word) || word.end[-1] == '=') {
            uint64_t address;
            const bool pages = span_split(line, after, 2) >= 2 && is_page(after[0]) &&
                               is_page(after[1]) && !address_recognise(line, &address);
            return pages ? line.at : NULL;
        }
    }
    return NULL;
}

/* Words with no data below them are not a title: the reader will say what it makes of them. */
static int count_title_lines(struct span sample)
{
    struct span line;
    for (int count = 0; count <= MAX_TITLE_LINES && span_content_line(&sample, &line); count++)
        if (label_end(line) || !(is_title(line) || is_underline(line)))
            return count;
    return 0;
}

static int sample_from_next_word(struct trace *trace, struct span *sample, struct error *err)
{
    const int status = text_skip_blanks(trace, err);
    return status < 0 ? status : detect_sample(trace, DETECT_SAMPLE_SIZE, sample, err);
}

int detect_skip_title(struct trace *trace, struct error *err)
{
    struct span sample, line;
    int status = sample_from_next_word(trace, &sample, err);
    if (status < 0)
        return status;

    for (int left = count_title_lines(sample); left > 0; left--) {
        status = text_line(trace, &line, err);
        if (status < 0)
            return status;
        trace_notice(trace, "skipped the title \"%s\"", span_excerpt(line).text);
    }
    status = sample_from_next_word(trace, &sample, err);
    if (status < 0)
        return status;

    const char *end = span_line(&sample, &line) ? label_end(line) : NULL;
    if (end) {
        trace->item_line = trace->line;
        trace_notice(trace, "skipped the label \"%s\"",
                     span_excerpt((struct span){line.at, end}).text);
        trace->source->at = end;
    }
    return 0;
}
