/* The two versions of the line where an answer first goes wrong. */
#ifndef REPORT_CHECK_CONTRAST_H
#define REPORT_CHECK_CONTRAST_H

#include "report/check/answer.h"

/* What differs, in a few words, and then both lines with a mark under the place. */
void print_contrast(const struct report *report, const char *name,
                    const struct difference *difference);

#endif
