#include "connection.h"
#include "output/message.h"

enum {
	ALL
};

static int run(struct call *call)
{
	const char *name = call->argument_count > 0 ? call->arguments[0] : NULL;

	if (call->options[ALL].given == (name != NULL))
		return usage_error("name one alarm, or give --all");

	int status = connect_daemon(call);

	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_alarm_acknowledge(call->client, name), "Acknowledged.");
}

static const struct option options[] = {
	[ALL] = { "--all", NULL, "acknowledge every alarm" },
	{},
};

const struct command ack_command = {
	.name = "ack",
	.synopsis = "ALARM",
	.summary = "acknowledge an alarm",
	.details =
		"Ends an alarm's latch. If its value is still beyond the limit, the alarm stays\n"
		"until that is back inside.",
	.max_arguments = 1,
	.options = options,
	.run = run,
};
