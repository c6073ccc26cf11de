/* A channel in the daemon: its source queues samples, and the pool runs them through a pipeline. */
#pragma once

#include <stdatomic.h>

#include "channel/pool.h"
#include "channel/queue.h"
#include "group.h"
#include "speed.h"

/* What the queue holds. */
struct message {
	struct delivery delivery;
	double shaft_hz;
	float samples_g[];
};

/* Only the thread that runs the job uses it. */
struct analysis {
	struct channel *pipeline;
	uint64_t run_number;
	uint64_t first_position;
	uint64_t next_position;
	double start_s; /* the group's time at the pipeline's first sample */
	double lead_s;  /* of that over the source's */
	double last_frame_s;
	bool has_published;
	bool is_resumed; /* it follows a failure of the source */
	const struct delivery *delivery;
};

struct task {
	struct config *owner;
	const struct channel_config *config;
	struct group *group;
	struct pool *pool;

	struct listener listener;
	struct speed_link speed;
	struct queue queue;
	struct job job;
	struct analysis analysis;

	/* Samples before this position may stay in the queue, as the pipeline would only store
	 * them. */
	_Atomic uint64_t wake_position;

	/* Only the source's thread uses these. */
	uint64_t queued_run_number;
	bool wants_wake;

	pthread_mutex_t references_lock;
	struct references references;
};

struct task *task_new(struct config *owner, const struct channel_config *config,
		      struct group *group, struct pool *pool);

/* Once its source has let go of it. The group stays. */
void task_free(struct task *task);

static inline size_t message_size(size_t sample_count)
{
	return sizeof(struct message) + sample_count * sizeof(float);
}

void task_analyse(struct task *task, const struct message *message);

/* Fills in the K(t) values. */
void task_apply_references(struct task *task, struct reading *readings);

/* The rest is for the main thread. */

/* Takes the stored references, unless the configured ones have changed since. */
void task_restore_references(struct task *task, const struct state *state);

/* NaN leaves one as it is. Returns them all in `values`. */
MUST_CHECK int task_set_references(struct task *task, struct references *values,
				   struct state *state);

/* The medians of the last seconds. NaN for a value whose newest reading will not do. */
struct references task_recent_values(struct task *task);
