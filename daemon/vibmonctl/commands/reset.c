#include "connection.h"
#include "output/message.h"

enum {
	ALL
};

static int run(struct call *call)
{
	if (call->options[ALL].given == (call->argument_count > 0))
		return usage_error("either name a group or a point, or give --all");

	const char *target;
	int status = connect_to_target(call, &target);

	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_statistics_reset(call->client, target),
			   "The statistics start anew.");
}

static const struct option options[] = {
	[ALL] = { "--all", NULL, "reset every point" },
	{},
};

const struct command reset_command = {
	.name = "reset",
	.synopsis = "GROUP | GROUP.POINT | --all",
	.summary = "erase min, max and histograms",
	.details =
		"Erases the min, max and histogram of a point, a group or everything. This cannot\n"
		"be undone.",
	.max_arguments = 1,
	.options = options,
	.run = run,
};
