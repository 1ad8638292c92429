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

#define MOST_ROWS 256

struct published {
    char line[512];
    const char *field[COLUMNS];
    bool checked;
};

static void check_row(struct published *row, const struct counts *counts)
{
    const char *const *field = row->field;
    const double references = strtod(field[REFERENCES], NULL);
    const double off = fabs((double)counts->misses - strtod(field[MISSES], NULL));
    ck_assert_double_eq((double)(counts->hits + counts->misses), references);
    ck_assert_msg(off / references * 100 <= strtod(field[TOLERANCE], NULL),
                  "%s, %s, %s frames: %ju misses, not %s", field[TRACE], field[POLICY],
                  field[FRAMES], (uintmax_t)counts->misses, field[MISSES]);
    if (*field[WRITEBACKS])
        ck_assert_uint_eq(counts->writebacks, strtoull(field[WRITEBACKS], NULL, 10));
    row->checked = true;
}

/* Checks the first row, and in the same sweep all later ones for its trace. */
static void check_trace(struct published *rows, size_t count)
{
    static struct run runs[MOST_ROWS];
    struct published *row_of[MOST_ROWS];
    size_t chosen = 0;
    for (struct published *row = rows; row < rows + count; row++) {
        if (strcmp(row->field[TRACE], rows->field[TRACE]) != 0)
            continue;
        runs[chosen] = (struct run){.policy = spec_of(row->field[POLICY]),
                                    .frames = strtoul(row->field[FRAMES], NULL, 10)};
        row_of[chosen++] = row;
    }

    struct trace_options options = {0};
    struct trace *trace;
    struct error err;
    char path[4096];
    snprintf(path, sizeof path, "%s/traces/%s", getenv("UPAGER_DATA"), rows->field[TRACE]);
    require_ok(trace_format_parse(rows->field[FORMAT], &options.format, &err), err);
    require_ok(trace_open(path, &options, &trace, &err), err);
    require_ok(sim_sweep(trace, runs, chosen, NULL, &err), err);
    trace_close(trace);
    for (size_t i = 0; i < chosen; i++)
        check_row(row_of[i], &runs[i].counts);
}

START_TEST(every_row_is_within_its_tolerance)
{
    static struct published rows[MOST_ROWS];
    char path[4096];
    size_t count = 0;
    snprintf(path, sizeof path, "%s/traces/expected.tsv", getenv("UPAGER_DATA"));
    FILE *table = fopen(path, "r");
    ck_assert(table && fgets(path, sizeof path, table)); /* the heading */
    for (; fgets(rows[count].line, sizeof rows->line, table); count++) {
        char *rest = rows[count].line;
        for (int i = 0; i < COLUMNS; i++)
            rows[count].field[i] = strsep(&rest, "\t");
        ck_assert_uint_lt(count + 1, MOST_ROWS);
    }
    fclose(table);

    ck_assert_uint_gt(count, 80);
    for (size_t i = 0; i < count; i++)
        if (!rows[i].checked)
            check_trace(rows + i, count - i);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("published");
    tcase_add_test(test_case(suite, "published", NEEDS_DATA), every_row_is_within_its_tolerance);
    return suite;
}
