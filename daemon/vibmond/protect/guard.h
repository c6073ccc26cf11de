/*
 * An alarm in the daemon. The thread that publishes its point also judges it, so no frame and no
 * sample of a meter is missed. These functions are for the main thread.
 */
#pragma once

#include <pthread.h>

#include "observer.h"
#include "protect/alarm_log.h"
#include "protect/announce.h"
#include "speed.h"

struct guard {
	struct alarm_log *log;
	struct observer watch;
	struct observer condition_watch;
	struct announcer announcer;
	struct log_budget capture_budget;

	pthread_mutex_t lock;              /* guards the rest */
	const struct alarm_config *config; /* of the running setup; NULL before it is configured */
	struct speed_link speed;
	enum gate condition;
	struct alarm alarm;
	struct sight sight; /* the last */
	int64_t since_ns;
};

struct guard_links {
	struct point_place point;
	bool is_on_meter;
	struct point_place condition;
	struct speed_link speed;
};

struct guard *guard_new(struct alarm_log *log);
void guard_free(struct guard *guard);

/* A new guard takes up what the state holds of it. One that runs keeps its state and its timers. */
void guard_configure(struct guard *guard, const struct alarm_config *config,
		     const struct guard_links *links, const struct state *state);
MUST_CHECK int guard_store(struct guard *guard, struct state *state);

/* False if it was not latched. */
bool guard_acknowledge(struct guard *guard);
void guard_learn(struct guard *guard, double seconds);

/* `status` starts as zeros. */
void guard_get_status(struct guard *guard, struct vibmon_alarm *status);

/* Whether it is in the state `least` or a worse one, or cannot tell. For FAULT, only the latter. */
bool guard_trips(struct guard *guard, enum vibmon_alarm_state least);
