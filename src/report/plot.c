/* The plot of --curve. Each policy has a letter, so it reads without colour and in plain ASCII. */
#include "report/plot.h"

#include "report/findings.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    ROWS_MAX = 17,
    COLUMNS_MAX = 120,
    CURVES_MAX = 26,
    COLUMNS_PER_SIZE = 8, /* at most */
    LINEAR_SPAN = 50,     /* a wider ratio of most to fewest misses gets logarithmic axes */
    BETWEEN = '.',
    SHARED = '*',
    ANOMALY = '!',
};

struct axis {
    double low, high;
    int cells;
    bool logarithmic;
};

struct cell {
    char mark;
    enum ink ink;
};

struct plot {
    const struct report *report;
    size_t sizes, first, curves; /* sizes before `first` are left out */
    struct axis x, y;
    int margin;
    char letters[CURVES_MAX + 1];
    bool shared, anomalous;
    struct cell cells[ROWS_MAX][COLUMNS_MAX];
};

/* In cells from the low end, unrounded. */
static double place(const struct axis *axis, double value)
{
    if (axis->high <= axis->low)
        return 0;
    const double share = axis->logarithmic ? log(value / axis->low) / log(axis->high / axis->low)
                                           : (value - axis->low) / (axis->high - axis->low);
    return share * (axis->cells - 1);
}

static uint64_t value_at(const struct axis *axis, int cell)
{
    const double share = axis->cells > 1 ? (double)cell / (axis->cells - 1) : 0;
    return (uint64_t)llround(axis->logarithmic ? axis->low * pow(axis->high / axis->low, share)
                                               : axis->low + share * (axis->high - axis->low));
}

static void choose_y(struct plot *plot)
{
    struct axis *y = &plot->y;
    y->low = INFINITY;
    for (size_t index = 0; index < plot->curves * plot->sizes; index++) {
        if (index % plot->sizes < plot->first)
            continue;
        y->low = fmin(y->low, (double)plot->report->runs[index].counts.misses);
        y->high = fmax(y->high, (double)plot->report->runs[index].counts.misses);
    }
    y->logarithmic = y->low > 0 && y->high > LINEAR_SPAN * y->low;
    y->cells = (int)fmin(y->high - y->low + 1, ROWS_MAX);
    widen(&plot->margin, "misses");
    widen(&plot->margin, grouped((uint64_t)y->high).text);
}

static void choose_x(struct plot *plot)
{
    struct axis *x = &plot->x;
    x->low = plot->report->runs[plot->first].frames;
    x->high = plot->report->runs[plot->sizes - 1].frames;
    x->logarithmic = plot->y.logarithmic && x->high > LINEAR_SPAN * x->low;

    /* Where there is room, each frame gets the same whole number of columns. */
    const double room = fmin(plot->report->terminal.width - plot->margin - 4, COLUMNS_MAX) - 1;
    const double span = x->high - x->low;
    const double each = fmin(floor(room / span), COLUMNS_PER_SIZE);
    x->cells = 1 + (int)(each >= 2 && !x->logarithmic ? each * span : room);
}

/* The first letter of its name that no other policy has taken, or else any that is free. */
static char choose_letter(const struct plot *plot, const char *label)
{
    const struct phrase candidates = phrase("%.40sABCDEFGHIJKLMNOPQRSTUVWXYZ", label);
    const unsigned char *letter = (const unsigned char *)candidates.text;
    while (!isalpha(*letter) || strchr(plot->letters, toupper(*letter)))
        letter++;
    return (char)toupper(*letter);
}

static enum ink curve_ink(size_t curve)
{
    return (enum ink)(curve % INK_BOLD);
}

static void mark(struct plot *plot, double x, double y, struct cell new)
{
    struct cell *cell = &plot->cells[lround(y)][lround(x)];
    if (!cell->mark || (cell->mark == BETWEEN && new.mark != BETWEEN) || new.mark == ANOMALY) {
        *cell = new;
    } else if (new.mark != BETWEEN && cell->mark != ANOMALY && cell->mark != new.mark) {
        *cell = (struct cell){SHARED, INK_PLAIN};
        plot->shared = true;
    }
}

