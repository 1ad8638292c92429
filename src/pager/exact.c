#include "pager/exact.h"
#include "pager/state.h"

#include <errno.h>
#include <inttypes.h>

void exact_announce(struct upager *pager, const void *address, uint64_t page, enum op op,
                    uint64_t next_use)
{
    pager->announced = (struct announcement){
        .address = (uintptr_t)address, .page = page, .next_use = next_use, .op = op};
    atomic_signal_fence(memory_order_seq_cst);
}

static _Noreturn void disagree(struct upager *pager, const char *what)
{
    error_set(&pager->error, EPROTO, "the kernel and the frame table disagree: page %" PRIu64 " %s",
              pager->announced.page, what);
    pager_stop(pager);
}

void exact_serve(struct upager *pager, const struct fault *fault)
{
    struct announcement *announced = &pager->announced;
    const struct frame *frame = frame_of(pager, announced->page);
    const struct window window = {.address = fault->address,
                                  .first_page = announced->page,
                                  .count = 1,
                                  .write = fault->write};

    if (announced->faulted || fault->address != announced->address ||
        announced->op != (fault->write ? OP_WRITE : OP_READ) ||
        (frame && (frame->dirty || !fault->write)))
        disagree(pager, "took a fault that it should not");
    announced->faulted = true;
    pager->stats.faults++;
    if (frame) {
        pager->stats.write_faults++;
        frames_make_writable(pager, &window);
    } else {
        fetch_start(pager, window);
    }
}

static void drop(struct upager *pager, uintptr_t start, size_t length)
{
    must_system(pager, uffd_drop(&pager->uffd, &(struct iovec){(void *)start, length}, 1),
                "unmap a page");
}

static void carry_out(struct upager *pager, const struct announcement *announced)
{
    const enum op op = announced->op;
    const struct window window = {.address = announced->address,
                                  .first_page = announced->page,
                                  .count = 1,
                                  .write = op == OP_PREFETCH_DIRTY};

    if (op == OP_FREE) {
        drop(pager, window.address, pager->page_size);
        frames_forget(pager, announced->page);
    } else if (op == OP_RESET) {
        const struct region *region = regions_find(&pager->regions, window.address);
        drop(pager, region->start, region->end - region->start);
        frames_forget_all(pager);
    } else if ((op == OP_PREFETCH || window.write) && !frame_of(pager, announced->page)) {
        fetch_start(pager, window);
    } else if (window.write) {
        frames_make_writable(pager, &window);
    } else {
        frames_note_hit(pager, announced->page, false); /* only the table changes */
    }
}

const struct event *exact_conclude(struct upager *pager)
{
    const struct announcement *announced = &pager->announced;
    atomic_signal_fence(memory_order_seq_cst);

    if (announced->op != OP_READ && announced->op != OP_WRITE) {
        carry_out(pager, announced);
    } else if (!announced->faulted) {
        const bool write = announced->op == OP_WRITE;
        const struct frame *frame = frame_of(pager, announced->page);
        if (!frame || (write && !frame->dirty))
            disagree(pager, "should have faulted");
        frames_note_hit(pager, announced->page, write);
    }
    return &announced->event;
}

const struct frame_table *exact_table(const struct upager *pager)
{
    return pager->table;
}

const struct upager_stats *exact_stats(const struct upager *pager)
{
    return &pager->stats;
}
