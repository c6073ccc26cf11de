/* The daemon as a process: its locks, its event loop, signals, and what it tells systemd. */
#pragma once

#include "config/config.h"
#include "service/options.h"

/* Runs until it is told to stop. Failures are logged. */
int service_run(const struct options *options, struct config *config);
