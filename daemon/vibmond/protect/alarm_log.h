/* The newest changes of all alarms. Any thread adds to it, which wakes the main thread. */
#pragma once

#include "shm/directory.h"
#include "state/state.h"

struct alarm_log;

struct alarm_news {
	bool has_changed;
	bool is_to_save; /* a latch or a baseline */
};

MUST_CHECK int alarm_log_new(const struct state *state, struct alarm_log **ret);
void alarm_log_free(struct alarm_log *log);
MUST_CHECK int alarm_log_store(struct alarm_log *log, struct state *state);

/* `event` is NULL for a change that leaves the state as it is. The log gives it its number. */
void alarm_log_add(struct alarm_log *log, const struct vibmon_alarm_event *event, bool is_to_save);

/* Readable while there is news. */
int alarm_log_fd(const struct alarm_log *log);
struct alarm_news alarm_log_take_news(struct alarm_log *log);

/* The events with a number above `after`, oldest first. Returns how many. */
size_t alarm_log_copy(struct alarm_log *log, uint64_t after,
		      struct vibmon_alarm_event events[MAX_ALARM_EVENTS]);

/* Those of this start that no earlier call has given. Main thread only. */
size_t alarm_log_take_events(struct alarm_log *log,
			     struct vibmon_alarm_event events[MAX_ALARM_EVENTS]);
