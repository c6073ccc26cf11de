#include <string.h>

#include "connection.h"
#include "hint.h"
#include "output/json.h"
#include "output/message.h"
#include "speeds.h"

#define MAX_RPM 1e6

enum {
	VALID
};

static int list_speeds(struct call *call)
{
	struct vibmon_daemon_status daemon;
	struct vibmon_speed_status speed;
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS)
		status = read_live_daemon(call, &daemon);
	if (status != EXIT_SUCCESS)
		return status;

	if (read_speed(call->client, 0, &speed) < 0)
		notice("there are no speeds; add them under `speeds` in the configuration");
	else if (!call->json)
		print_speeds(call->client);
	for (size_t i = 0; call->json && read_speed(call->client, i, &speed) == 0; i++)
		json_print(speed_json(&speed));
	return EXIT_SUCCESS;
}

static int find_speed(struct vibmon *client, const char *name)
{
	struct hint hint = { .typed = name };
	struct vibmon_speed_status speed;

	for (size_t i = 0; read_speed(client, i, &speed) == 0; i++) {
		if (strcmp(speed.name, name) == 0)
			return EXIT_SUCCESS;
		hint_offer(&hint, speed.name);
	}
	return fail("there is no speed \"%s\"%s", name,
		    hint_text(&hint, "; `vibmonctl speed` lists them"));
}

static int set_speed(struct call *call)
{
	static const struct option rpm_argument = { "RPM", .type = OPTION_NUMBER, .max = MAX_RPM };
	const char *name = call->arguments[0];
	double rpm;
	int status = parse_value(&rpm_argument, call->arguments[1], &rpm);

	if (status == EXIT_SUCCESS)
		status = connect_daemon(call);
	if (status == EXIT_SUCCESS)
		status = find_speed(call->client, name);
	if (status != EXIT_SUCCESS)
		return status;

	int result = vibmon_speed_set(call->client, name, rpm, option_or(call, VALID, 0));

	return print_reply(call, result, "The speed is set.");
}

static int run(struct call *call)
{
	if (call->argument_count == 2)
		return set_speed(call);
	if (call->argument_count == 0 && !call->options[VALID].given)
		return list_speeds(call);
	return usage_error("to set a speed give both: vibmonctl speed NAME RPM");
}

static const struct option options[] = {
	[VALID] = { "--valid", "SECONDS", "let the speed expire unless it is set again",
		    OPTION_NUMBER, .min = 1e-3, .max = 86400 },
	{},
};

const struct command speed_command = {
	.name = "speed",
	.synopsis = "[NAME RPM]",
	.summary = "set a shaft speed, or list them",
	.details = "Sets a speed, and so moves the bands that follow it. Once it has expired they\n"
		   "are unavailable. Without arguments it lists the speeds.",
	.max_arguments = 2,
	.options = options,
	.run = run,
};
