/*
 * A sink takes every frame and every change of an alarm, and keeps or sends it. A new one is a
 * struct sink_type and a line in sinks.c.
 *
 * All its functions run in the main thread, and none may wait for a disk or the network: vibmond
 * keeps only the last few frames. Threads that a sink starts inherit blocked signals.
 */
#pragma once

#include <stdbool.h>
#include <vibmon.h>

#include "config/setting.h"
#include "options.h"

struct config_report;

struct sink_type {
	/* Its group in the configuration file, as in `trends = { ... };` */
	const char *name;
	const struct setting *settings;
	size_t settings_size;
	bool is_on_by_default; /* otherwise it runs only if the file has its group */

	/* Optional. Reports, with config_error(), what the table cannot express. */
	void (*check)(const void *settings, struct config_report *report);

	/* Logs why it failed, which ends the program. Both arguments outlive the sink. */
	int (*open)(const struct options *options, const void *settings, void **ret);
	void (*close)(void *sink);

	/*
	 * The rest is optional.
	 *
	 * Each frame in order. When a group turns stale, its last frame comes once more with that
	 * flag on every value. Groups and points stay valid until after close().
	 */
	void (*frame)(void *sink, const struct vibmon_group *group,
		      const struct vibmon_frame *frame);

	/* Each change of an alarm since the gateway started. */
	void (*event)(void *sink, const struct vibmon_alarm_event *event);

	/* About every 100 ms. `client` is NULL until vibmond has first been found. */
	void (*tick)(void *sink, struct vibmon *client);
};

#define MAX_SINKS 8

/* Ends with NULL. */
extern const struct sink_type *const sink_types[];

/* The sinks that run. */
struct sinks {
	size_t count;
	struct sink {
		const struct sink_type *type;
		void *state;
	} list[MAX_SINKS];
};

struct settings;

int sinks_open(struct sinks *sinks, const struct options *options, const struct settings *settings);
void sinks_close(struct sinks *sinks);
void sinks_frame(const struct sinks *sinks, const struct vibmon_group *group,
		 const struct vibmon_frame *frame);
void sinks_event(const struct sinks *sinks, const struct vibmon_alarm_event *event);
void sinks_tick(const struct sinks *sinks, struct vibmon *client);
