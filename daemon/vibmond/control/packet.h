/* Commands and their replies, as docs/commands.md specifies them. */
#pragma once

#include "segment/command_socket.h"
#include "source/driver.h"

#define MAX_WORDS (COMMAND_SIZE / 2)

struct words {
	size_t count;
	char *word[MAX_WORDS];
};

/* Splits a command in place. It has at least one word then. */
MUST_CHECK int packet_split(char *command, struct words *words, char reply[SOURCE_REPLY_SIZE]);

/* Never waits: a client that does not take its replies is cut off. */
void packet_reply(int connection, int result, const char *reply);

/* Writes the reply and returns `error`. */
PRINTF_LIKE(3) int refuse(char reply[SOURCE_REPLY_SIZE], int error, const char *format, ...);
