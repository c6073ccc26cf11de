/* The last seconds of a channel's input, in g. Its source writes them, and the main thread reads.
 */
#pragma once

#include <pthread.h>

#include "acquisition/listener.h"
#include "dsp/span.h"

/* What a tape holds of one run of its source. */
struct tape_extent {
	struct run run; /* its number is 0 before the first sample */
	struct span samples;
};

struct tape {
	struct config *owner;
	const struct channel_config *channel;
	struct listener listener;

	pthread_mutex_t lock; /* guards the rest */
	struct tape_extent extent;
	float *ring;
	size_t capacity;
	int64_t needed; /* the oldest sample that a capture has yet to read, or INT64_MAX */
};

struct tape *tape_new(struct config *owner, const struct channel_config *channel);

/* Once its source has let go of it. */
void tape_free(struct tape *tape);

struct tape_extent tape_extent(struct tape *tape);

/* Copies samples of this run to every `stride`th place. Those that it lacks are NaN. */
void tape_read(struct tape *tape, uint64_t run_number, struct span span, float *out, size_t stride);

/* A source that can wait does so rather than overwrite this sample. */
void tape_keep_from(struct tape *tape, int64_t position);
