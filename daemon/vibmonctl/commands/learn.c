#include "connection.h"

static int run(struct call *call)
{
	const char *channel = call->argument_count > 0 ? call->arguments[0] : NULL;
	struct vibmon_group *group;
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS && channel)
		status = find_channel(call->client, channel, &group);
	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_references_learn(call->client, channel),
			   "The references are learned.");
}

const struct command learn_command = {
	.name = "learn",
	.synopsis = "[CHANNEL]",
	.summary = "take the K(t) references from the present values",
	.details = "Takes the K(t) references of a channel, or of all, from its recent frames. Do\n"
		   "this while the machine is healthy and runs as it usually does.",
	.max_arguments = 1,
	.run = run,
};
