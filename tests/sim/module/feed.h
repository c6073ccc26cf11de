/* What the sensors at a module's inputs give: sines, or the columns of a recording. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "parse.h"

#define INPUT_COUNT 4

struct feed {
	double tone_hz[INPUT_COUNT];
	double amplitude_g[INPUT_COUNT];
	double offset_g[INPUT_COUNT];
	double sensitivity_mv_per_g[INPUT_COUNT];
	double column[INPUT_COUNT]; /* from 1. NaN: the input's number */
	double stated_rate_hz;
	double stated_unit;
	double stated_full_scale;

	struct tape *tape; /* NULL while the sines play */
};

MUST_CHECK int feed_load(struct feed *feed, const char *path);
void feed_release(struct feed *feed);

/* The recording's rate. The sines can be had at any, so they give `wanted_hz`. */
double feed_rate_hz(const struct feed *feed, double wanted_hz);

/* A recording gives its sample of that number, whatever the rate. */
double feed_sample_mv(const struct feed *feed, size_t input, uint64_t number, double rate_hz);

/* A recording gives its nearest sample. */
double feed_mv_at(const struct feed *feed, size_t input, double time_s);
double feed_mean_mv(const struct feed *feed, size_t input);
