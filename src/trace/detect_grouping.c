/*
 * "1,024" is two pages in a textbook's list and one in a spreadsheet's column. This refuses input
 * in which every comma between digits could mark thousands, and which does not look like a list.
 */
#include "trace/detect.h"

#include <string.h>

struct commas {
    struct span first; /* the first number that may be grouped */
    uint64_t first_line;
    size_t short_rows; /* lines that would be one such number */
    bool ungrouped;    /* some comma cannot mark thousands */
    bool unlike_list;
};

static void survey_line(struct span line, uint64_t number, struct commas *commas)
{
    struct span before, word;
    size_t ties = 0;
    if (!span_word(&line, &before))
        return;

    bool spaced = false;
    const bool short_start = span_length(before) < 3;
    for (; span_word(&line, &word); before = word) {
        if (word.at != before.end + 1 || *before.end != ',') {
            spaced = true;
            continue;
        }
        ties++;
        commas->ungrouped |= span_length(before) > 3 || span_length(word) != 3;
        commas->unlike_list |= *word.at == '0' && span_length(before) < 3;
        if (!commas->first.at) {
            commas->first = (struct span){before.at, word.end};
            commas->first_line = number;
        }
    }
    commas->unlike_list |= ties > 0 && spaced;
    commas->short_rows += ties > 0 && ties < 3 && short_start;
}

int detect_grouped_digits(struct trace *trace, struct span sample, struct error *err)
{
    struct commas commas = {0};
    struct span line;

    if (span_length(sample) == DETECT_SAMPLE_SIZE) /* its last number may be cut short */
        while (sample.end > sample.at && is_digit(sample.end[-1]))
            sample.end--;
    if (!memchr(sample.at, ',', span_length(sample)))
        return 0;
    for (uint64_t number = trace->line; !commas.ungrouped && span_line(&sample, &line); number++)
        survey_line(line, number, &commas);
    if (commas.ungrouped || !(commas.unlike_list || commas.short_rows > 1))
        return 0;

    trace->item_line = commas.first_line;
    return trace_error(trace, err,
                       "\"%s\" may be one number or two; take out the thousands separators, or "
                       "give --format plain or --format sustech if commas part the pages",
                       span_excerpt(commas.first).text);
}
