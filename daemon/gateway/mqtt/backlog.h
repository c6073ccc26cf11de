/* The messages that wait for the broker, within a bound. Any thread may use it. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct message {
	struct message *next;
	size_t size; /* in memory */
	bool is_retained;
	const char *payload;
	char topic[];
};

struct message_list {
	struct message *first;
	struct message *last;
	size_t count;
};

struct message *message_new(const char *topic, const char *payload, bool is_retained);
void message_list_append(struct message_list *list, struct message *message);
struct message *message_list_take(struct message_list *list); /* the first, or NULL */
void message_list_clear(struct message_list *list);

struct backlog {
	pthread_mutex_t lock;
	size_t limit_bytes;
	size_t bytes;
	struct message_list alarms;
	struct message_list frames;
	uint64_t dropped;
};

/* Takes the message over. Room is made by dropping the oldest frames, and only then alarms. */
void backlog_add(struct backlog *backlog, struct message *message, bool is_alarm);

/* Alarms go first. NULL if it is empty. */
struct message *backlog_take(struct backlog *backlog);

uint64_t backlog_dropped(struct backlog *backlog);
void backlog_clear(struct backlog *backlog);
