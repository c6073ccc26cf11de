/* A client's command to a device. Its source's thread runs it, so the main thread never waits. */
#include "acquisition/private.h"
#include "control/packet.h"

int source_submit_command(struct source *source, const char *command, int connection,
			  char reply[SOURCE_REPLY_SIZE])
{
	HOLD(&source->lock);
	const char *name = source->config->name;

	if (!source->driver->command)
		return refuse(reply, -EOPNOTSUPP, "%s is of the type %s, which takes no commands",
			      name, source->config->type->name);
	if (!source->is_open || source->cancelled)
		return refuse(reply, -ENODEV, "%s is not running: see the status", name);
	if (source->command_fd >= 0)
		return refuse(reply, -EBUSY, "%s is busy with another command: try again", name);

	source->command_fd = fcntl(connection, F_DUPFD_CLOEXEC, 0);
	if (source->command_fd < 0)
		return refuse(reply, -errno, "cannot take the command: %m");
	snprintf(source->command, sizeof(source->command), "%s", command);
	return 0;
}

static int take_command(struct source *source, char command[COMMAND_SIZE])
{
	HOLD(&source->lock);
	int connection = source->command_fd;

	if (connection >= 0)
		memcpy(command, source->command, COMMAND_SIZE);
	source->command_fd = -1;
	return connection;
}

void source_serve_command(struct source *source)
{
	char command[COMMAND_SIZE];
	CLEANUP(close_descriptor) int connection = take_command(source, command);

	if (connection < 0)
		return;

	char reply[SOURCE_REPLY_SIZE] = "";
	struct words words;
	int result = packet_split(command, &words, reply);

	/* Only this thread changes whether the device is open. The words begin "device NAME". */
	if (result == 0 && !source->is_open)
		result = refuse(reply, -ENODEV, "%s failed before it could run the command",
				source->config->name);
	if (result == 0)
		result = source->driver->command(source->device, words.count - 2, words.word + 2,
						 reply);
	packet_reply(connection, result, reply);
}
