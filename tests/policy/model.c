/* What all models share: rows of pages, and the book-keeping of frames. */
#include "policy/model.h"

bool has(const struct row *row, int page)
{
    for (int i = 0; i < row->count; i++)
        if (row->page[i] == page)
            return true;
    return false;
}

bool drop(struct row *row, int page)
{
    const int before = row->count;
    row->count = 0;
    for (int i = 0; i < before; i++)
        if (row->page[i] != page)
            row->page[row->count++] = row->page[i];
    return row->count < before;
}

void add(struct row *row, int page)
{
    drop(row, page);
    row->page[row->count++] = page;
}

int pop(struct row *row)
{
    require(row->count > 0, "the model took a page from an empty row");
    const int page = row->page[0];
    drop(row, page);
    return page;
}

struct event model_step(struct model *model, rule *decide)
{
    const int page = (int)model->refs->pages[model->now];
    struct event event = {.page = page, .op = model->refs->ops[model->now]};

    event.hit = model->hit = has(&model->by_load, page);
    model->must_evict = !model->hit && model->by_load.count == model->frames;
    const int victim = decide(model, page);
    while ((int)event.frame < model->by_load.count &&
           model->in_frame[event.frame] != (event.hit ? page : victim))
        event.frame++;

    if (victim != NONE) {
        event.evicted = true;
        event.victim = victim;
        event.writeback = model->dirty[victim];
        drop(&model->by_load, victim);
        drop(&model->by_use, victim);
        model->dirty[victim] = false;
        model->uses[victim] = 0;
    }
    if (!event.hit)
        add(&model->by_load, page);
    add(&model->by_use, page);
    model->in_frame[event.frame] = page;
    model->dirty[page] |= event.op == OP_WRITE;
    model->uses[page]++;
    model->now++;
    return event;
}
