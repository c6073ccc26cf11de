#include "connection.h"

#define MAX_LEARN_S (30 * 86400.0)

enum {
	SECONDS
};

static int run(struct call *call)
{
	const char *name = call->argument_count > 0 ? call->arguments[0] : NULL;
	const struct option_value *seconds = &call->options[SECONDS];
	struct vibmon_group *group;
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS && seconds->given)
		return print_reply(call, vibmon_baseline_learn(call->client, name, seconds->number),
				   "The baselines are being learned.");
	if (status == EXIT_SUCCESS && name)
		status = find_channel(call->client, name, &group);
	if (status != EXIT_SUCCESS)
		return status;
	return print_reply(call, vibmon_references_learn(call->client, name),
			   "The references are learned.");
}

static const struct option options[] = {
	[SECONDS] = { "--seconds", "SECONDS", "learn alarms' baselines over this time instead",
		      OPTION_NUMBER, .min = 0.01, .max = MAX_LEARN_S },
	{},
};

const struct command learn_command = {
	.name = "learn",
	.synopsis = "[NAME]",
	.summary = "take K(t) references or baselines from a healthy machine",
	.details =
		"Takes the K(t) references of a channel, or of all, from its recent frames.\n"
		"With --seconds it starts to learn the baseline of an alarm, of the alarms on a\n"
		"group, or of all. Do both while the machine is healthy and runs as usual.",
	.max_arguments = 1,
	.options = options,
	.run = run,
};
