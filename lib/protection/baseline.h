/* Learns what a point reads on a healthy machine: the median of the means of equal stretches. */
#pragma once

#include <stdbool.h>

#define BASELINE_STRETCHES 63

/* All zeros, it is idle. */
struct learning {
	double wanted_s;
	double done_s;
	double sums[BASELINE_STRETCHES];
	double weights_s[BASELINE_STRETCHES];
};

static inline double learning_left_s(const struct learning *learning)
{
	return learning->wanted_s - learning->done_s;
}

void learning_start(struct learning *learning, double seconds);

/* True when this value completes it. It is idle again then. */
bool learning_add(struct learning *learning, double value, double duration_s, double *ret_baseline);
