#pragma once

#include "can/nva65_link.h"
#include "source/driver.h"
#include "source/nva65/settings.h"
#include "source/nva65/trips.h"

struct nva65 {
	struct source *source;
	const struct nva65_settings *settings;
	struct can_link link;
	struct nva65_codes codes;
	uint16_t sync_id; /* 0: every value comes by SDO */

	struct nva65_sample samples[NVA65_FILTERS];
	struct nva65_trip trips[NVA65_FILTERS];
	int64_t settled_ns[NVA65_FILTERS];
	int64_t rms_settled_ns[NVA65_FILTERS];

	int64_t next_cycle_ns;
	size_t next_audited; /* the place of a setting */

	/* For the remark */
	bool has_unsaved_settings;
	unsigned int interruptions;
	const char *last_interruption;
};

/* These word a failure in link.problem. */

/* Checks the node, gives it our settings, and starts it. It takes and clears the node's events. */
MUST_CHECK int nva65_set_up(struct nva65 *device, bool is_first);
MUST_CHECK int nva65_forget_peak(struct nva65 *device, size_t filter);

void nva65_observe(struct nva65 *device);
void nva65_remark(struct nva65 *device);

size_t nva65_points(const struct source_config *source, const struct point_description **ret);
void nva65_publish(struct nva65 *device);
void nva65_publish_no_data(struct nva65 *device);

int nva65_command(void *state, size_t count, char *const *words, char reply[SOURCE_REPLY_SIZE]);
