#include "cli/student.h"

#include "support/support.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    FRAMES = 41,
    PAGES = 2 * FRAMES + 3,
    REFERENCES = 353, /* a prime, so that ratios need rounding */
    NONE = -1,
};

struct reference {
    int page;
    bool write;
};

struct frame {
    int page, stamp;
    bool referenced, dirty;
};

struct student {
    struct homework work;
    FILE *out;
    struct frame frame[FRAMES];
    int frames, used, hand, now;
    int block_of[PAGES]; /* + 1 */
    bool block_taken[PAGES + REFERENCES];
    int hits, misses, writebacks;
};

static const char *const names[] = {[FIFO] = "FIFO", [LRU] = "LRU", [CLOCK] = "SCA"};

static bool makes(const struct student *student, enum mistake mistake)
{
    return student->work.mistakes & mistake;
}

static int choose_victim(struct student *student)
{
    struct frame *frame = student->frame;
    int victim = 0;
    ck_assert_int_gt(student->frames, 0);
    if (student->work.algorithm != CLOCK) {
        for (int i = 1; i < student->frames; i++)
            if (frame[i].stamp < frame[victim].stamp)
                victim = i;
        return victim;
    }
    for (victim = student->hand; frame[victim].referenced; victim = (victim + 1) % student->frames)
        frame[victim].referenced = false;
    student->hand = (victim + 1) % student->frames;
    return victim;
}

static void swap(struct student *student, int at, int victim, int page)
{
    const int from = student->block_of[page] - 1;
    int to = NONE;
    if (from != NONE && makes(student, FREES_BLOCK_FIRST))
        student->block_taken[from] = false;
    if (victim != NONE) {
        for (to = 0; student->block_taken[to];)
            to++;
        student->block_taken[to] = true;
        student->block_of[victim] = to + 1;
    }
    if (from != NONE && !makes(student, FREES_BLOCK_FIRST | NEVER_FREES_BLOCK))
        student->block_taken[from] = false;
    fprintf(student->out, "Miss, %d, %d>>%d, %d<<%d\n", at, victim, to, page, from);
}

static void miss(struct student *student, struct reference ref)
{
    const bool full = student->used == student->frames;
    const int at = full ? choose_victim(student) : student->used++;
    struct frame *frame = &student->frame[at];
    student->misses++;
    student->writebacks += full && (frame->dirty || makes(student, WRITES_EVERY_VICTIM));
    if (student->work.lab == NCKU)
        swap(student, at, full ? frame->page : NONE, ref.page);
    *frame = (struct frame){ref.page, student->now, !makes(student, LOADS_BIT_CLEAR),
                            ref.write && !makes(student, LOADS_CLEAN)};
}

static void hit(struct student *student, int at, struct reference ref)
{
    struct frame *frame = &student->frame[at];
    student->hits++;
    frame->dirty |= ref.write;
    frame->referenced |= !makes(student, HIT_IGNORED);
    if (student->work.algorithm == LRU && !makes(student, HIT_IGNORED))
        frame->stamp = student->now;
    if (student->work.lab == NCKU)
        fprintf(student->out, "Hit, %d=>%d\n", ref.page, at);
}

static void print_row(const struct student *student, int page)
{
    fprintf(student->out, "%d :", page);
    for (int age = 0; age <= student->now; age++)
        for (int i = 0; i < student->used; i++)
            if (student->frame[i].stamp ==
                (makes(student, OLDEST_FIRST) ? age : student->now - age))
                fprintf(student->out, " %d", student->frame[i].page);
    for (int i = student->used; i < student->frames; i++)
        fputs(" X", student->out);
    fputc('\n', student->out);
}

static void refer(struct student *student, struct reference ref)
{
    int at = 0;
    student->now++;
    if (makes(student, CUTS_TO_32_BITS)) /* see write_reference() */
        ref.page /= 2;
    while (at < student->used && student->frame[at].page != ref.page)
        at++;
    if (at < student->used)
        hit(student, at, ref);
    else
        miss(student, ref);
    if (student->work.lab == USF)
        print_row(student, ref.page);
}

