/* Looks at a program before it starts, to say whether the loader will let us page it. */
#ifndef LAUNCH_PROGRAM_H
#define LAUNCH_PROGRAM_H

#include "base/error.h"

/* `name` is looked up as execvp() would. One that is not found passes, for exec to report. */
int program_check(const char *name, struct error *err);

#endif
