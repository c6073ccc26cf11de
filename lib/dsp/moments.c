#include "dsp/moments.h"

#include <math.h>
#include <string.h>

#include "dsp/kernels.h"

float mean_of(const float *values, size_t count)
{
	/* Summed about one of the values, since a sum of large offsets would drown the rest. */
	return values[0] + kernels_best()->sum_deviations(values, count, values[0]) / (float)count;
}

struct moments moments_of(const float *values, size_t count)
{
	float mean = mean_of(values, count);
	struct power_sums sums = kernels_best()->sum_powers(values, count, mean);

	return (struct moments){
		.mean = mean,
		.peak = sums.peak,
		.rms = sqrt(sums.squares / (double)count),
		.third = sums.cubes / (double)count,
		.fourth = sums.fourths / (double)count,
	};
}

static float float_from_bits(uint32_t bits)
{
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

/*
 * The value with `rank` others before it. Floats that are not negative sort as their bits do, so it
 * is found bit by bit, which needs no copy and takes the same time for any values.
 */
static float value_of_rank(const float *values, size_t count, size_t rank)
{
	const struct kernels *kernels = kernels_best();
	uint32_t bits = 0;

	for (uint32_t bit = UINT32_C(1) << 30; bit != 0; bit >>= 1)
		if (kernels->count_between(values, count, -1, float_from_bits(bits | bit)) <= rank)
			bits |= bit;
	return float_from_bits(bits);
}

double median_of(const float *values, size_t count)
{
	double upper = value_of_rank(values, count, count / 2);

	return count % 2 ? upper : (upper + value_of_rank(values, count, count / 2 - 1)) / 2;
}
