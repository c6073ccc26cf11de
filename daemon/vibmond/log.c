#include "log.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/clock.h"

#define LINE_SIZE 2048
#define MAX_FIELDS 16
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

void log_fields(int priority, const char *message, const char *const *fields, size_t count)
{
	char message_field[LINE_SIZE];
	char priority_field[32];
	struct iovec parts[MAX_FIELDS + 2] = {
		{ message_field,
		  (size_t)snprintf(message_field, LINE_SIZE, "MESSAGE=%.1024s", message) },
		{ priority_field, (size_t)sprintf(priority_field, "PRIORITY=%d", priority) },
	};

	assert(count <= MAX_FIELDS);
	for (size_t i = 0; i < count; i++)
		parts[i + 2] = (struct iovec){ (char *)fields[i], strlen(fields[i]) };
	if (!to_journal || sd_journal_sendv(parts, (int)count + 2) < 0)
		log_line(priority, "%s", message);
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
	int64_t cost_ns = budget->line_cost_ns ? budget->line_cost_ns : LINE_COST_NS;

	if (budget->paid_until_ns < now_ns)
		budget->paid_until_ns = now_ns;
	if (budget->paid_until_ns - now_ns > (BURST_LINES - 1) * cost_ns)
		return false;
	budget->paid_until_ns += cost_ns;
	return true;
}
