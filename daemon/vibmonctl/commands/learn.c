#include "alarms.h"
#include "connection.h"
#include "output/message.h"

#define MAX_LEARN_S (30 * 86400.0)

enum {
	SECONDS
};

static int check_channel(struct vibmon *client, const char *name)
{
	struct vibmon_group *group;

	if (vibmon_group_find(client, name, &group) < 0 && has_alarm(client, name))
		return usage_error("%s is an alarm; to learn its baseline, add --seconds", name);
	return find_channel(client, name, &group);
}

static int run(struct call *call)
{
	const char *name = call->argument_count > 0 ? call->arguments[0] : NULL;
	const struct option_value *seconds = &call->options[SECONDS];
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS && seconds->given)
		return print_reply(call, vibmon_baseline_learn(call->client, name, seconds->number),
				   "The baselines are being learned.");
	if (status == EXIT_SUCCESS && name)
		status = check_channel(call->client, name);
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
