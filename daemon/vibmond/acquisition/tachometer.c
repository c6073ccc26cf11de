#include "acquisition/tachometer.h"

/* A square pulse is placed only to a sample, so this many keep the error within 0.1 %. */
#define SAMPLES_TO_TIME 1000
#define LONGEST_TIMING_S 0.25

/* A pulse that is late by this factor shows that the shaft has slowed. */
#define OVERDUE 2.0

void tachometer_start(struct tachometer *tachometer, const struct speed_config *config,
		      double rate_hz)
{
	*tachometer = (struct tachometer){ .config = config, .rate_hz = rate_hz, .rpm = NAN };
}

static double rpm_of(const struct tachometer *tachometer, double pulses, double samples)
{
	double revolutions = pulses / tachometer->config->pulses_per_revolution;

	return 60 * revolutions * tachometer->rate_hz / samples;
}

/* The fastest that the shaft can be turning, given no pulse from the last one to `now`. */
static double fastest_rpm(const struct tachometer *tachometer, double now)
{
	return rpm_of(tachometer, 1, now - tachometer->last_pulse);
}

static bool has_timed_enough(const struct tachometer *tachometer, double samples)
{
	uint64_t marks = (uint64_t)ceil(tachometer->config->pulses_per_revolution);
	double enough = fmin(SAMPLES_TO_TIME, LONGEST_TIMING_S * tachometer->rate_hz);

	return tachometer->pulses % marks == 0 && samples >= enough;
}

static void count_pulse(struct tachometer *tachometer, double now)
{
	double samples = now - tachometer->first_pulse;
	bool stood_still = fastest_rpm(tachometer, now) < tachometer->config->min_rpm;

	tachometer->last_pulse = now;
	tachometer->pulses++;
	if (stood_still)
		tachometer->rpm = 0;
	else if (tachometer->is_timing && has_timed_enough(tachometer, samples))
		tachometer->rpm = rpm_of(tachometer, (double)tachometer->pulses, samples);
	else if (tachometer->is_timing)
		return;
	tachometer->is_timing = true;
	tachometer->first_pulse = now;
	tachometer->pulses = 0;
}

static void take_sample(struct tachometer *tachometer, float sample)
{
	const struct speed_config *config = tachometer->config;

	if (sample < config->level - config->hysteresis) {
		tachometer->armed = true;
	} else if (tachometer->armed && sample >= config->level) {
		double since = (sample - config->level) / (sample - tachometer->last_sample);

		count_pulse(tachometer, (double)tachometer->position - since);
		tachometer->armed = false;
	}
	tachometer->last_sample = sample;
	tachometer->position++;
}

void tachometer_feed(struct tachometer *tachometer, const float *samples, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		if (isfinite(samples[i]))
			take_sample(tachometer, samples[i]);
		else
			tachometer_start(tachometer, tachometer->config, tachometer->rate_hz);
	}
}

double tachometer_rpm(const struct tachometer *tachometer)
{
	double fastest = fastest_rpm(tachometer, (double)tachometer->position);

	if (fastest < tachometer->config->min_rpm || tachometer->rpm < tachometer->config->min_rpm)
		return 0;

	/* The last figure no longer holds, and there is no new one. */
	if (tachometer->rpm > OVERDUE * fastest)
		return NAN;
	return tachometer->rpm;
}
