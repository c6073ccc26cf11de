#include <math.h>

#include "connection.h"
#include "output/message.h"

enum {
	RAW_RMS,
	RAW_PEAK,
	HIGH_RMS,
	HIGH_PEAK,
	REFERENCE_COUNT
};

static int run(struct call *call)
{
	const char *channel = call->arguments[0];
	struct vibmon_group *group;
	double values_g[REFERENCE_COUNT];
	bool has_value = false;

	for (size_t i = 0; i < REFERENCE_COUNT; i++) {
		values_g[i] = option_or(call, i, NAN);
		has_value |= call->options[i].given;
	}
	if (!has_value)
		return usage_error("give at least one reference, such as --rms-raw 0.07");

	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS)
		status = find_channel(call->client, channel, &group);
	if (status != EXIT_SUCCESS)
		return status;

	int result =
		vibmon_references_set(call->client, channel, values_g[RAW_RMS], values_g[RAW_PEAK],
				      values_g[HIGH_RMS], values_g[HIGH_PEAK]);

	return print_reply(call, result, "The references are set.");
}

#define REFERENCE(name, help)                                                                      \
	{                                                                                          \
		name, "G", help, OPTION_NUMBER, .min = 1e-6, .max = 1e6                            \
	}

static const struct option options[] = {
	[RAW_RMS] = REFERENCE("--rms-raw", "the raw signal's RMS"),
	[RAW_PEAK] = REFERENCE("--peak-raw", "the raw signal's peak"),
	[HIGH_RMS] = REFERENCE("--rms-high-frequency", "the high-frequency signal's RMS"),
	[HIGH_PEAK] = REFERENCE("--peak-high-frequency", "the high-frequency signal's peak"),
	{},
};

const struct command reference_command = {
	.name = "reference",
	.synopsis = "CHANNEL",
	.summary = "set the K(t) references",
	.details =
		"Sets what a channel read, in g, when its machine was healthy. A K(t) needs the\n"
		"RMS and the peak of its signal. A reference that is not given stays as it is.",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
};
