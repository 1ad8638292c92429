/* The courses' files through real memory. It has a program to itself because it is the slowest. */
#include "cli/course.h"

Suite *test_suite(void)
{
    Suite *suite = suite_create("cli/course_live");
    add_course_tests(test_case(suite, "the courses' files, live", NEEDS_DATA | NEEDS_LIVE),
                     "--live");
    return suite;
}
