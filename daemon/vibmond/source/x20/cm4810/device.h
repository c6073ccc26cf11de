/* An X20CM4810 that is open. */
#pragma once

#include "source/x20/cm4810/cyclic.h"
#include "source/x20/cm4810/divisors.h"

struct cm4810 {
	struct source *source;
	const struct cm4810_settings *settings;
	struct x20_module *module;
	struct cm4810_plan plan;
	struct cm4810_cyclic cyclic;
	struct cm4810_upload *upload; /* NULL in function model 2 */

	/* In the order of source_channel(), with their newest readings. */
	struct cm4810_channel channels[CM4810_INPUTS];
	struct cm4810_readings newest[CM4810_INPUTS];
	size_t channel_count;
	struct cm4810_divisor_check divisors;
	bool may_have_backlog;

	/* On the bus's clock */
	double time_s;
	double heard_s;
	double verified_s;
	double silence_limit_s;
};

/* Writes the plan and the Flatstreams' settings, and reads the plan back. */
MUST_CHECK int cm4810_configure(struct cm4810 *device, bool streams);

/* Fails if the module has lost its configuration. */
MUST_CHECK int cm4810_verify(struct cm4810 *device);

/* Function model 2: reads the channels' counts from the registers. */
MUST_CHECK int cm4810_read_counts(struct cm4810 *device, uint32_t counts[CM4810_COUNTS]);

/* NULL without memory. free() releases it. */
struct cm4810_upload *cm4810_upload_new(const struct cm4810 *device);

/* Has an upload begin as soon as it can. */
void cm4810_upload_request(struct cm4810 *device);

/* Says that the newest readings are those of the locked buffers. */
void cm4810_upload_take_readings(struct cm4810 *device);

/* Does what is due, without waiting. An upload that fails is a remark, and is tried again. */
void cm4810_upload_step(struct cm4810 *device);
