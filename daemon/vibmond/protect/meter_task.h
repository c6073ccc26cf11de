/* A meter in the daemon: its source queues the samples of all its axes, and the pool runs it. */
#pragma once

#include <stdatomic.h>

#include "channel/delivery.h"
#include "channel/pool.h"
#include "channel/queue.h"
#include "group.h"

/* What the queue holds. Commands travel with the samples, so that they apply in their order. */
struct meter_message {
	struct delivery delivery;
	struct channel_input inputs[MAX_AXES];
	bool is_enabled;
	bool triggers;
	bool drops_held_peak;
	float samples_g[]; /* axis after axis */
};

struct axis_listener {
	struct listener listener;
	struct meter_task *task;
};

/* Only the thread that runs the job uses it. */
struct meter_run {
	struct meter *meter;
	uint64_t number;
	uint64_t first_position;
	uint64_t next_position;
	double start_s; /* the group's time at the meter's first sample */
	double lead_s;  /* of that over the source's */
	const struct delivery *delivery;
};

struct meter_task {
	struct config *owner;
	const struct meter_config *config;
	struct group *group;
	struct pool *pool;

	/* Set by commands */
	atomic_bool is_enabled;
	atomic_bool wants_trigger;
	atomic_bool wants_drop;

	/* The source's */
	struct axis_listener axes[MAX_AXES];
	struct meter_message *filling; /* or NULL */
	size_t filled_axes;

	struct queue queue;
	struct job job;
	struct meter_run run;
};

struct meter_task *meter_task_new(struct config *owner, const struct meter_config *config,
				  struct group *group, struct pool *pool);

/* Once its source has let go of it. The group stays. */
void meter_task_free(struct meter_task *task);

void meter_task_measure(struct meter_task *task, const struct meter_message *message);
