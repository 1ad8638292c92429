/* How a demonstration speaks: paragraphs and bar charts on standard output, 80 columns wide. */
#ifndef DEMO_TELL_H
#define DEMO_TELL_H

#include "demo/stage.h"
#include "report/format.h"

/* The title, and whether what follows is real or simulated. */
void tell_heading(const struct stage *stage);

/* A paragraph, wrapped, after a blank line. */
void tell(const char *format, ...) __attribute__((format(printf, 1, 2)));

struct chart {
    const char *title;
    uint64_t most; /* the value of a full bar */
};

void chart_start(const struct chart *chart);
void chart_bar(const struct chart *chart, const char *label, uint64_t value, const char *remark);

/* "12.3 ms"; "" when the stage only simulates. */
struct phrase time_taken(const struct stage *stage, const struct trial *trial);

/* How many times `more` is `less`: "1.5", "512". */
struct phrase times(double more, double less);

#endif
