/* Loads the configuration for the drivers that are built in, and logs what is wrong with it. */
#pragma once

#include "config/config.h"

MUST_CHECK int load_config(const char *path, struct config **ret,
			   char first_error[VIBMON_TEXT_SIZE]);
