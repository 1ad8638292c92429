#include "launch/board.h"

#include "trace/record_format.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/random.h>
#include <sys/shm.h>
#include <unistd.h>

enum {
    SLOTS = 16384,
    LAUNCHED = 0, /* its slot */
    MESSAGES = 16,
    RING_ENTRIES = 1 << 16,
};

struct snapshot {
    struct upager_stats stats;
    uint64_t entries; /* of the record, which thus ends exactly where the counters do */
};

/* The writer fills the snapshot that is not current, and then makes it current. */
struct board_slot {
    _Atomic uint64_t version;
    struct snapshot snapshots[2];
};

struct message {
    atomic_bool ready;
    char text[sizeof(struct error)];
};

struct board {
    uint64_t nonce;
    pid_t launcher;
    bool recording;
    pthread_mutex_t presence; /* held by the launcher; the kernel tells if that one dies */

    /* The launcher's alone. */
    struct upager_stats gone;
    uint64_t gone_count, entries_handed_out;
    uint32_t messages_printed;

    _Atomic uint32_t message_count, high_water;
    _Atomic uint64_t uncounted, entries_taken;
    struct message messages[MESSAGES];
    _Atomic pid_t owners[SLOTS];
    struct board_slot slots[SLOTS];
    uint8_t ring[RING_ENTRIES][RECORD_ENTRY_SIZE];
};

