/* What the launcher tells the preloaded library, through variables that outlast exec. */
#ifndef LAUNCH_SETTINGS_H
#define LAUNCH_SETTINGS_H

#include "base/error.h"
#include "launch/board.h"

struct settings {
    struct upager_config config; /* with absolute paths, since programs change their folder */
    struct board_name board;
};

int settings_export(const struct settings *settings, struct error *err);

/* False if this process was not started by the launcher. Allocates nothing. */
bool settings_import(struct settings *settings);

#endif
