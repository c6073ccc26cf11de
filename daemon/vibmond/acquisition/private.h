#pragma once

#include <stdatomic.h>

#include "acquisition/source.h"
#include "base/clock.h"
#include "lock.h"
#include "log.h"
#include "segment/command_socket.h"

#define DEFAULT_TIMEOUT_S 2.0

struct source {
	struct config *owner;
	const struct source_config *config;
	const struct source_driver *driver;
	int stop_fd;
	atomic_int references;

	atomic_bool is_driven;
	_Atomic float demand;
	_Atomic int64_t demand_expires_ns;

	/* The main thread's */
	pthread_t thread;
	bool has_thread;
	struct vibmon_source_status logged;
	struct log_budget state_budget;
	struct log_budget loss_budget;

	/* Its own thread's */
	char failure[VIBMON_TEXT_SIZE];

	pthread_mutex_t lock; /* guards the rest */
	struct listener *listeners;
	struct group *group;
	void *device; /* the driver's state */
	bool is_open;
	bool stopping;
	bool cancelled; /* this run is over, whatever it may still deliver */

	struct vibmon_source_status status; /* with the message of the last failure */
	char remark[VIBMON_TEXT_SIZE];
	int64_t state_since_ns;
	int64_t heard_ns;

	struct source_input *inputs;
	size_t input_count;
	struct run run;
	bool has_delivered; /* in this run */
	bool between_bursts;
	bool follows_loss;
	uint64_t position;

	/* Its time, and when that was on the monotonic clock: 0 before the first sample. */
	double time_s;
	int64_t instant_ns;

	/* When the device's group, and each channel that it analyses, had its last frame */
	int64_t group_frame_ns;
	int64_t *channel_frame_ns;

	int command_fd; /* the client that waits, or -1 */
	char command[COMMAND_SIZE];
};

/* With the lock held */
void source_set_state(struct source *source, enum vibmon_source_state state);
void source_set_failed(struct source *source, const char *message);
void source_cancel(struct source *source);
void source_find_input(const struct source *source, struct listener *listener);
double source_time_at(const struct source *source, int64_t instant_ns);

/* Notes a sign of life that covers the last `duration_s`. False if the run is over. */
bool source_hear(struct source *source, int64_t now_ns, double duration_s);

/* In the source's thread, without the lock */
void source_end_recording(struct source *source);
void source_serve_command(struct source *source);
