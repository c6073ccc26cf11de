#include "log.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

void log_line(int priority, const char *format, ...)
{
	char line[2048];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);

	/* Text from a file or a peer must not forge a line or steer a terminal. */
	for (size_t i = 0; line[i]; i++) {
		if (iscntrl((unsigned char)line[i]))
			line[i] = '?';
	}
	if (getenv("JOURNAL_STREAM") && !isatty(STDERR_FILENO))
		fprintf(stderr, "<%d>%s\n", priority, line);
	else
		fprintf(stderr, "%s\n", line);
}

void out_of_memory(void)
{
	log_line(LOG_CRIT, "out of memory");
	_exit(EXIT_FAILURE);
}

void *allocated(void *pointer)
{
	if (!pointer)
		out_of_memory();
	return pointer;
}
