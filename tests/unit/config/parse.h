/* Parses text as /etc/v.conf, with one type of source, "probe", that has every kind of key. */
#pragma once

#include "config/config.h"

#define ONE_SOURCE "sources = ({ name = \"s\"; type = \"probe\"; });\n"

struct probe_settings {
	const char *path;
	const char *serial;
	int count;
	int mode;
	bool loop;
	const char **tags;
	size_t tag_count;
};

/* What the last parse said, a message a line. Errors and warnings are counted apart. */
struct said {
	char text[8192];
	int errors;
	int warnings;
};

extern struct said said;

/* NULL if it is refused. */
struct config *parse_bytes(const void *bytes, size_t size);
struct config *parse(const char *text);
int load(const char *path);

/* Fails the test unless there is neither an error nor a warning. */
struct config *parse_clean(const char *text);

void assert_said(const char *text);
