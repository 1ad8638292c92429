#include "launch/settings.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define NUMBERS "UPAGER_RUN"
#define POLICY "UPAGER_RUN_POLICY"
#define SWAP_DIR "UPAGER_RUN_SWAP_DIR"

int settings_export(const struct settings *settings, struct error *err)
{
    const struct upager_config *config = &settings->config;
    char numbers[128];
    snprintf(numbers, sizeof numbers,
             "%" PRIu64 ",%" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%" PRIu32 ",%d,%" PRIu64,
             config->frames, config->flags, config->io, config->readahead, config->mapped_percent,
             settings->board.id, settings->board.nonce);

    if (setenv(NUMBERS, numbers, 1) != 0 || setenv(POLICY, config->policy, 1) != 0 ||
        setenv(SWAP_DIR, config->swap_dir, 1) != 0)
        return error_system(err, errno, "cannot prepare the program's environment");
    return 0;
}

static uint64_t next_number(char **text)
{
    const uint64_t number = strtoull(*text, text, 10);
    *text += **text == ',';
    return number;
}

bool settings_import(struct settings *settings)
{
    struct upager_config *config = &settings->config;
    char *text = getenv(NUMBERS);
    *config = (struct upager_config){.policy = getenv(POLICY), .swap_dir = getenv(SWAP_DIR)};
    if (!text || !config->policy)
        return false;

    config->frames = next_number(&text);
    config->flags = (uint32_t)next_number(&text);
    config->io = (uint32_t)next_number(&text);
    config->readahead = (uint32_t)next_number(&text);
    config->mapped_percent = (uint32_t)next_number(&text);
    settings->board.id = (int)next_number(&text);
    settings->board.nonce = next_number(&text);
    return true;
}
