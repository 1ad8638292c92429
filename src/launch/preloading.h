/* Finds upager-preload.so, and has the loader put it into the programs that we start. */
#ifndef LAUNCH_PRELOADING_H
#define LAUNCH_PRELOADING_H

#include "base/error.h"

#include <limits.h>

int preloading_find(char path[PATH_MAX], struct error *err);
int preloading_export(const char *path, struct error *err);

#endif
