/* Statistics of one window of samples. */
#pragma once

#include <stddef.h>

/* All but the mean are taken about the mean. */
struct moments {
	float mean;
	double peak;
	double rms;
	double third;
	double fourth;
};

float mean_of(const float *values, size_t count);
struct moments moments_of(const float *values, size_t count);

/* Of values that are finite and not negative. With an even count, the mean of the middle two. */
double median_of(const float *values, size_t count);
