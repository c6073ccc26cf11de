/* The gateway's configuration file. It has the syntax and the messages of vibmond's. */
#pragma once

#include "config/arena.h"
#include "sink.h"

struct settings {
	const char *listen;
	const char **host_names;
	size_t host_name_count;

	const void *sinks[MAX_SINKS]; /* in the order of sink_types; NULL for one that is off */
	struct arena arena;
};

/* Logs all errors. With `path` NULL it gives the defaults. Clear the settings in either case. */
MUST_CHECK int settings_load(struct settings *settings, const char *path);
void settings_clear(struct settings *settings);
