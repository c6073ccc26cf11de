/* Extremes and a histogram of one point. No I/O, no clock and no allocation. */
#pragma once

#include <stdbool.h>

#include "analysis/point.h"

#define DEFAULT_ENTRY_DELAY_S 3.0

struct statistics {
	struct vibmon_statistics shown; /* what clients read */

	/* The interval that the next latch will show */
	int64_t open_start_ns;
	uint64_t open_cycles;
	uint64_t open_valid_cycles;
	float open_min;
	float open_max;

	int32_t entered_bin; /* the last one whose entry counted, or -1 */
	int32_t current_bin; /* of the last valid value, or -1 */
	double current_s;    /* how long the value has stayed there */
};

/* With no edges it takes those that suit the point's unit and name. */
void statistics_init(struct statistics *statistics, const struct point_description *point,
		     const double *edges, size_t edge_count, double delay_s, bool simulated,
		     int64_t now_ns);

/* One frame's reading, which stands for `duration_s` of signal time. Times are the wall clock. */
void statistics_add(struct statistics *statistics, struct reading reading, double duration_s,
		    int64_t timestamp_ns);

void statistics_latch(struct statistics *statistics, int64_t now_ns);

/* Clears the lifetime extremes and the histogram. The intervals run on, and so lose no cycle. */
void statistics_reset(struct statistics *statistics, int64_t now_ns);
