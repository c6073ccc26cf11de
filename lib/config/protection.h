/* The meters, alarms and outputs of a configuration. */
#pragma once

#include "protection/alarm.h"
#include "protection/meter_settings.h"

#define CONFIG_MAX_METERS 1024
#define CONFIG_MAX_ALARMS 4096
#define CONFIG_MAX_OUTPUTS 256
#define MAX_LEARN_S (30 * 86400.0)

struct channel_config;
struct source_config;
struct speed_config;

struct meter_config {
	const char *name;
	const char *label;
	const char *channel_name;
	const char **channel_names; /* instead, for a vector */
	size_t channel_name_count;
	const struct channel_config *channels[MAX_AXES]; /* from either key; all of one source */
	size_t channel_count;
	bool enabled;
	struct meter_settings settings;
};

struct alarm_config {
	const char *name;
	const char *label;
	const char *point; /* "group.point", known to exist and to be no output's */
	bool simulated;
	bool capture;
	const struct channel_config *channels[MAX_AXES]; /* that its point comes from */
	size_t channel_count;
	struct alarm_settings settings;
	double learn_s; /* without a stored baseline, learn one over this time; 0: do not */

	/* It is in force only within these. A bound that is not given is infinite. */
	const char *speed_name;
	const struct speed_config *speed; /* or NULL */
	bool shares_speed;                /* with the channel of its point */
	double min_rpm;
	double max_rpm;
	const char *when; /* a point, or NULL */
	double when_above;
	double when_below;
};

struct alarm_names {
	const char **names;
	size_t count;
};

/* A switch that names alarms, or else a current that follows a point. */
struct output_config {
	const char *name;
	const char *label;
	struct alarm_names warnings;
	struct alarm_names alarms;
	struct alarm_names faults;
	const char *point; /* or NULL */
	double from;       /* gives 4 mA */
	double to;         /* gives 20 mA */
	const char *source_name;
	const struct source_config *source; /* whose device it drives, or NULL */
	bool simulated;
};

/* An output's group has this one point. */
static inline struct point_description output_point(const struct output_config *output)
{
	if (output->point)
		return (struct point_description){ "current", "mA", "" };
	return (struct point_description){ "energised", "", "" };
}
