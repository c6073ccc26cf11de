/*
 * What the daemon keeps across restarts, keyed by name, and its file. It holds what was loaded and
 * what was put since, so data of points that are no longer configured stays. One thread at a time.
 */
#pragma once

#include "analysis/settings.h"
#include "base/macros.h"
#include "statistics/statistics.h"

#define STATE_MESSAGE_SIZE 512

struct state;

struct operating_data {
	uint64_t starts;
	double with_source_s;
	double without_source_s;
};

/* References that a client set or learned. They hold while the configured ones stay the same. */
struct stored_references {
	struct references values;
	struct references configured;
};

/*
 * Loads the newest good file in the directory `path`, or starts empty. It fails only for lack of
 * memory. `warning` is "" or says what was unusable, where it is kept, and what was used instead.
 */
MUST_CHECK int state_load(const char *path, struct state **ret, char warning[STATE_MESSAGE_SIZE]);
void state_free(struct state *state);

/* The state in a file's bytes. -EBADMSG: damaged. -EPROTONOSUPPORT: of a newer version. */
MUST_CHECK int state_decode(const void *bytes, size_t size, struct state **ret);

/* A copy of a state, for another thread to save. */
struct state_snapshot {
	int64_t history;
	size_t size;
	uint8_t content[];
};

/*
 * Saving has three steps, so that the state is free during the slow two. The caller frees the
 * snapshot, which is NULL without memory, and the bytes. After a success `error` is "", or names a
 * file that had to be set aside.
 */
struct state_snapshot *state_snapshot(const struct state *state);
MUST_CHECK int state_encode(const struct state_snapshot *snapshot, void **ret_bytes,
			    size_t *ret_size);
MUST_CHECK int state_write(const char *path, const void *bytes, size_t size,
			   char error[STATE_MESSAGE_SIZE]);

struct operating_data *state_operating_data(struct state *state);

/*
 * `point` is the full name. Data that differs in its unit or in being simulated is kept apart.
 * Restoring fills freshly initialised statistics from what is stored: the extremes and intervals,
 * and the histogram that has the same edges, if there is one. Histograms with other edges stay.
 */
void state_restore_statistics(const struct state *state, const char *point, const char *unit,
			      struct statistics *statistics);
MUST_CHECK int state_put_statistics(struct state *state, const char *point, const char *unit,
				    const struct statistics *statistics);

bool state_get_references(const struct state *state, const char *channel, bool simulated,
			  struct stored_references *ret);
MUST_CHECK int state_put_references(struct state *state, const char *channel, bool simulated,
				    const struct stored_references *references);

struct alarm_key {
	const char *name;
	const char *point;
	bool simulated;
};

struct stored_alarm {
	bool is_latched;
	int64_t since_ns; /* on the wall clock */
	double baseline;  /* NaN without one */
};

/* One that was never put is not latched and has no baseline. */
struct stored_alarm state_get_alarm(const struct state *state, const struct alarm_key *alarm);
MUST_CHECK int state_put_alarm(struct state *state, const struct alarm_key *alarm,
			       const struct stored_alarm *stored);

/* The history of all alarms, oldest first. Returns how many there are, up to `room`. */
size_t state_get_alarm_events(const struct state *state, struct vibmon_alarm_event *events,
			      size_t room);
MUST_CHECK int state_put_alarm_events(struct state *state, const struct vibmon_alarm_event *events,
				      size_t count);
