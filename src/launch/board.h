/*
 * Memory that the launcher shares with every paged process: their counters, their messages, and
 * the record of the launched one. A process may be killed between any two instructions, so the
 * board is complete at all times. It is System V memory, which takes no descriptor that a program
 * could close, and which the kernel removes with its last user.
 */
#ifndef LAUNCH_BOARD_H
#define LAUNCH_BOARD_H

#include "base/error.h"
#include "core/event.h"
#include "upager/upager.h"

#include <stddef.h>

struct board;

struct board_name {
    int id;
    uint64_t nonce; /* ids are reused */
};

/* The launcher's side. */

int board_create(bool recording, struct board **board, struct board_name *name, struct error *err);
/* Processes that outlive the launcher then speak for themselves. */
void board_close(struct board *board);
/* Called by the launched process, before it execs. */
void board_note_launch(struct board *board);

/* Counters are summed and peaks are the largest. Returns how many processes were paged. */
uint64_t board_sum(struct board *board, struct upager_stats *sum);
/* Makes room by adding up the processes that are gone. */
void board_tidy(struct board *board);
/* Processes that found no room, and so are missing from the sum. */
uint64_t board_uncounted(const struct board *board);
/* The next message, or NULL. */
const char *board_next_message(struct board *board);
/* The next run of encoded record entries, valid until the next call. Returns their number. */
size_t board_next_entries(struct board *board, const uint8_t **entries);

/* A paged process's side. */

struct board_seat {
    struct board *board; /* NULL if there is none to be had */
    struct board_slot *slot;
    struct upager_stats earlier; /* of this process, before it last called exec */
    uint64_t entries;
    bool recording;
};

void board_attach(struct board_seat *seat, const struct board_name *name);
/* At the start of each program, and in a forked child. */
void board_sit_down(struct board_seat *seat);
/* `event` may be NULL. */
void board_post(struct board_seat *seat, const struct event *event,
                const struct upager_stats *stats);
/* False if the launcher will not print it. */
bool board_say(const struct board_seat *seat, const char *text);

#endif
