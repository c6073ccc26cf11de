#include <errno.h>

#include "alarms.h"
#include "connection.h"
#include "hint.h"
#include "output/message.h"

enum {
	ALL
};

static int fail_unknown(struct vibmon *client, const char *name)
{
	struct hint hint = { .typed = name };
	struct vibmon_alarm alarm;

	for (size_t i = 0; read_alarm(client, i, &alarm); i++)
		hint_offer(&hint, alarm.name);
	return fail("there is no alarm \"%s\"%s", name,
		    hint_text(&hint, "; `vibmonctl alarms` lists them"));
}

static int run(struct call *call)
{
	const char *name = call->argument_count > 0 ? call->arguments[0] : NULL;

	if (call->options[ALL].given == (name != NULL))
		return usage_error("name one alarm, or give --all");

	int status = connect_daemon(call);

	if (status != EXIT_SUCCESS)
		return status;

	int result = vibmon_alarm_acknowledge(call->client, name);

	if (result == -ENXIO && name)
		return fail_unknown(call->client, name);
	return print_reply(call, result, "Acknowledged.");
}

static const struct option options[] = {
	[ALL] = { "--all", NULL, "acknowledge every alarm" },
	{},
};

const struct command ack_command = {
	.name = "ack",
	.synopsis = "ALARM | --all",
	.summary = "acknowledge an alarm",
	.details =
		"Ends an alarm's latch. If its value is still beyond the limit, the alarm stays\n"
		"until that is back inside.",
	.max_arguments = 1,
	.options = options,
	.run = run,
};
