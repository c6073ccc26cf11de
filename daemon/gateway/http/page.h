/* The files of page/, which the build puts into the program. */
#pragma once

#include <stddef.h>

struct page_file {
	const char *name;
	const char *bytes;
	size_t size;
};

/* Ends with an empty row. */
extern const struct page_file page_files[];
