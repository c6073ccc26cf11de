#include "source/iio/chatter.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define ERROR_PREFIX "ERROR: "

static _Thread_local bool is_caught;
static _Thread_local char last_error[128];

static void keep(const char *text, size_t size)
{
	size_t skip = strlen(ERROR_PREFIX);

	if (size <= skip || memcmp(text, ERROR_PREFIX, skip) != 0)
		return;
	snprintf(last_error, sizeof(last_error), "%.*s", (int)(size - skip), text + skip);
	last_error[strcspn(last_error, "\n")] = '\0';
}

static ssize_t write_or_keep(void *cookie, const char *text, size_t size)
{
	ssize_t written;

	(void)cookie;
	if (is_caught) {
		keep(text, size);
		return (ssize_t)size;
	}
	written = TEMP_FAILURE_RETRY(write(STDERR_FILENO, text, size));
	return written < 0 ? 0 : written;
}

/* Before main(), while no other thread can be using stderr. glibc allows the assignment. */
__attribute__((constructor)) static void replace_stderr(void)
{
	FILE *stream = fopencookie(NULL, "w", (cookie_io_functions_t){ .write = write_or_keep });

	if (stream && setvbuf(stream, NULL, _IONBF, 0) == 0)
		stderr = stream;
}

void chatter_catch(void)
{
	is_caught = true;
	last_error[0] = '\0';
}

const char *chatter_last_error(void)
{
	return last_error;
}
