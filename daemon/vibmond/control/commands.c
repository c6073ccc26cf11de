#include "control/commands.h"

struct command {
	const char *verb;
	const char *usage;
	size_t least;
	size_t most;
	int (*run)(const struct request *request);
};

bool parse_number(const char *word, double *ret)
{
	char *end;

	*ret = strtod(word, &end);
	return end != word && *end == '\0';
}

static int command_device(const struct request *request)
{
	struct source *source = setup_find_source(&request->monitor->setup, request->arguments[0]);

	if (!source)
		return refuse(request->reply, -ENXIO, "there is no source %s",
			      request->arguments[0]);

	int result =
		source_submit_command(source, request->text, request->connection, request->reply);

	return result < 0 ? result : COMMAND_ANSWERED_LATER;
}

static const struct command commands[] = {
	{ "speed", "NAME RPM [VALID_SECONDS]", 2, 3, command_speed },
	{ "reference", "CHANNEL RMS PEAK HF_RMS HF_PEAK", 5, 5, command_reference },
	{ "learn", "CHANNEL or *", 1, 1, command_learn },
	{ "latch", "GROUP, POINT or *", 1, 1, command_latch },
	{ "reset", "GROUP, POINT or *", 1, 1, command_reset },
	{ "ack", "ALARM or *", 1, 1, command_acknowledge },
	{ "baseline", "ALARM, GROUP or *, and SECONDS", 2, 2, command_baseline },
	{ "trigger", "METER", 1, 1, command_trigger },
	{ "enable", "METER", 1, 1, command_enable },
	{ "disable", "METER", 1, 1, command_disable },
	{ "capture", "up to 16 CHANNELs", 1, MAX_CAPTURE_CHANNELS, command_capture },
	{ "device", "SOURCE WORD...", 2, MAX_WORDS, command_device },
};

static int refuse_verb(const char *verb, char *reply)
{
	int length = snprintf(reply, SOURCE_REPLY_SIZE, "%.64s is not a command. There are:", verb);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		length += snprintf(reply + length, SOURCE_REPLY_SIZE - (size_t)length, " %s",
				   commands[i].verb);
	return -EOPNOTSUPP;
}

int command_run(struct monitor *monitor, const char *command, int connection,
		char reply[SOURCE_REPLY_SIZE])
{
	char copy[COMMAND_SIZE];
	struct words words;

	snprintf(copy, sizeof(copy), "%s", command);

	int result = packet_split(copy, &words, reply);

	if (result < 0)
		return result;

	struct request request = {
		monitor, command, connection, words.word + 1, words.count - 1, reply,
	};

	for (const struct command *each = commands; each < commands + ARRAY_SIZE(commands);
	     each++) {
		if (strcmp(each->verb, words.word[0]) != 0)
			continue;
		if (request.count < each->least || request.count > each->most)
			return refuse(reply, -EINVAL, "%s takes %s", each->verb, each->usage);
		return each->run(&request);
	}
	return refuse_verb(words.word[0], reply);
}
