/* What each command does. All of it runs in the main thread. */
#pragma once

#include "control/packet.h"
#include "monitor.h"

#define COMMAND_ANSWERED_LATER 1

/* `connection` is for a command that another thread answers. */
int command_run(struct monitor *monitor, const char *command, int connection,
		char reply[SOURCE_REPLY_SIZE]);

struct request {
	struct monitor *monitor;
	const char *text;
	int connection;
	char *const *arguments;
	size_t count;
	char *reply;
};

/* False unless the whole word is a number. NaN and infinity count. */
bool parse_number(const char *word, double *ret);

int command_speed(const struct request *request);
int command_reference(const struct request *request);
int command_learn(const struct request *request);
int command_latch(const struct request *request);
int command_reset(const struct request *request);
int command_acknowledge(const struct request *request);
int command_baseline(const struct request *request);
int command_trigger(const struct request *request);
int command_enable(const struct request *request);
int command_disable(const struct request *request);
int command_capture(const struct request *request);
