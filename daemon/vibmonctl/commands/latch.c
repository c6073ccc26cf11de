#include "connection.h"

static int run(struct call *call)
{
	const char *target;
	int status = connect_to_target(call, &target);

	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_statistics_latch(call->client, target),
			   "Latched; `vibmonctl minmax` shows the interval.");
}

const struct command latch_command = {
	.name = "latch",
	.synopsis = "[GROUP | GROUP.POINT]",
	.summary = "publish the interval's min and max, and start the next",
	.details = "Ends the interval of a group, a point or everything, and starts the next. The\n"
		   "extremes of the interval that ended are then shown by `vibmonctl minmax`.",
	.max_arguments = 1,
	.run = run,
};
