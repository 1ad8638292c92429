/* What the fuzz targets share. */
#ifndef FUZZ_TARGET_H
#define FUZZ_TARGET_H

#include <stddef.h>
#include <stdint.h>

#define require(condition) ((condition) ? (void)0 : broken(#condition))

/* Each target defines these for libFuzzer. */
int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

_Noreturn void broken(const char *condition);

/* Puts an input into a file in memory, and returns its path, which never changes. */
char *as_file(const uint8_t *bytes, size_t size);

#endif
