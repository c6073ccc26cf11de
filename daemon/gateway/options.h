/* The command line. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#define EXIT_USAGE 2

struct options {
	const char *instance;
	const char *listen;      /* NULL: as the file says */
	const char *config_path; /* NULL: there is no file */
	char state_folder[PATH_MAX];
	bool only_check;
};

/* Ends the program on wrong usage, and after --help and --version. */
void options_parse(struct options *options, int argc, char **argv);
