/* A bounded queue of messages from one thread to another. Neither ever waits for the other. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "base/macros.h"

struct queue {
	pthread_mutex_t lock;
	char *bytes;
	size_t capacity;

	/* Messages lie from `read` to `write`; or when wrapped, from `read` to `end` and on from 0.
	 */
	size_t read;
	size_t write;
	size_t end;       /* 0 unless wrapped */
	bool had_backlog; /* since it was last empty */
};

MUST_CHECK int queue_init(struct queue *queue, size_t capacity);
void queue_release(struct queue *queue);

/* Room for a message, or NULL. Fill it, and push it. */
void *queue_reserve(struct queue *queue, size_t size);
void queue_push(struct queue *queue, size_t size);

/* The oldest message, or NULL. It counts as queued until it is popped. */
const void *queue_peek(struct queue *queue);
void queue_pop(struct queue *queue, size_t size);

size_t queue_used(struct queue *queue);
