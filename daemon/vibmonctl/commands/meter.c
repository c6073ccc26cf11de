/* The three commands that steer a meter. */
#include "connection.h"

static int connect_to_meter(struct call *call)
{
	struct vibmon_group *group;
	int status = connect_daemon(call);

	if (status != EXIT_SUCCESS)
		return status;
	return find_group(call->client, "meter", call->arguments[0], &group);
}

static int trigger(struct call *call)
{
	int status = connect_to_meter(call);

	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_meter_trigger(call->client, call->arguments[0]),
			   "Triggered.");
}

static int set_enabled(struct call *call, bool enabled)
{
	int status = connect_to_meter(call);

	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_meter_enable(call->client, call->arguments[0], enabled),
			   "Done.");
}

static int enable(struct call *call)
{
	return set_enabled(call, true);
}

static int disable(struct call *call)
{
	return set_enabled(call, false);
}

const struct command trigger_command = {
	.name = "trigger",
	.synopsis = "METER",
	.summary = "start one measurement of a meter",
	.details = "Starts a measurement of a meter whose mode is \"trigger\". Its result is the\n"
		   "meter's next frame. A trigger during a measurement is ignored.",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = trigger,
};

const struct command enable_command = {
	.name = "enable",
	.synopsis = "METER",
	.summary = "let a meter measure",
	.details = "Lets a meter measure, starting with the next samples.",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = enable,
};

const struct command disable_command = {
	.name = "disable",
	.synopsis = "METER",
	.summary = "stop a meter",
	.details = "Stops a meter. Its value is unavailable, and an alarm on it is a fault.",
	.min_arguments = 1,
	.max_arguments = 1,
	.run = disable,
};
