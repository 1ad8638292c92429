/* `PROGRAM SCENE` does something that programs do, and prints "ok" if it went as it should. */
#ifndef PROGRAMS_SCENES_H
#define PROGRAMS_SCENES_H

#include "expect.h"

enum {
    BIG = 2 << 20 /* four times the limit that the tests give */
};

static inline uint8_t *filled(void *block, size_t size, uint64_t stamp)
{
    EXPECT(block && block != MAP_FAILED);
    fill(block, size, stamp);
    return block;
}

static inline uint8_t *big_mapping(uint64_t stamp)
{
    return filled(anonymous(NULL, BIG, 0), BIG, stamp);
}

static inline void evict_everything(void)
{
    munmap(big_mapping(99), BIG);
}

struct scene {
    const char *name;
    void (*run)(void);
};

#define SCENE(function)                                                                            \
    {                                                                                              \
#function, function                                                                        \
    }
#define SCENES(...)                                                                                \
    int main(int argc, char **argv)                                                                \
    {                                                                                              \
        static const struct scene all[] = {__VA_ARGS__, {NULL, NULL}};                             \
        return argc == 2 ? play(all, argv[1]) : 2;                                                 \
    }

static inline int play(const struct scene *scene, const char *name)
{
    while (scene->name && strcmp(scene->name, name) != 0)
        scene++;
    EXPECT(scene->name);
    scene->run();
    return puts("ok") < 0;
}

#endif
