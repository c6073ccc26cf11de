#include "source/x20/cmr111/command.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"

/* The module reports its output within 10 ms. The rest is for the link. */
#define OUTPUT_LIMIT_S 2.0

struct command {
	const char *name;
	const char *second_name; /* or NULL */
	size_t word_count;
	const char *usage;
	int (*run)(const struct cmr111_call *call);
};

void cmr111_say(const struct cmr111_call *call, const char *format, ...)
{
	size_t length = strlen(call->reply);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(call->reply + length, SOURCE_REPLY_SIZE - length, format, arguments);
	va_end(arguments);
}

int cmr111_refuse(const struct cmr111_call *call, int error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(call->reply, SOURCE_REPLY_SIZE, format, arguments);
	va_end(arguments);
	return error;
}

int cmr111_wait(const struct cmr111_call *call)
{
	if (monotonic_ns() > call->deadline_ns)
		return cmr111_refuse(call, -ETIMEDOUT, "the module did not finish in time");
	if (cmr111_tick(call->device) < 0)
		return cmr111_refuse(call, -ENODEV,
				     "the module was lost, and may or may not have done it");
	return 0;
}

static int set_output(const struct cmr111_call *call)
{
	struct cmr111 *device = call->device;
	struct cmr111_call waiting = *call;
	bool on = strcasecmp(call->words[0], "on") == 0;
	int error;

	if (!on && strcasecmp(call->words[0], "off") != 0)
		return cmr111_refuse(call, -EINVAL, "the output is either on or off");
	if (source_is_driven(device->source))
		return cmr111_refuse(call, -EPERM, "an output of the configuration drives it");

	x20_lock(device->module);
	device->cyclic.output = on;
	x20_unlock(device->module);

	waiting.deadline_ns = monotonic_ns() + ns_from_s(OUTPUT_LIMIT_S);
	do {
		error = cmr111_wait(&waiting);
	} while (error == 0 && on != ((cmr111_newest(device).bits & CMR111_OUTPUT_IS_ON) != 0));

	if (error == -ETIMEDOUT)
		return cmr111_refuse(call, -EIO,
				     "the output is told to be %s, but does not follow: check the "
				     "I/O supply and the load%s",
				     on ? "on" : "off",
				     device->settings->link.host ? ", byte_packing and byte_area"
								 : "");
	return error;
}

static const struct command commands[] = {
	{ "output", NULL, 1, "output on|off", set_output },
	{ "operating", NULL, 0, "operating", cmr111_show_operating_data },
	{ "minmax", NULL, 0, "minmax", cmr111_show_extremes },
	{ "histogram", NULL, 1, "histogram POINT", cmr111_show_histogram },
	{ "reset", NULL, 1, "reset POINT|operating|all", cmr111_reset },
	{ "flash", "read", 2, "flash read ADDRESS SIZE", cmr111_read_flash },
	{ "flash", "write", 2, "flash write ADDRESS HEX", cmr111_write_flash },
	{ "flash", "erase", 1, "flash erase SECTOR", cmr111_erase_flash },
};

/* How many words name the command, or 0 if they name another. */
static size_t match(const struct command *command, size_t count, char *const *words)
{
	if (count < 1 || strcasecmp(words[0], command->name) != 0)
		return 0;
	if (!command->second_name)
		return 1;
	return count >= 2 && strcasecmp(words[1], command->second_name) == 0 ? 2 : 0;
}

int cmr111_command(void *state, size_t count, char *const *words, char reply[SOURCE_REPLY_SIZE])
{
	struct cmr111_call call = {
		.device = state,
		.reply = reply,
		.deadline_ns = monotonic_ns() + ns_from_s(CMR111_COMMAND_LIMIT_S),
	};

	reply[0] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		size_t named = match(&commands[i], count, words);

		if (named == 0)
			continue;
		if (count - named != commands[i].word_count)
			return cmr111_refuse(&call, -EINVAL, "say: %s", commands[i].usage);
		call.words = words + named;
		return commands[i].run(&call);
	}

	cmr111_say(&call, "an X20CMR111's commands are");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		cmr111_say(&call, "%s %s", i > 0 ? ";" : ":", commands[i].usage);
	return -EINVAL;
}
