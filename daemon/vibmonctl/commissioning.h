/* What the commands that set up a sensor share. The functions return the exit status. */
#pragma once

#include "command.h"

#define DEFAULT_TIMEOUT_S 0.5
#define TIMEOUT_OPTION                                                                             \
	{                                                                                          \
		"--timeout", "S", "how long to wait for a reply (0.5)", OPTION_NUMBER,             \
			.min = 0.05, .max = 10                                                     \
	}

/*
 * Gives the place of the first argument among `words`. The action "set" must be followed by pairs
 * of a setting and its value, and any other by nothing.
 */
MUST_CHECK int parse_action(const struct call *call, const char *const *words, size_t *ret);

/* For an action that has nothing else to show. */
int report_done(const struct call *call, const char *sentence);
