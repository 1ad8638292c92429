/* What the fuzz targets share. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define require(condition) ((condition) ? (void)0 : broken(#condition))

/* A target defines these for libFuzzer; the first is optional. */
int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

_Noreturn static inline void broken(const char *condition)
{
    fprintf(stderr, "this does not hold: %s\n", condition);
    abort();
}

#endif
