/*
 * A group as the daemon publishes it: its frames, and the statistics of its points. Any thread may
 * publish. Everything else is for the main thread.
 */
#pragma once

#include <pthread.h>

#include "observer.h"
#include "shm/records.h"
#include "state/state.h"

#define ALL_POINTS SIZE_MAX

struct group {
	const struct group_plan *plan; /* the main thread's */

	pthread_mutex_t lock;
	size_t point_count;
	size_t waveform_length;
	uint32_t common_flags;
	struct group_rings rings;
	struct frame_head head; /* of the newest frame */
	struct reading *readings;
	struct statistics *statistics;
	int64_t due_ns;          /* it turns stale if it has no new frame by then */
	int64_t next_no_data_ns; /* 0 while there are data */
	struct observer *observers;
	double lead_s; /* of its time over its source's */
};

struct update {
	const struct reading *readings;
	const struct vibmon_buffer *buffers; /* NULL: the last ones stay, with their own frame */
	const struct vibmon_diagnosis *diagnosis; /* of a channel with a bearing */
	double time_s;
	double lead_s;     /* of that over the source's time */
	double duration_s; /* of signal that it stands for */
	double rpm;
	int64_t instant_ns; /* time_s on the monotonic clock */
	int64_t due_ns;
};

struct group *group_new(const struct group_plan *plan);
void group_free(struct group *group);

/* A new group goes on counting where the one of the same name stopped. */
void group_succeed(struct group *group, const struct group *predecessor);

/* Publishes there from now on. A new group needs group_restore() first, and starts as filling. */
void group_bind(struct group *group, const struct group_rings *rings);

void group_publish(struct group *group, const struct update *update);

/* Buffers that come later than their frame did. */
void group_publish_buffers(struct group *group, const struct update *update);

/* Call it at every tick while the source is down. It keeps to about a frame a cycle. */
void group_publish_no_data(struct group *group, double time_s, int64_t now_ns);

/* For a group whose next frame is on its way. One that is already stale stays so. */
void group_postpone(struct group *group, int64_t due_ns);

/* For a group whose newest frame still holds, since all samples up to now have been looked at. */
void group_confirm(struct group *group, int64_t due_ns);

/* Also tells the observers of a group that is overdue that it has no data. */
void group_keep_fresh(struct group *group, int64_t now_ns);
double group_time_s(struct group *group);

double group_source_time_s(struct group *group, double time_s);

/* The newest frame up to this time of the source, or the oldest that there still is. */
struct frame_head group_frame_at(struct group *group, double source_time_s,
				 struct reading *readings);

/* With the lock held, these show the observers the newest frame, or that there is none. */
void group_show_readings(const struct group *group, double duration_s);
void group_show_overdue(const struct group *group);

/* Shows a meter's values to the observers. Returns the first place that one of them returned. */
size_t group_show_samples(struct group *group, const struct meter_stretch *stretch,
			  int64_t instant_ns);

/* Statistics. `point` is an index, or ALL_POINTS. */
void group_latch(struct group *group, size_t point);
void group_reset(struct group *group, size_t point);

/* Takes up the stored statistics for each point that is new or has another histogram now. */
MUST_CHECK int group_restore(struct group *group, const struct config *config, struct state *state);
MUST_CHECK int group_store(struct group *group, struct state *state);
