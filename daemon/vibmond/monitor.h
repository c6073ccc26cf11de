/* The daemon's work: the running setup, its segment and its state. Main thread only. */
#pragma once

#include "setup.h"
#include "store.h"

#define MONITOR_ERROR_SIZE SEGMENT_ERROR_SIZE

struct monitor {
	const struct places *places;
	uint64_t run_id;
	int64_t started_ns;
	int64_t ticked_ns;
	int64_t looked_ns; /* for the segment's name */

	struct warnings warnings;
	struct store *store;
	struct recorder recorder;
	struct services services;
	struct setup setup;
	struct segment *segment;
};

/* The places must outlive it. Release it also after a failure, which is logged. */
MUST_CHECK int monitor_init(struct monitor *monitor, const struct places *places);

/* Stops everything and saves the state. */
void monitor_release(struct monitor *monitor);

/* Runs this configuration from now on. After a failure nothing has changed. */
MUST_CHECK int monitor_apply(struct monitor *monitor, struct config *config,
			     char error[MONITOR_ERROR_SIZE]);

/* Call it ten times a second. */
void monitor_tick(struct monitor *monitor);

/* Call it when the alarm log's descriptor is readable, and after a command to an alarm. */
void monitor_attend_alarms(struct monitor *monitor);

/* False while the analysis hangs. A source that is down is no hang. */
bool monitor_progresses(struct monitor *monitor);

size_t monitor_running_sources(const struct monitor *monitor);
