/* The second half of a meter: when it measures, and when a value gets a frame. */
#pragma once

#include "protection/axis.h"
#include "protection/measure.h"
#include "protection/meter.h"

struct readout {
	struct meter_handlers handlers;
	struct measure measure;
	double rate_hz;
	int64_t frame_length; /* the least number of samples between two frames */
	uint32_t common_flags;

	bool is_enabled;
	bool is_triggered;
	uint32_t empty_flag; /* why there is no value, while the first is measured */
	int64_t clipped_end; /* the samples from here on are not */
	int64_t measured_end;

	double frame_s; /* the time of the last frame */
	uint32_t frame_flags;
	int64_t since_frame;
	struct reading largest; /* of the measurements since then */

	float values[AXIS_BLOCK]; /* that are not judged yet */
	size_t value_count;
};

void readout_init(struct readout *readout, const struct meter_settings *settings,
		  const struct axis *axis, const struct meter_handlers *handlers);

/* Usable samples, the first of which has the number `first`. */
void readout_take(struct readout *readout, const float *signal, size_t count, int64_t first);

/* Keeps the peak that the other held, and whether that was clipped. It ends its measurement. */
void readout_succeed(struct readout *readout, struct readout *predecessor);

/* There is no usable sample at this time, which ends a measurement that is under way. */
void readout_miss(struct readout *readout, uint32_t flag, double time_s);
