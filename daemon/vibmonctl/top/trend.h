/* The last minute of every point: the largest value of each second. */
#pragma once

#include <vibmon.h>

#include "output/format.h"

#define TREND_SECONDS 60

struct trends {
	void *tree; /* of tsearch(), by point */
	int64_t now_s;
};

/* Counts the value for the second `now_s`. NaN counts for nothing. */
void trends_add(struct trends *trends, const struct vibmon_point *point, float value);
void trends_clear(struct trends *trends);

/* The largest value, or NaN, in each of `parts` equal parts of the minute, oldest first. */
void trends_read(struct trends *trends, const struct vibmon_point *point, float *values, int parts);

/* A character for each value, and a space for NaN. Their scale spans at least `least_span`. */
struct phrase sparkline(const float *values, int count, double least_span);
