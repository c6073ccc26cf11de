/* vibmonctl: shows what vibmond measures, sends it commands, and analyses recordings. */
#include <signal.h>
#include <stdio.h>

#include "command.h"
#include "output/message.h"
#include "output/terminal.h"
#include "json/value.h"

extern const struct command status_command;
extern const struct command get_command;
extern const struct command watch_command;
extern const struct command top_command;
extern const struct command diagnosis_command;
extern const struct command spectrum_command;
extern const struct command waveform_command;
extern const struct command minmax_command;
extern const struct command histogram_command;
extern const struct command latch_command;
extern const struct command reset_command;
extern const struct command speed_command;
extern const struct command learn_command;
extern const struct command reference_command;
extern const struct command alarms_command;
extern const struct command ack_command;
extern const struct command trigger_command;
extern const struct command enable_command;
extern const struct command disable_command;
extern const struct command capture_command;
extern const struct command device_command;
extern const struct command analyze_command;
extern const struct command nva65_command;
extern const struct command provib_command;

/* In the order of the help. */
/* clang-format off */
const struct command *const commands[] = {
	&status_command,
	&get_command,
	&watch_command,
	&top_command,
	&diagnosis_command,
	&spectrum_command,
	&waveform_command,
	&minmax_command,
	&histogram_command,
	&latch_command,
	&reset_command,
	&speed_command,
	&learn_command,
	&reference_command,
	&alarms_command,
	&ack_command,
	&trigger_command,
	&enable_command,
	&disable_command,
	&capture_command,
	&device_command,
	&analyze_command,
	&nva65_command,
	&provib_command,
	NULL,
};
/* clang-format on */

const struct option global_options[] = {
	[GLOBAL_INSTANCE] = { "--instance", "NAME",
			      "which daemon (default: $VIBMON_INSTANCE, or vibmon)", OPTION_TEXT },
	[GLOBAL_JSON] = { "--json", NULL, "print one JSON object a line" },
	[GLOBAL_HELP] = { "--help", NULL, "show this help" },
	[GLOBAL_VERSION] = { "--version", NULL, "show the version" },
	{},
};

static const char *choose_instance(const struct call *call)
{
	const char *from_environment = getenv("VIBMON_INSTANCE");

	if (call->globals[GLOBAL_INSTANCE].given)
		return call->globals[GLOBAL_INSTANCE].text;
	return from_environment && *from_environment ? from_environment : "vibmon";
}

static int run_command(struct call *call)
{
	const struct command *command = call->command;

	if (!command)
		return usage_error("name a command, such as `vibmonctl status`");
	if (call->argument_count < command->min_arguments)
		return usage_error("an argument is missing: vibmonctl %s %s", command->name,
				   command->synopsis);
	if (call->argument_count > command->max_arguments)
		return usage_error("\"%s\" is one argument too many for %s",
				   call->arguments[command->max_arguments], command->name);

	call->json = call->globals[GLOBAL_JSON].given;
	call->instance = choose_instance(call);
	return command->run(call);
}

static int run(struct call *call)
{
	if (call->globals[GLOBAL_VERSION].given)
		puts("vibmonctl " VIBMON_VERSION);
	else if (!call->globals[GLOBAL_HELP].given)
		return run_command(call);
	else if (call->command)
		print_command_help(call->command);
	else
		print_help();
	return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
	struct call call = {};

	signal(SIGPIPE, SIG_IGN);
	json_on_no_memory(out_of_memory);
	terminal_detect();

	int status = parse_command_line(argc, argv, &call);

	if (status == EXIT_SUCCESS)
		status = run(&call);
	vibmon_close(call.client);
	return output_finish(status);
}
