/* The command line, with the defaults for what it leaves out. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#define EXIT_USAGE 2

/* The paths of the folders are absolute. */
struct options {
	const char *config_path;
	const char *instance;
	char state_folder[PATH_MAX];
	char runtime_folder[PATH_MAX];
	bool only_check;
	bool only_safe_outputs;
};

/* Exits after --help, --version, or wrong usage. */
void options_parse(struct options *options, int argc, char **argv);
