/* Commands on standard input, each answered by a line on standard output. */
#pragma once

#include "link/link.h"

struct console {
	struct link *link;
	char line[4096];
	size_t length;
	bool too_long;
	bool ended; /* standard input has */
	bool quit;
	uint64_t unpaced_cycles; /* those that "run" has put in */
};

/* Reads once, and obeys each line that this completes. */
void console_read(struct console *console);