static void print_totals(struct student *student)
{
    const int all = student->hits + student->misses;
    const int counted = makes(student, PRINTS_MISS_RATIO) ? student->misses : student->hits;
    const int points =
        counted * 10000 / all + (!makes(student, TRUNCATES) && counted * 10000 % all * 2 >= all);
    const double hits = 100.0 * student->hits / all;
    for (int i = 0; i < student->used; i++)
        student->writebacks += student->frame[i].dirty && makes(student, FLUSHES_AT_END);

    if (student->work.lab == SUSTECH)
        fprintf(student->out, "Hit ratio = %d.%02d%%\n", points / 100, points % 100);
    else if (student->work.lab == NCKU)
        fprintf(student->out, "Page Fault Rate: %.3f\n", (float)student->misses / (float)all);
    else if (student->work.lab == NYCU)
        fprintf(student->out,
                "%s policy:\nFrame\tHit\t\tMiss\t\tPage fault ratio\tWrite back count\n"
                "%d\t%d\t%d\t\t%.10f\t\t%d\nElapsed time: 1.500000 sec\n\n",
                names[student->work.algorithm], student->frames, student->hits, student->misses,
                (double)student->misses / all, student->writebacks);
    else
        fprintf(student->out,
                makes(student, TWO_DECIMALS)
                    ? "Page Faults: %d\nPage Hits: %d\nHit Ratio: %.2f%%\nMiss Ratio: %.2f%%\n"
                    : "Page Faults: %d\nPage Hits: %d\nHit Ratio: %g%%\nMiss Ratio: %g%%\n",
                student->misses, student->hits, hits, 100 - hits);
}

static void write_header(FILE *input, const struct homework *work)
{
    if (work->lab == SUSTECH)
        fprintf(input, "%d\n%d\n%d\n", work->frames,
                work->algorithm == CLOCK ? 3 : (int)work->algorithm, REFERENCES);
    else if (work->lab == NCKU)
        fprintf(input,
                "Policy: %s\nNumber of Virtual Page: %d\nNumber of Physical Frame: %d\n"
                "-----Trace-----\n",
                names[work->algorithm], PAGES, work->frames);
}

/* In NYCU's addresses, pages 2n and 2n + 1 differ only above bit 32. */
static void write_reference(FILE *input, enum lab lab, struct reference ref)
{
    const uint64_t address =
        (uint64_t)(ref.page % 2) << 36 | (uint64_t)(ref.page / 2) << 12 | 0xac0;
    if (lab == NYCU)
        fprintf(input, "%c %" PRIx64 "\n", ref.write ? 'W' : 'R', address);
    else if (lab == NCKU)
        fprintf(input, "%s %d\n", ref.write ? "Write" : "Read", ref.page);
    else
        fprintf(input, "%d ", ref.page);
}

const char *do_homework(struct homework homework)
{
    static char options[64];
    struct student student = {.work = homework, .out = fopen(scratch_file("answer", "", 0), "w")};
    FILE *input = fopen(scratch_file("input", "", 0), "w");
    ck_assert(input && student.out);
    student.frames = homework.frames + makes(&student, EXTRA_FRAME);
    student.used = makes(&student, ZERO_IS_EMPTY); /* the zeroed first frame seems to hold page 0 */

    write_header(input, &homework);
    for (int i = 0; i < REFERENCES; i++) {
        const uint64_t random = test_random(&homework.seed);
        const int page = i == 0 ? 0 : (int)(random % (uint64_t)(2 * homework.frames + 3));
        const struct reference ref = {page, random >> 62 == 0};
        const bool last = i == REFERENCES - 1;
        write_reference(input, homework.lab, ref);
        if (!(last && makes(&student, DROPS_LAST)))
            refer(&student, ref);
        if (last && makes(&student, REPEATS_LAST))
            refer(&student, ref);
    }
    print_totals(&student);
    fclose(input);
    fclose(student.out);

    *options = '\0';
    if (homework.lab == NYCU || homework.lab == USF)
        snprintf(options, sizeof options, "--policy %s --frames %d%s", names[homework.algorithm],
                 homework.frames, homework.lab == USF ? " --output usf" : "");
    return options;
}
