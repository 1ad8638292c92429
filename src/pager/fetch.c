/* Brings ABSENT pages back. The reads of several threads are in flight together. */
#include "pager/state.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/mman.h>
#include <unistd.h>

bool fetch_is_under_way(const struct upager *pager, uint64_t page)
{
    for (size_t i = 0; pager->active_fetches > 0 && i < FETCHES; i++) {
        const struct fetch *fetch = &pager->fetches[i];
        if (fetch->active && page - fetch->window.first_page < fetch->window.count)
            return true;
    }
    return false;
}

static struct window only_wanted(const struct upager *pager, const struct window *window)
{
    return (struct window){.address = window_address(pager, window, window->wanted),
                           .first_page = window->first_page + window->wanted,
                           .count = 1,
                           .write = window->write};
}

/*
 * As with the kernel's own swap, a page that cannot be read raises SIGBUS at every touch, and fails
 * system calls. A mapping past the end of an empty file does just that, on any kernel.
 */
void fetch_give_up(struct upager *pager, uint64_t page, uintptr_t address)
{
    const struct error cause = pager->error;
    if (pager->exact)
        pager_stop(pager);
    error_set(&pager->error, EIO, "%.600s; the page at %#" PRIxPTR " is lost, and raises SIGBUS",
              cause.text, address);

    const int empty = memfd_create("upager-lost-page", MFD_CLOEXEC);
    if (empty < 0 || mmap((void *)address, pager->page_size, PROT_READ | PROT_WRITE,
                          MAP_PRIVATE | MAP_FIXED, empty, 0) == MAP_FAILED)
        pager_stop(pager);
    close(empty);
    report_say(pager, pager->error.text);
    swap_mark_lost(&pager->swap, page);
}

static void finish(struct upager *pager, struct fetch *fetch)
{
    const struct window *window = &fetch->window;
    bool whole = true;
    fetch->active = false;
    pager->active_fetches--;

    for (uint32_t i = 0; i < window->count && whole; i++)
        whole = swap_verify(&pager->swap, &fetch->read, i, &pager->error) == 0;
    if (whole) {
        if (pager->exact && !swap_has(&pager->swap, window->first_page))
            pager->setup.fill(pager->setup.hooks.context, window->first_page, fetch->read.buffer);
        frames_load(pager, window, fetch->read.buffer);
        return;
    }

    /* A bad page matters only if it is the one that was asked for. */
    const struct window wanted = only_wanted(pager, window);
    if (swap_verify(&pager->swap, &fetch->read, window->wanted, &pager->error) == 0)
        frames_load(pager, &wanted, fetch->read.buffer + window->wanted * pager->page_size);
    else
        fetch_give_up(pager, wanted.first_page, wanted.address);
    must_system(pager, uffd_wake(&pager->uffd, window->address, window->count * pager->page_size),
                "wake a thread");
}

void fetch_collect(struct upager *pager)
{
    swap_tidy(&pager->swap);
    /* Finishing one may wait for a write, and reap the reads of others meanwhile. */
    for (size_t i = 0; pager->active_fetches > 0 && i < FETCHES;) {
        struct fetch *fetch = &pager->fetches[i++];
        if (fetch->active && !io_busy(fetch->read.transfers, fetch->read.transfer_count)) {
            finish(pager, fetch);
            i = 0;
        }
    }
}

static void wait_until_active(struct upager *pager, uint32_t most)
{
    for (fetch_collect(pager); pager->active_fetches > most; fetch_collect(pager))
        must(pager, io_wait(&pager->swap.io, &pager->error));
}

void fetch_finish_all(struct upager *pager)
{
    wait_until_active(pager, 0);
}

static struct fetch *find_idle(struct upager *pager, size_t first, size_t past)
{
    for (size_t i = first; i < past; i++)
        if (!pager->fetches[i].active)
            return &pager->fetches[i];
    return NULL;
}

static bool is_all_zeros(const struct upager *pager, const struct window *window)
{
    for (uint32_t i = 0; i < window->count; i++)
        if (swap_has(&pager->swap, window->first_page + i))
            return false;
    return !pager->exact;
}

void fetch_start(struct upager *pager, struct window window)
{
    if (is_all_zeros(pager, &window)) {
        frames_load(pager, &window, pager->zeros);
        return;
    }
    struct fetch *fetch = window.count > 1 ? find_idle(pager, 0, WIDE_FETCHES) : NULL;
    if (!fetch) {
        window = only_wanted(pager, &window);
        while (!(fetch = find_idle(pager, WIDE_FETCHES, FETCHES)))
            wait_until_active(pager, pager->active_fetches - 1);
    }
    fetch->window = window;
    fetch->read.first_page = window.first_page;
    fetch->read.count = window.count;
    fetch->active = true;
    if (++pager->active_fetches > pager->stats.peak_reads_in_flight)
        pager->stats.peak_reads_in_flight = pager->active_fetches;
    must(pager, swap_start_read(&pager->swap, &fetch->read, &pager->error));
    wait_until_active(pager, pager->in_thread ? 0 : FETCHES);
}

int fetch_one_now(struct upager *pager, uint64_t page)
{
    struct swap_read read = {.first_page = page, .count = 1, .buffer = pager->scratch};
    must(pager, swap_start_read(&pager->swap, &read, &pager->error));
    while (io_busy(read.transfers, read.transfer_count))
        must(pager, io_wait(&pager->swap.io, &pager->error));
    return swap_verify(&pager->swap, &read, 0, &pager->error);
}
