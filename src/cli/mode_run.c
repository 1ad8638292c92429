/* --run: checks that a program can be paged, starts it, and reports however it ends. */
#include "cli/modes.h"

#include "launch/preloading.h"
#include "launch/program.h"
#include "launch/settings.h"
#include "launch/supervise.h"
#include "live/recorder.h"
#include "report/outfile.h"
#include "report/stats.h"
#include "report/watch/watch.h"
#include "swap/files.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

struct launch {
    const struct options *options;
    uint64_t page_size;
    struct pager_setup setup;
    char policy[2 * PATH_MAX], swap_dir[PATH_MAX];
    struct board *board;
    struct outfile stats, record;
    struct recorder recorder;
    struct watch *watch;
};

static int choose_policy(struct launch *launch, struct error *err)
{
    const char *text = launch->options->policy ? launch->options->policy : PAGER_DEFAULT_POLICY;
    char here[PATH_MAX] = "";
    if (strchr(text, ',') || strcasecmp(text, "all") == 0)
        return error_set(err, EINVAL,
                         "--run takes one policy; to compare several, add --record FILE and give "
                         "that to --sim");

    const bool relative = strstr(text, ".so") && text[0] != '/' && getcwd(here, sizeof here);
    snprintf(launch->policy, sizeof launch->policy, "%s%s%s", here, relative ? "/" : "", text);
    return policy_spec_parse(text, &launch->setup.policy, err);
}

static int configure(struct launch *launch, struct error *err)
{
    const struct options *options = launch->options;
    const bool no_readahead = options->readahead_given && options->readahead == 0;
    const char *swap_dir = swap_directory(options->swap_dir);
    uint32_t frames;

    const int rc = options_single_frames(options, launch->page_size, &frames, err);
    if (rc < 0)
        return rc;
    launch->setup.recording = options->record != NULL;
    launch->setup.config = (struct upager_config){
        .flags = UPAGER_KERNEL_FAULTS | (options->direct ? UPAGER_DIRECT : 0) |
                 (no_readahead ? UPAGER_NO_READAHEAD : 0),
        .frames = frames,
        .policy = launch->policy,
        .swap_dir = realpath(swap_dir, launch->swap_dir) ? launch->swap_dir : swap_dir,
        .io = options->io,
        .readahead = options->readahead,
        .mapped_percent = options->mapped_percent,
    };
    return choose_policy(launch, err);
}

/* A pager of our own meets whatever would stop the program's: privilege, swap folder, io_uring. */
static int try_pager(const struct launch *launch, struct error *err)
{
    struct upager *pager;
    const int rc = pager_open(&launch->setup, &pager, err);
    if (rc < 0)
        return rc;
    pager_close(pager);
    if (swap_directory_is_in_ram(launch->swap_dir))
        fprintf(stderr,
                "upager: warning: %s is in RAM, so evicted pages still take memory; choose a "
                "folder on a disk with --swap-dir\n",
                launch->swap_dir);
    return 0;
}

static int open_files(struct launch *launch, struct error *err)
{
    int rc = outfile_open(&launch->stats, launch->options->stats, "-", err);
    if (rc == 0)
        rc = outfile_open(&launch->record, launch->options->record, "-", err);
    if (rc == 0 && launch->record.shared)
        rc = error_set(err, EINVAL,
                       "%s: the program's output or the messages go there; name a file of its own",
                       launch->options->record);
    if (rc == 0 && outfile_same(&launch->stats, &launch->record))
        rc = error_set(err, EINVAL, "--stats and --record name the same file; give two");
    return rc;
}

static int prepare(struct launch *launch, struct error *err)
{
    char preload[PATH_MAX];
    struct settings settings;

    int rc = configure(launch, err);
    if (rc == 0)
        rc = program_check(launch->options->program[0], err);
    if (rc == 0)
        rc = preloading_find(preload, err);
    if (rc == 0)
        rc = try_pager(launch, err);
    if (rc == 0)
        rc = open_files(launch, err);
    if (rc == 0)
        rc = board_create(launch->setup.recording, &launch->board, &settings.board, err);
    settings.config = launch->setup.config;
    if (rc == 0)
        rc = settings_export(&settings, err);
    if (rc == 0)
        rc = preloading_export(preload, err);
    if (rc == 0 && launch->options->watch)
        rc = watch_open(WATCH_PROGRAM, launch->options->program[0], &launch->watch, err);
    return rc;
}

static uint64_t sum_up(const struct launch *launch, struct upager_stats *stats)
{
    const uint64_t processes = board_sum(launch->board, stats);
    stats->size = sizeof *stats;
    stats->frames = launch->setup.config.frames;
    stats->page_size = launch->page_size;
    return processes;
}

static void before_exec(void *context)
{
    board_note_launch(((struct launch *)context)->board);
}

static void look(void *context)
{
    struct launch *launch = context;
    const uint8_t *entries;

    for (size_t count; (count = board_next_entries(launch->board, &entries)) > 0;)
        recorder_add(&launch->recorder, entries, count);
    for (const char *text; (text = board_next_message(launch->board));)
        fprintf(stderr, "upager: %s\n", text);
    board_tidy(launch->board);
    if (launch->watch) {
        struct upager_stats stats;
        sum_up(launch, &stats);
        watch_update(launch->watch, &stats);
    }
}

static int report(struct launch *launch, const struct supervision *job, struct error *err)
{
    const char *label = launch->setup.policy.label;
    struct upager_stats stats;
    const uint64_t processes = sum_up(launch, &stats);

    if (processes == 0 && !job->signal)
        fprintf(stderr, "upager: warning: %s ran without the pager\n", job->program[0]);
    if (board_uncounted(launch->board) > 0)
        fprintf(stderr, "upager: warning: the counters leave out %" PRIu64 " processes\n",
                board_uncounted(launch->board));
    if (launch->options->quiet) {
        stats_print_io_notice(&stats, launch->options->io);
    } else {
        if (job->signal)
            fprintf(stderr, "upager: %s was ended by signal %d (%s)\n", job->program[0],
                    job->signal, strsignal(job->signal));
        stats_print_summary(label, &stats, processes, launch->options->io);
    }
    if (launch->stats.stream)
        stats_write_json(launch->stats.stream, label, &stats, processes);

    int rc = outfile_commit(&launch->stats, err);
    if (rc == 0)
        rc = recorder_end(&launch->recorder, err);
    return rc < 0 ? rc : outfile_commit(&launch->record, err);
}

static int run(struct launch *launch, struct error *err)
{
    struct supervision job = {
        .program = launch->options->program,
        .context = launch,
        .before_exec = before_exec,
        .look = look,
        .period_ms = launch->watch ? 100 : 1000,
    };
    recorder_begin(&launch->recorder, launch->record.stream, &launch->setup, launch->policy,
                   launch->page_size);
    const int status = supervise(&job, err);
    board_close(launch->board);
    look(launch);
    watch_close(launch->watch);

    if (status >= 0 && !job.started)
        fprintf(stderr, "upager: %s\n", err->text);
    const int rc = job.started ? report(launch, &job, err) : 0;
    return rc < 0 ? rc : status;
}

int mode_run(const struct options *options, struct error *err)
{
    struct launch launch = {.options = options, .page_size = (uint64_t)sysconf(_SC_PAGESIZE)};
    int status = prepare(&launch, err);
    if (status == 0)
        status = run(&launch, err);
    outfile_discard(&launch.stats);
    outfile_discard(&launch.record);
    return status;
}
