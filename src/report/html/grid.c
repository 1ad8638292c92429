/* A cell is written as one character, row after row. */
#include "report/html/grid.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A cell that many pages share needs a few events, or its miss ratio is mere noise. */
#define CELL_EVENTS 4

static size_t first_rank(const struct grid *grid, const struct page_source *source, size_t row)
{
    return row * source->pages.count / grid->rows;
}

void grid_lay_out(struct grid *grid, const struct page_source *source)
{
    grid->events = source->report->refs->count;
    grid->row_is_page = source->pages.count <= GRID_ROWS;
    grid->rows = grid->row_is_page ? source->pages.count : GRID_ROWS;
    const uint64_t per_column = grid->row_is_page ? 1 : CELL_EVENTS * GRID_ROWS;
    const uint64_t filled = grid->events / per_column;
    grid->columns = filled < GRID_COLUMNS ? (size_t)filled : GRID_COLUMNS;
    if (!grid->row_is_page && grid->columns < GRID_ROWS)
        grid->columns = GRID_ROWS; /* there are more events than that, as there are more pages */
    for (size_t row = 0; row < grid->rows; row++)
        grid->first_page[row] = source->pages.pages[first_rank(grid, source, row)];
}

void grid_put_axes(FILE *out, const struct grid *grid, const struct page_source *source)
{
    fprintf(out, ",\n\"mapColumns\":%zu,\"mapRows\":[", grid->columns);
    for (size_t row = 0; row < grid->rows; row++) {
        fputs(row ? ",[" : "[", out);
        put_page(out, source->report->trace, grid->first_page[row]);
        fputc(',', out);
        put_page(out, source->report->trace,
                 source->pages.pages[first_rank(grid, source, row + 1) - 1]);
        fputc(']', out);
    }
    fputc(']', out);
}

static void start_column(struct grid *grid, size_t column)
{
    grid->run.column = column;
    grid->run.column_end = grid->columns ? (column + 1) * grid->events / grid->columns : 0;
}

void grid_start_run(struct grid *grid)
{
    memset(&grid->run, 0, sizeof grid->run);
    start_column(grid, 0);
}

void grid_see(struct grid *grid, const struct event *event, const struct frame_table *table)
{
    struct grid_run *run = &grid->run;
    if (event->op <= OP_WRITE) {
        const struct page_order rows = {grid->first_page, grid->rows};
        const size_t row = page_order_rank(&rows, event->page);
        run->references[run->column][row]++;
        run->misses[run->column][row] += !event->hit;
    }
    if (++run->seen < run->column_end)
        return;
    for (size_t row = 0; grid->row_is_page && row < grid->rows; row++)
        run->resident[run->column][row] =
            frame_table_find(table, grid->first_page[row]) != UPAGER_NO_FRAME;
    start_column(grid, run->column + 1);
}

/* The square root keeps the low miss ratios of real traces apart. Only no miss at all gives 0. */
static int cell(const struct grid_run *run, size_t column, size_t row)
{
    const uint64_t references = run->references[column][row];
    if (references == 0)
        return run->resident[column][row] ? '-' : ' ';
    return '0' + (int)ceil(9 * sqrt((double)run->misses[column][row] / (double)references));
}

void grid_put_run(FILE *out, const struct grid *grid)
{
    fputs(",\"map\":\"", out);
    for (size_t row = 0; row < grid->rows; row++)
        for (size_t column = 0; column < grid->columns; column++)
            fputc(cell(&grid->run, column, row), out);

    fputs("\",\"timeline\":[", out);
    for (size_t column = 0; column < grid->columns; column++) {
        uint64_t references = 0;
        uint64_t misses = 0;
        for (size_t row = 0; row < grid->rows; row++) {
            references += grid->run.references[column][row];
            misses += grid->run.misses[column][row];
        }
        fprintf(out, "%s[%" PRIu64 ",%" PRIu64 "]", column ? "," : "", references, misses);
    }
    fputc(']', out);
}
