/* The libFuzzer target of --check. A grader feeds it whatever a student's program printed. */
#include "fuzz/target.h"

#include "cli/modes.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define WORD(text) ((char[]){text})
#define WORDS_MAX 10

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    (void)argc, (void)argv;
    require(freopen("/dev/null", "w", stdout));
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *labs[][WORDS_MAX] = {
        {WORD("traces/sustech-clock.in")},
        {WORD("traces/ncku-esca.in")},
        {WORD("build-fuzz/seeds/nycu/writes"), WORD("--frames=2"), WORD("--output=lab")},
        {WORD("traces/usf.txt"), WORD("--frames=3"), WORD("--output=usf")},
    };
    char *path = as_file(bytes, size);

    for (size_t lab = 0; lab < sizeof labs / sizeof *labs; lab++) {
        char *argv[WORDS_MAX] = {WORD("upager"), WORD("--sim"), WORD("--check"), path};
        int argc = 4;
        for (char **word = labs[lab]; *word; word++)
            argv[argc++] = *word;

        struct options options = {0};
        struct error err;
        require(options_parse(argc, argv, &options, &err) == 0);
        const int status = mode_replay(&options, &err);
        /* Only an answer that cannot be unpacked or decoded gets no verdict. */
        require(status == 0 || status == 1 || (status == -EINVAL && strstr(err.text, path)));
    }
    return 0;
}
