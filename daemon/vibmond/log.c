#include "log.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/clock.h"

#define LINE_SIZE 2048
#define BURST_LINES 10
#define LINE_COST_NS (300 * NS_PER_S)

static bool to_journal;

void log_open(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat file;
	char identity[64];

	if (!stream || fstat(STDERR_FILENO, &file) < 0)
		return;
	snprintf(identity, sizeof(identity), "%ju:%ju", (uintmax_t)file.st_dev,
		 (uintmax_t)file.st_ino);
	to_journal = strcmp(stream, identity) == 0;
}

__attribute__((format(printf, 2, 0))) static void write_line(int priority, const char *format,
							     va_list arguments)
{
	char line[LINE_SIZE];

	vsnprintf(line, sizeof(line), format, arguments);

	/* A name from a file or a device must not forge a line or steer a terminal. */
	for (char *character = line; *character; character++) {
		if ((unsigned char)*character < ' ')
			*character = '?';
	}
	if (!to_journal || sd_journal_print(priority, "%s", line) < 0)
		fprintf(stderr, "%s\n", line);
}

void log_line(int priority, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_line(priority, format, arguments);
	va_end(arguments);
}

int log_error(int error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_line(LOG_ERR, format, arguments);
	va_end(arguments);
	return error;
}

bool log_budget_take(struct log_budget *budget, int64_t now_ns)
{
	if (budget->paid_until_ns < now_ns)
		budget->paid_until_ns = now_ns;
	if (budget->paid_until_ns - now_ns > (BURST_LINES - 1) * LINE_COST_NS)
		return false;
	budget->paid_until_ns += LINE_COST_NS;
	return true;
}
