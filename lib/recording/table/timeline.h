/* A time column, rounded or jittering: its rate and its jumps, in constant memory. */
#pragma once

#include "recording/table/cells.h"

/* Times are in the column's own unit. */
struct timeline {
	double usual_step;
	double longest_step; /* any longer one is a jump */

	uint64_t count;
	double last;
	int digits;        /* the most that a time had so far */
	int last_place;    /* the finest */
	double resolution; /* of the last time */
	double decade;     /* the power of ten above the last time */

	/* One slope is fitted to all runs between jumps. */
	double run_rows;
	double run_time;
	double run_mean;
	double row_squares;
	double products;
	double time_squares;

	double min_step;
	double max_step;
	bool is_uneven; /* beyond what rounding explains */

	double block_time;
	double block_slack;
	uint64_t block_steps;
	double fastest_step; /* the mean of a block, at most */
	double slowest_step; /* at least */
};

/* Learns what a usual step is from the first times, which it overwrites. */
void timeline_init(struct timeline *timeline, double *times, size_t count, bool is_clock);

/* Forgets all but what timeline_init() learnt. */
void timeline_restart(struct timeline *timeline);

/* Takes the next row's time, or a missing one. Returns the step to it if that is a jump, else 0. */
double timeline_add(struct timeline *timeline, const struct cell_value *time);

/* The mean step, or NaN, and the fraction by which it may be wrong. */
double timeline_step(const struct timeline *timeline, double *ret_doubt);

bool timeline_changes_rate(const struct timeline *timeline);
