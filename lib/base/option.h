#pragma once

#include <getopt.h>
#include <string.h>

/* As getopt_long(), but it refuses abbreviations, which a later release's option could break. */
static inline int next_option(int argc, char **argv, const struct option *known)
{
	const char *word = argv[optind];
	int index = -1;
	int option = getopt_long(argc, argv, "+:h", known, &index);

	return index < 0 || strcspn(word + 2, "=") == strlen(known[index].name) ? option : '?';
}
