/* Notices a device that runs at another rate than it states. No I/O, no clock. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct arrival {
	double time_s;
	double lag_s;
};

struct rate_meter {
	/* What arrives in a second, or 0 while that is the stated rate. */
	double deviant_hz;

	double rate_hz;
	int64_t period_start_ns;
	uint64_t samples; /* in this period */

	/* The block with the least lag was not delayed in reading. Both count from this period. */
	struct arrival promptest;
	struct arrival previous_promptest;
	double previous_error;
};

void rate_meter_init(struct rate_meter *meter, double rate_hz, int64_t now_ns);
void rate_meter_count(struct rate_meter *meter, size_t count, int64_t now_ns);
