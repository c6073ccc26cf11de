/*
 * A shaft's speed from pulses. A pulse is a rise through the level, after a fall below the level
 * less the hysteresis. Whole revolutions are timed, so unevenly spaced marks do no harm.
 */
#pragma once

#include <stdint.h>

#include "config/config.h"

/* Times are in samples since the start. */
struct tachometer {
	const struct speed_config *config;
	double rate_hz;
	uint64_t position;
	float last_sample;
	bool armed;

	bool is_timing;
	double first_pulse; /* of the revolutions being timed */
	double last_pulse;
	uint64_t pulses; /* after the first */
	double rpm;
};

void tachometer_start(struct tachometer *tachometer, const struct speed_config *config,
		      double rate_hz);
void tachometer_feed(struct tachometer *tachometer, const float *samples, size_t count);

/* NaN until a revolution was timed, or the shaft is known to be slower than min_rpm. */
double tachometer_rpm(const struct tachometer *tachometer);
