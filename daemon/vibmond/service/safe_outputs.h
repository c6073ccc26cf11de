/* vibmond --safe-outputs: for after a daemon that had no chance to switch its outputs off. */
#pragma once

#include "config/config.h"

/* Opens each device that an output drives, and closes it with the output off. Failures are logged.
 */
int safe_outputs_run(const char *instance, struct config *config);
