#pragma once

#include <stdbool.h>

#include "analysis/point.h"

#define MAX_AXES 3
#define MAX_SLIDING_S 20.0
#define FASTEST_METER_FRAME_S 0.01

enum meter_signal {
	METER_WIDEBAND,
	METER_RAW,
	METER_BANDPASS,
};

enum meter_measure {
	MEASURE_INSTANT,
	MEASURE_MEAN,
	MEASURE_PEAK,
	MEASURE_RMS,
	MEASURE_CREST,
};

enum meter_mode {
	METER_CONTINUOUS,
	METER_TRIGGER,
};

struct meter_settings {
	int signal;              /* enum meter_signal */
	double max_frequency_hz; /* of the raw signal */
	double from_hz;          /* of the band-pass */
	double to_hz;
	int poles; /* of each of its edges */

	int measure; /* enum meter_measure */
	int mode;    /* enum meter_mode */
	double length_s;
	int length_samples; /* instead, unless it is 0 */
	bool sliding;
	double interval_s; /* between the frames of a measure that has a value at every sample */
	bool hold;
	double decay_after_s; /* 0: never */
};

/* A meter's group has this one point. */
static inline struct point_description meter_point(const struct meter_settings *settings)
{
	const char *unit = settings->measure == MEASURE_CREST ? "" : "g";

	return (struct point_description){ "value", unit, "" };
}
