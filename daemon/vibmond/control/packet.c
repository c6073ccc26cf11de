#include "control/packet.h"

#include <stdarg.h>

#define SEPARATORS " \t\r\n"

int refuse(char reply[SOURCE_REPLY_SIZE], int error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reply, SOURCE_REPLY_SIZE, format, arguments);
	va_end(arguments);
	return error;
}

static bool is_text(const char *command)
{
	for (const char *character = command; *character; character++) {
		if ((*character < ' ' || *character > '~') && !strchr(SEPARATORS, *character))
			return false;
	}
	return true;
}

int packet_split(char *command, struct words *words, char reply[SOURCE_REPLY_SIZE])
{
	char *rest = NULL;

	words->count = 0;
	if (!is_text(command))
		return refuse(reply, -EINVAL, "a command is printable ASCII");
	for (char *word = strtok_r(command, SEPARATORS, &rest); word && words->count < MAX_WORDS;
	     word = strtok_r(NULL, SEPARATORS, &rest))
		words->word[words->count++] = word;
	return words->count > 0 ? 0 : refuse(reply, -EINVAL, "the command is empty");
}

void packet_reply(int connection, int result, const char *reply)
{
	char packet[COMMAND_SIZE];

	if (result >= 0)
		snprintf(packet, sizeof(packet), REPLY_OK "%s", reply);
	else
		snprintf(packet, sizeof(packet), REPLY_ERROR "%d %s", -result,
			 *reply ? reply : strerror(-result));
	if (send(connection, packet, strlen(packet), MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
		shutdown(connection, SHUT_RDWR);
}
