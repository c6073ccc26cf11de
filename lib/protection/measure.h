/* What a meter makes of its signal, sample by sample. */
#pragma once

#include <stddef.h>

#include "protection/meter_settings.h"

#define INSTANT_SAMPLES 8
#define SLIDING_STEPS 1000

/* The sum of the last `count` steps. */
struct slide {
	double steps[SLIDING_STEPS];
	size_t count;
	size_t next;
	bool is_full;
	double sum;
};

struct held_peak {
	double peak;
	double successor; /* the largest since, which takes over when it decays */
	int64_t age;
};

struct measure {
	const struct meter_settings *settings;
	int64_t block_length; /* of a measurement, or of one step of a sliding one */
	int64_t decay_length;
	bool slides;

	/* The block that is under way */
	int64_t count;
	double sum;
	double peak;

	struct slide slide;
	struct held_peak held;

	double value;  /* NaN until there is one */
	int64_t reach; /* how many of the last samples it may come from */
};

void measure_init(struct measure *measure, const struct meter_settings *settings, double rate_hz);

/* Forgets all but a held peak. */
void measure_clear(struct measure *measure);
void measure_drop_held_peak(struct measure *measure);

/* Samples that went by unmeasured, and by which a held peak is older. */
void measure_pass(struct measure *measure, int64_t count);

/* True if it completes a measurement. A peak also raises the value at once. */
bool measure_take(struct measure *measure, double sample);
