/* The groups that a configuration publishes: its channels, devices, meters and outputs. */
#pragma once

#include "config/config.h"

/* Its strings belong to the configuration. */
struct group_plan {
	const char *name;
	const char *label;
	const char *kind;
	const char *source_name;
	struct point_description *points;
	size_t point_count;
	double cycle_s;         /* between frames; for a device, the least it may be */
	size_t waveform_length; /* 0: no buffers */
	bool has_bearing;
	bool simulated;
	const struct channel_settings *analysis; /* of a channel, or else NULL */
};

struct plan {
	struct config *config;
	struct group_plan *groups;
	size_t group_count;
	size_t first_meter;
	size_t first_output;
};

/* Takes a reference to the configuration. Release the plan also after a failure. */
MUST_CHECK int plan_init(struct plan *plan, struct config *config);
void plan_release(struct plan *plan);