static uint64_t larger(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* Leaves what describes the present, such as `resident`, as it is in `sum`. */
static void add_past(struct upager_stats *sum, const struct upager_stats *more)
{
    sum->hits += more->hits;
    sum->misses += more->misses;
    sum->evictions += more->evictions;
    sum->writebacks += more->writebacks;
    sum->prefetched += more->prefetched;
    sum->faults += more->faults;
    sum->soft_faults += more->soft_faults;
    sum->write_faults += more->write_faults;
    sum->pages_read += more->pages_read;
    sum->pages_written += more->pages_written;
    sum->peak_reads_in_flight = larger(sum->peak_reads_in_flight, more->peak_reads_in_flight);
    sum->peak_resident = larger(sum->peak_resident, more->peak_resident);
    sum->swap_slots = larger(sum->swap_slots, more->swap_slots);
    sum->metadata_bytes = larger(sum->metadata_bytes, more->metadata_bytes);
    sum->io = (uint32_t)larger(sum->io, more->io);
}

static struct snapshot read_slot(struct board_slot *slot)
{
    for (;;) {
        const uint64_t version = atomic_load(&slot->version);
        const struct snapshot snapshot = slot->snapshots[version % 2];
        atomic_thread_fence(memory_order_acquire);
        if (atomic_load(&slot->version) == version)
            return snapshot;
    }
}

static void write_slot(struct board_slot *slot, const struct snapshot *snapshot)
{
    const uint64_t version = atomic_load_explicit(&slot->version, memory_order_relaxed) + 1;
    atomic_thread_fence(memory_order_release);
    slot->snapshots[version % 2] = *snapshot;
    atomic_store_explicit(&slot->version, version, memory_order_release);
}

int board_create(bool recording, struct board **result, struct board_name *name, struct error *err)
{
    name->id = shmget(IPC_PRIVATE, sizeof(struct board), 0600);
    struct board *board = name->id < 0 ? (void *)-1 : shmat(name->id, NULL, 0);
    const int code = errno;
    shmctl(name->id, IPC_RMID, NULL); /* Linux still lets others attach */
    if (board == (void *)-1)
        return error_system(err, code, "cannot create System V shared memory for the counters");
    if (getrandom(&name->nonce, sizeof name->nonce, GRND_NONBLOCK) < 0)
        name->nonce = (uint64_t)getpid();

    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
    pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
    pthread_mutex_init(&board->presence, &attributes);
    pthread_mutex_lock(&board->presence);

    board->nonce = name->nonce;
    board->launcher = getpid();
    board->recording = recording;
    board->high_water = LAUNCHED + 1;
    *result = board;
    return 0;
}

void board_close(struct board *board)
{
    pthread_mutex_unlock(&board->presence);
}

void board_note_launch(struct board *board)
{
    board->owners[LAUNCHED] = getpid();
}

static bool is_gone(pid_t owner)
{
    return kill(owner, 0) != 0 && errno == ESRCH;
}

uint64_t board_sum(struct board *board, struct upager_stats *sum)
{
    uint64_t processes = board->gone_count;
    *sum = board->gone;
    for (uint32_t i = 0; i < board->high_water; i++) {
        const struct upager_stats stats = read_slot(&board->slots[i]).stats;
        if (stats.size == 0)
            continue;
        processes++;
        add_past(sum, &stats);
        if (stats.resident >= sum->resident && !is_gone(board->owners[i])) {
            sum->resident = stats.resident;
            sum->dirty = stats.dirty;
            sum->swapped = stats.swapped;
        }
    }
    return processes;
}

void board_tidy(struct board *board)
{
    for (uint32_t i = LAUNCHED + 1; i < board->high_water; i++) {
        const pid_t owner = board->owners[i];
        if (owner == 0 || !is_gone(owner))
            continue;
        const struct upager_stats stats = read_slot(&board->slots[i]).stats;
        add_past(&board->gone, &stats);
        board->gone_count += stats.size > 0;
        write_slot(&board->slots[i], &(struct snapshot){0});
        board->owners[i] = 0;
    }
}

uint64_t board_uncounted(const struct board *board)
{
    return board->uncounted;
}

const char *board_next_message(struct board *board)
{
    if (board->messages_printed == MESSAGES || !board->messages[board->messages_printed].ready)
        return NULL;
    return board->messages[board->messages_printed++].text;
}

size_t board_next_entries(struct board *board, const uint8_t **entries)
{
    const uint64_t taken = board->entries_handed_out;
    board->entries_taken = taken;
    const uint64_t waiting = read_slot(&board->slots[LAUNCHED]).entries - taken;
    const uint64_t to_end = RING_ENTRIES - taken % RING_ENTRIES;
    const uint64_t count = waiting < to_end ? waiting : to_end;

    *entries = board->ring[taken % RING_ENTRIES];
    board->entries_handed_out += count;
    return (size_t)count;
}

void board_attach(struct board_seat *seat, const struct board_name *name)
{
    struct shmid_ds status;
    *seat = (struct board_seat){0};
    if (shmctl(name->id, IPC_STAT, &status) != 0 || status.shm_segsz != sizeof(struct board))
        return;
    struct board *board = shmat(name->id, NULL, 0);
    if (board == (void *)-1)
        return;
    if (board->nonce == name->nonce)
        seat->board = board;
    else
        shmdt(board);
}

static struct board_slot *find_slot(struct board *board)
{
    const pid_t self = getpid();
    for (uint32_t i = 0; i < board->high_water; i++)
        if (board->owners[i] == self)
            return &board->slots[i];

    for (uint32_t i = LAUNCHED + 1; i < SLOTS; i++) {
        pid_t nobody = 0;
        if (board->owners[i] || !atomic_compare_exchange_strong(&board->owners[i], &nobody, self))
            continue;
        uint32_t seen = board->high_water;
        while (seen <= i && !atomic_compare_exchange_weak(&board->high_water, &seen, i + 1))
            continue;
        return &board->slots[i];
    }
    board->uncounted++;
    return NULL;
}

void board_sit_down(struct board_seat *seat)
{
    struct board *board = seat->board;
    *seat = (struct board_seat){.board = board, .slot = board ? find_slot(board) : NULL};
    if (!board || !seat->slot)
        return;

    const struct snapshot earlier = read_slot(seat->slot);
    seat->earlier = earlier.stats;
    seat->entries = earlier.entries;
    seat->recording = board->recording && seat->slot == &board->slots[LAUNCHED];
    if (earlier.entries > 0)
        board_post(seat, &(struct event){.op = OP_RESET},
                   &(struct upager_stats){.size = earlier.stats.size});
}

static bool launcher_listens(struct board *board)
{
    const int code = pthread_mutex_trylock(&board->presence);
    if (code == EOWNERDEAD)
        pthread_mutex_consistent(&board->presence);
    if (code == 0 || code == EOWNERDEAD)
        pthread_mutex_unlock(&board->presence);
    return code == EBUSY;
}

static void record(struct board_seat *seat, const struct event *event)
{
    struct board *board = seat->board;
    if (seat->entries % (RING_ENTRIES / 2) == 0 && launcher_listens(board))
        kill(board->launcher, SIGCHLD);
    while (seat->entries - board->entries_taken == RING_ENTRIES) {
        if (!launcher_listens(board)) {
            seat->recording = false;
            return;
        }
        usleep(1000);
    }
    record_encode_entry(board->ring[seat->entries++ % RING_ENTRIES], event->op, event->page);
}

void board_post(struct board_seat *seat, const struct event *event,
                const struct upager_stats *stats)
{
    if (!seat->slot)
        return;
    if (event && seat->recording)
        record(seat, event);
    struct snapshot snapshot = {*stats, seat->entries};
    add_past(&snapshot.stats, &seat->earlier);
    write_slot(seat->slot, &snapshot);
}

bool board_say(const struct board_seat *seat, const char *text)
{
    struct board *board = seat->board;
    if (!board || !launcher_listens(board) || board->message_count >= MESSAGES)
        return false;
    const uint32_t index = board->message_count++;
    if (index >= MESSAGES)
        return false;

    snprintf(board->messages[index].text, sizeof board->messages[index].text, "%s", text);
    board->messages[index].ready = true;
    kill(board->launcher, SIGCHLD);
    return true;
}
