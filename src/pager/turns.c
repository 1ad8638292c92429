#include "pager/turns.h"

enum {
    STUCK_AFTER = 4,
    SHORTEST_NS = 200 * 1000,
    MOST_DOUBLINGS = 9
};

uint64_t turns_delay(struct turns *turns, uint32_t thread, uint64_t now)
{
    if (now >= turns->deadline)
        turns->holder = 0;
    return turns->holder && turns->holder != thread ? turns->deadline - now : 0;
}

static bool remember(struct thread_history *history, uint32_t key)
{
    for (int i = 0; i < TURN_HISTORY; i++)
        if (history->recent[i] == key)
            return true;
    history->recent[history->next] = key;
    history->next = (uint8_t)((history->next + 1) % TURN_HISTORY);
    return false;
}

void turns_note(struct turns *turns, uint32_t thread, uint64_t page, bool write, uint64_t now)
{
    struct thread_history *history = &turns->threads[thread % TURN_THREADS];
    if (history->thread != thread)
        *history = (struct thread_history){.thread = thread};

    if (!remember(history, (uint32_t)page * 2 + write)) {
        history->repeats = history->turns = 0; /* a new page: it is getting somewhere */
        turns->holder = 0;
        return;
    }
    if (turns->holder == thread) {
        if (--turns->faults_left == 0)
            turns->holder = 0;
    } else if (++history->repeats == STUCK_AFTER) {
        history->repeats = 0;
        turns->holder = thread;
        turns->faults_left = TURN_HISTORY;
        if (history->turns < MOST_DOUBLINGS)
            history->turns++;
    }
    /* A busy machine may take long to run the thread, so each turn in vain doubles the next. */
    if (turns->holder)
        turns->deadline = now + ((uint64_t)SHORTEST_NS / 2 << history->turns);
}
