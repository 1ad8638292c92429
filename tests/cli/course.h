/* The courses' own inputs and answers, from the folder that UPAGER_DATA names. */
#ifndef CLI_COURSE_H
#define CLI_COURSE_H

#include "cli/user.h"

/* Each lab's files through `mode`, which is "--sim" or "--live". */
void add_course_tests(TCase *tests, const char *mode);

#endif
