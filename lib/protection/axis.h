/*
 * One input of a meter, filtered into the signal that is measured. It has the filters of a channel,
 * and runs them on every sample that arrives, where a channel waits for a block.
 */
#pragma once

#include "dsp/resampler.h"
#include "protection/butterworth.h"
#include "protection/meter_settings.h"

#define AXIS_BLOCK 1024

struct axis {
	int signal;     /* enum meter_signal */
	double rate_hz; /* of the signal */
	uint32_t flags; /* VIBMON_BAND_LIMITED or VIBMON_UNAVAILABLE, from the source's bandwidth */
	size_t max_input;
	double reach_s; /* how long an input sample shows in the signal */

	int64_t next;  /* the number of the signal's next sample */
	int64_t valid; /* that of the first one after a restart that can be used */
	bool has_offset;
	float offset_g;

	const struct resampler *resampler;
	const struct resampler *lowpass; /* or NULL */
	struct history input;
	struct history wideband;
	struct history decimated;
	float *window; /* the last raw samples, for their mean */
	double window_sum;

	struct butterworth edges[2];
};

/* `axis` starts zeroed, and is to be destroyed after a failure too. */
MUST_CHECK int axis_init(struct axis *axis, const struct meter_settings *settings,
			 double input_rate_hz);
void axis_destroy(struct axis *axis);

/* Forgets the past. The next input sample has this number. */
void axis_restart(struct axis *axis, int64_t position);

/* Takes up to `max_input` finite samples, and returns how many it gave. */
size_t axis_feed(struct axis *axis, const float *samples_g, size_t count, float out[AXIS_BLOCK]);
