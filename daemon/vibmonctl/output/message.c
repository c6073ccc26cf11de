#include "output/message.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "output/terminal.h"

static const char *command_name;
static int output_error;

void notice(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);

	CLEANUP(free_pointer) char *safe = format_printable(format, arguments);

	va_end(arguments);

	output_flush();
	fprintf(stderr, "vibmonctl: %s\n", safe);
}

void message_set_command(const char *name)
{
	command_name = name;
}

void print_usage_hint(void)
{
	if (command_name)
		fprintf(stderr, "See `vibmonctl %s --help`.\n", command_name);
	else
		fputs("See `vibmonctl --help`.\n", stderr);
}

void out_of_memory(void)
{
	fputs("vibmonctl: out of memory\n", stderr);
	exit(EXIT_FAILURE);
}

void *allocated(void *memory)
{
	if (!memory)
		out_of_memory();
	return memory;
}

bool output_flush(void)
{
	if (!output_error && (fflush(stdout) != 0 || ferror(stdout)))
		output_error = errno ? errno : EIO;
	return !output_error;
}

int output_finish(int status)
{
	if (output_flush() || output_error == EPIPE)
		return status;
	return fail("cannot write the output: %s", strerror(output_error));
}
