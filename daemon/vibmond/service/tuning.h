/* Real-time priority, CPU affinity and locked memory, for all threads. */
#pragma once

#include "config/config.h"
#include "warnings.h"

/*
 * What the configuration does not ask for stays, or goes back to, what the daemon was started
 * with. What the system refuses is a warning.
 */
void tuning_apply(const struct config *config, struct warnings *warnings);
