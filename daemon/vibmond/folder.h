#pragma once

#include "base/macros.h"

/* Makes a folder and those above it, where they are missing. */
MUST_CHECK int folder_make(const char *path);

/*
 * Takes a lock file that only this user can open, and returns its descriptor. -EBUSY: another
 * process has it.
 */
MUST_CHECK int folder_lock(const char *path, const char *name);
