/* Values that are read from a spectrum. */
#pragma once

#include "analysis/settings.h"
#include "analysis/speed_log.h"

struct spectrum {
	const float *lines; /* peak amplitudes from 0 Hz; not read with a flag of VIBMON_INVALID */
	size_t count;
	double step_hz;
	double min_hz; /* every range is cut to these two; there is a line beyond each */
	double max_hz;
	double bandwidth_hz; /* the source's */
	uint32_t flags;
};

/* VIBMON_BAND_LIMITED, VIBMON_UNAVAILABLE or 0, for a range and a source's bandwidth. */
uint32_t bandwidth_flags(double from_hz, double to_hz, double bandwidth_hz);

struct reading range_reading(const struct spectrum *spectrum, double from_hz, double to_hz);

/* `speed` is the shaft's over the spectrum's window. */
struct reading band_reading(const struct band *band, const struct spectrum *spectrum,
			    struct speed_range speed);
