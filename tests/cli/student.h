/*
 * The labs as a student would solve them: arrays and linear searches, and nothing from src/.
 * Each mistake is made where a student makes it.
 */
#ifndef CLI_STUDENT_H
#define CLI_STUDENT_H

#include <stdint.h>

enum lab {
    SUSTECH,
    NYCU,
    NCKU,
    USF,
};

enum algorithm {
    FIFO,
    LRU,
    CLOCK,
};

enum mistake {
    LOADS_BIT_CLEAR = 1 << 0,
    HIT_IGNORED = 1 << 1,
    TRUNCATES = 1 << 2,
    FREES_BLOCK_FIRST = 1 << 3,
    NEVER_FREES_BLOCK = 1 << 4,
    EXTRA_FRAME = 1 << 5,
    DROPS_LAST = 1 << 6,
    REPEATS_LAST = 1 << 7,
    ZERO_IS_EMPTY = 1 << 8,
    CUTS_TO_32_BITS = 1 << 9,
    LOADS_CLEAN = 1 << 10,
    WRITES_EVERY_VICTIM = 1 << 11,
    FLUSHES_AT_END = 1 << 12,
    PRINTS_MISS_RATIO = 1 << 13,
    OLDEST_FIRST = 1 << 14,
    TWO_DECIMALS = 1 << 15,
};

struct homework {
    enum lab lab;
    enum algorithm algorithm;
    int frames; /* at most 40 */
    uint64_t seed;
    unsigned mistakes;
};

/*
 * Writes a seeded input to the scratch file "input", and its solution to "answer". Returns the
 * options that tell upager what the input does not.
 */
const char *do_homework(struct homework homework);

#endif
