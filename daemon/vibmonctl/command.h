/* A command is one file in commands/ and one row in main.c. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <vibmon.h>

#include "base/macros.h"

#define MAX_OPTIONS 24
#define ANY_NUMBER SIZE_MAX

enum option_type {
	OPTION_FLAG,
	OPTION_TEXT,
	OPTION_NUMBER,
	OPTION_INTEGER,
	OPTION_WORD,
};

/* A table of them ends with an empty row. */
struct option {
	const char *name;
	const char *placeholder; /* for the value, in the help */
	const char *help;
	enum option_type type;
	double min;
	double max;
	const double *allowed;    /* instead of a range; ends with NAN */
	const char *const *words; /* ends with NULL */
};

struct option_value {
	bool given;
	const char *text;
	double number; /* of a word, its place in the list */
};

/* One run of the program. Options are in the order of their tables. */
struct call {
	const struct command *command;
	char **arguments;
	size_t argument_count;
	struct option_value options[MAX_OPTIONS];
	struct option_value globals[MAX_OPTIONS];
	bool json;
	const char *instance;
	struct vibmon *client; /* from connect_daemon() on */
};

struct command {
	const char *name;
	const char *synopsis; /* of the arguments */
	const char *summary;
	const char *details;
	size_t min_arguments;
	size_t max_arguments;
	const struct option *options; /* or NULL */
	/* Returns the exit status, as does every function here that prints its own error. */
	int (*run)(struct call *call);
};

enum global_option {
	GLOBAL_INSTANCE,
	GLOBAL_JSON,
	GLOBAL_HELP,
	GLOBAL_VERSION,
};

extern const struct option global_options[];
extern const struct command *const commands[]; /* ends with NULL */

/* Fills the call. Its command stays NULL if none is named. */
MUST_CHECK int parse_command_line(int argc, char **argv, struct call *call);

/* Checks a value, also that of an argument, against its description. */
MUST_CHECK int parse_value(const struct option *option, const char *text, double *ret);

static inline double option_or(const struct call *call, size_t option, double fallback)
{
	return call->options[option].given ? call->options[option].number : fallback;
}

void print_help(void);
void print_command_help(const struct command *command);
