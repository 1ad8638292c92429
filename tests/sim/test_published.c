/* Other people's counts for public traces. */
#include "policy/samples.h"

#include <math.h>

enum column {
    TRACE,
    FORMAT,
    POLICY,
    FRAMES,
    REFERENCES,
    MISSES,
    WRITEBACKS,
    TOLERANCE,
    COLUMNS
};

static void check_row(char *line)
{
    const char *field[COLUMNS];
    for (int i = 0; i < COLUMNS; i++)
        field[i] = strsep(&line, "\t");

    struct run run = {.policy = spec_of(field[POLICY]), .frames = strtoul(field[FRAMES], NULL, 10)};
    struct trace_options options = {0};
    struct trace *trace;
    struct error err;
    char path[4096];
    snprintf(path, sizeof path, "%s/traces/%s", getenv("UPAGER_DATA"), field[TRACE]);
    require_ok(trace_format_parse(field[FORMAT], &options.format, &err), err);
    require_ok(trace_open(path, &options, &trace, &err), err);
    require_ok(sim_sweep(trace, &run, 1, NULL, &err), err);
    trace_close(trace);

    const double references = strtod(field[REFERENCES], NULL);
    const double off = fabs((double)run.counts.misses - strtod(field[MISSES], NULL));
    ck_assert_double_eq((double)(run.counts.hits + run.counts.misses), references);
    ck_assert_msg(off / references * 100 <= strtod(field[TOLERANCE], NULL),
                  "%s, %s, %s frames: %ju misses, not %s", field[TRACE], field[POLICY],
                  field[FRAMES], (uintmax_t)run.counts.misses, field[MISSES]);
    if (*field[WRITEBACKS])
        ck_assert_uint_eq(run.counts.writebacks, strtoull(field[WRITEBACKS], NULL, 10));
}

START_TEST(every_row_is_within_its_tolerance)
{
    char path[4096];
    char line[1024];
    int rows = 0;
    snprintf(path, sizeof path, "%s/traces/expected.tsv", getenv("UPAGER_DATA"));
    FILE *table = fopen(path, "r");
    ck_assert(table && fgets(line, sizeof line, table));
    for (; fgets(line, sizeof line, table); rows++)
        check_row(line);
    fclose(table);
    ck_assert_int_gt(rows, 80);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("published");
    tcase_add_test(test_case(suite, "published", NEEDS_DATA), every_row_is_within_its_tolerance);
    return suite;
}