static void draw_curve(struct plot *plot, size_t curve)
{
    double last_x = 0;
    double last_y = 0;
    for (size_t size = plot->first; size < plot->sizes; size++) {
        const size_t index = curve * plot->sizes + size;
        const struct run *run = &plot->report->runs[index];
        const double x = round(place(&plot->x, run->frames));
        const double y = place(&plot->y, (double)run->counts.misses);
        for (int column = (int)last_x + 1; column < (int)x; column++)
            mark(plot, column, last_y + (y - last_y) * (column - last_x) / (x - last_x),
                 (struct cell){BETWEEN, curve_ink(curve)});

        if (is_anomaly(plot->report, plot->sizes, index)) {
            mark(plot, x, y, (struct cell){ANOMALY, curve_ink(curve)});
            plot->anomalous = true;
        } else {
            mark(plot, x, y, (struct cell){plot->letters[curve], curve_ink(curve)});
        }
        last_x = x;
        last_y = y;
    }
}

static void print_row(const struct plot *plot, int row)
{
    const struct terminal *terminal = &plot->report->terminal;
    FILE *out = plot->report->out;
    const bool labelled = plot->y.cells < ROWS_MAX || row % 4 == 0;
    int blanks = 1;
    fprintf(out, "%*s |", plot->margin, labelled ? grouped(value_at(&plot->y, row)).text : "");
    for (const struct cell *cell = plot->cells[row]; cell < plot->cells[row] + plot->x.cells;
         cell++) {
        if (cell->mark)
            fprintf(out, "%*s%s%c%s", blanks, "", ink(terminal, cell->ink), cell->mark,
                    ink(terminal, INK_PLAIN));
        blanks = cell->mark ? 0 : blanks + 1;
    }
    fputc('\n', out);
}

/* Names the sizes that were run, from the largest down, as far as they have room. */
static void print_x_axis(const struct plot *plot)
{
    char line[COLUMNS_MAX + 1] = "";
    char labels[COLUMNS_MAX + 1] = "";
    memset(line, '-', (size_t)plot->x.cells);
    memset(labels, ' ', (size_t)plot->x.cells);

    int free_below = plot->x.cells;
    for (size_t size = plot->sizes; size-- > plot->first;) {
        const uint32_t frames = plot->report->runs[size].frames;
        const struct phrase label = grouped(frames);
        const int length = (int)strlen(label.text);
        const int column = (int)lround(place(&plot->x, frames));
        const int start = (int)fmax(0, fmin(column - length + 1, plot->x.cells - length));
        if (start + length > free_below)
            continue;
        line[column] = '+';
        memcpy(labels + start, label.text, (size_t)length);
        free_below = start - 2;
    }
    fprintf(plot->report->out, "%*s +-%s\n%*s   %s\n", plot->margin, "", line, plot->margin,
            "frames", labels);
}

static void print_key(const struct plot *plot, int *column, struct cell key, const char *meaning)
{
    const struct terminal *terminal = &plot->report->terminal;
    const int width = 5 + text_width(meaning);
    if (*column == 0 || *column + width > terminal->width) {
        fprintf(plot->report->out, "\n%*s", plot->margin, "");
        *column = plot->margin;
    }
    fprintf(plot->report->out, "   %s%c%s %s", ink(terminal, key.ink), key.mark,
            ink(terminal, INK_PLAIN), meaning);
    *column += width;
}

static void print_legend(const struct plot *plot)
{
    int column = 0;
    for (size_t curve = 0; curve < plot->curves; curve++)
        print_key(plot, &column, (struct cell){plot->letters[curve], curve_ink(curve)},
                  plot->report->runs[curve * plot->sizes].policy.label);
    if (plot->shared)
        print_key(plot, &column, (struct cell){SHARED, INK_PLAIN}, "several");
    if (plot->anomalous)
        print_key(plot, &column, (struct cell){ANOMALY, INK_PLAIN}, "anomaly");
    fputc('\n', plot->report->out);
}

void plot_curves(const struct report *report)
{
    struct plot plot = {.report = report, .sizes = report_sizes(report)};
    plot.curves = report->count / plot.sizes < CURVES_MAX ? report->count / plot.sizes : CURVES_MAX;
    while (plot.first < plot.sizes &&
           report->runs[plot.first].frames < reliable_frames(trace_info(report->trace)))
        plot.first++;
    if (plot.sizes - plot.first < 2)
        return;

    choose_y(&plot);
    choose_x(&plot);
    for (size_t curve = 0; curve < plot.curves; curve++) {
        plot.letters[curve] = choose_letter(&plot, report->runs[curve * plot.sizes].policy.label);
        draw_curve(&plot, curve);
    }

    fprintf(report->out, "\n%*s", plot.margin, "misses");
    if (plot.y.logarithmic)
        fputs(plot.x.logarithmic ? "   (both axes logarithmic)" : "   (logarithmic)", report->out);
    fputc('\n', report->out);
    for (int row = plot.y.cells - 1; row >= 0; row--)
        print_row(&plot, row);
    print_x_axis(&plot);
    print_legend(&plot);
}
