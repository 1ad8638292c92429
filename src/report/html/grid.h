/* The map of pages over time: a run's references, counted on a grid of bounded size. */
#ifndef REPORT_HTML_GRID_H
#define REPORT_HTML_GRID_H

#include "report/html/data.h"

#define GRID_COLUMNS 192
#define GRID_ROWS 64

struct grid {
    uint64_t first_page[GRID_ROWS]; /* each row has an equal share of the distinct pages */
    size_t rows, columns;
    bool row_is_page;
    uint64_t events; /* in the whole trace */

    struct grid_run {
        uint64_t seen, column_end;
        size_t column;
        uint64_t references[GRID_COLUMNS][GRID_ROWS];
        uint64_t misses[GRID_COLUMNS][GRID_ROWS];
        bool resident[GRID_COLUMNS][GRID_ROWS]; /* at the column's end, if row_is_page */
    } run;
};

void grid_lay_out(struct grid *grid, const struct page_source *source);
void grid_put_axes(FILE *out, const struct grid *grid, const struct page_source *source);

void grid_start_run(struct grid *grid);
void grid_see(struct grid *grid, const struct event *event, const struct frame_table *table);
void grid_put_run(FILE *out, const struct grid *grid);

#endif
