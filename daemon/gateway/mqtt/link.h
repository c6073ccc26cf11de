/*
 * The thread that talks to the broker. A message leaves memory only once the broker has
 * acknowledged it, so one that a lost connection cut off is sent again.
 */
#pragma once

#include <stdatomic.h>

#include "mqtt/backlog.h"
#include "mqtt/settings.h"

#define TOPIC_SIZE (MAX_PREFIX_BYTES + 64)
#define STATUS_TOPIC "/status"

struct link {
	struct mqtt_settings settings;
	char prefix[MAX_PREFIX_BYTES + 1];
	struct backlog backlog;
	atomic_uint connections; /* so far */
	atomic_bool is_connected;
	atomic_bool stopping;

	/* Its thread's */
	pthread_t thread;
	struct message_list unacknowledged;
	bool was_dropped; /* the last connection had been accepted */
	char trouble[VIBMON_TEXT_SIZE];
	char logged[VIBMON_TEXT_SIZE];
};

int link_start(struct link *link);

/* Gives the backlog a moment to leave. False if the thread hangs, and so still uses the link. */
bool link_stop(struct link *link);
