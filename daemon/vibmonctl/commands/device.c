#include <stdio.h>
#include <string.h>

#include "connection.h"
#include "hint.h"
#include "output/message.h"

static int find_source(struct vibmon *client, const char *name)
{
	struct hint hint = { .typed = name };
	struct vibmon_source_status source;

	for (size_t i = 0; vibmon_source_read(client, i, &source, sizeof(source)) == 0; i++) {
		if (strcmp(source.name, name) == 0)
			return EXIT_SUCCESS;
		hint_offer(&hint, source.name);
	}
	return fail("there is no source \"%s\"%s", name,
		    hint_text(&hint, "; `vibmonctl status` lists them"));
}

static char *command_text(const struct call *call)
{
	char *text = NULL;
	size_t size;
	FILE *stream = allocated(open_memstream(&text, &size));

	fputs("device", stream);
	for (size_t i = 0; i < call->argument_count; i++)
		fprintf(stream, " %s", call->arguments[i]);
	return allocated(fclose(stream) == 0 ? text : NULL);
}

static int run(struct call *call)
{
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS)
		status = find_source(call->client, call->arguments[0]);
	if (status != EXIT_SUCCESS)
		return status;

	CLEANUP(free_pointer) char *text = command_text(call);

	return print_reply(call, vibmon_command(call->client, text), "Done.");
}

const struct command device_command = {
	.name = "device",
	.synopsis = "SOURCE WORD...",
	.summary = "send a command to a source's device",
	.details =
		"Hands the words to the source's driver, and prints its reply. Which words there\n"
		"are depends on the source's type. Put -- before words that begin with a dash.",
	.min_arguments = 2,
	.max_arguments = ANY_NUMBER,
	.run = run,
};
