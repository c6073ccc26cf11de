/* Notices a device that runs at another rate than it states. No I/O, no clock. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct rate_meter {
	/* What arrives in a second, or 0 while that is the stated rate. */
	double deviant_hz;

	double rate_hz;
	int64_t period_start_ns;
	uint64_t samples; /* in this period */

	/* Both count from this period's start. The least lag is free of any delay in reading. */
	double least_lag_s;
	double previous_least_lag_s;
	double previous_error;
};

void rate_meter_init(struct rate_meter *meter, double rate_hz, int64_t now_ns);
void rate_meter_count(struct rate_meter *meter, size_t count, int64_t now_ns);
