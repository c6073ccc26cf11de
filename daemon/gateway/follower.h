/* Follows vibmond through its restarts, and hands every frame and alarm event to the sinks. */
#pragma once

#include "sink.h"

struct follower {
	const char *instance;
	const struct sinks *sinks;

	struct vibmon *client;
	int logged_error;
	struct followed *groups;
	size_t group_count;
	int64_t start_timestamp_ns;
	struct vibmon_alarm_event last_event;
	int64_t next_tick_ns;
};

void follower_init(struct follower *follower, const char *instance, const struct sinks *sinks);
void follower_clear(struct follower *follower);

/* Waits up to 100 ms for news, and hands it on. */
void follower_step(struct follower *follower);
