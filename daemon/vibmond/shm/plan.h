/* The groups that a configuration publishes: its channels in their order, and then its devices. */
#pragma once

#include "config/config.h"

/* Its strings belong to the configuration. */
struct group_plan {
	const char *name;
	const char *label;
	const char *kind;
	const struct source_config *source;
	struct point_description *points;
	size_t point_count;
	double cycle_s;         /* between frames; for a device, the least it may be */
	size_t waveform_length; /* 0: no buffers */
	bool simulated;
};

struct plan {
	struct config *config;
	struct group_plan *groups;
	size_t group_count;
};

/* Takes a reference to the configuration. Release the plan also after a failure. */
MUST_CHECK int plan_init(struct plan *plan, struct config *config);
void plan_release(struct plan *plan);
