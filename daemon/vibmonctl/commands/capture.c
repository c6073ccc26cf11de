#include <stdio.h>
#include <string.h>

#include "connection.h"

#define MAX_CHANNELS 16

static int run(struct call *call)
{
	char command[(MAX_CHANNELS + 1) * VIBMON_NAME_SIZE] = "capture";
	struct vibmon_group *group;
	int status = connect_daemon(call);

	for (size_t i = 0; status == EXIT_SUCCESS && i < call->argument_count; i++) {
		size_t length = strlen(command);

		status = find_channel(call->client, call->arguments[i], &group);
		snprintf(command + length, sizeof(command) - length, " %s", call->arguments[i]);
	}
	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_command(call->client, command), "Capturing.");
}

const struct command capture_command = {
	.name = "capture",
	.synopsis = "CHANNEL...",
	.summary = "save the samples from before and after now",
	.details =
		"Saves the samples of up to 16 channels of one source as a WAV file, and prints\n"
		"its path. The file appears once the time after now has passed.",
	.min_arguments = 1,
	.max_arguments = MAX_CHANNELS,
	.run = run,
};
