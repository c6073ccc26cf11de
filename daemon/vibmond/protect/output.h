/* An output: a switch that alarms turn off, or a current that follows a point. */
#pragma once

#include "acquisition/source.h"
#include "group.h"
#include "protect/guard.h"

struct output_term {
	struct guard *guard;
	enum vibmon_alarm_state least;
};

struct output {
	const struct output_config *config;
	struct group *group;
	struct source *source; /* whose device it drives, or NULL */

	struct observer watch; /* of a current */

	/* Of a switch */
	bool is_energised;
	int64_t published_ns;
	size_t term_count;
	struct output_term terms[];
};

/* The caller fills in the terms: one for each name in the three lists. */
struct output *output_new(const struct output_config *config, struct group *group,
			  struct source *source);
void output_free(struct output *output);

/* Publishes a switch if it has changed or is due, and vouches for the device. Main thread only. */
void output_drive(struct output *output, double time_s);

/* Makes the safe state its last frame, for a daemon that stops. */
void output_shut(struct output *output, double time_s);
