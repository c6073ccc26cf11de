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
 * Looks for a threshold with half of the values below it. Floats that are not negative sort as
 * their bits do, so it is found bit by bit, with no copy and in a bounded time. Where equal values
 * span the middle, it ends up as their value.
 */
double median_of(const float *values, size_t count)
{
	const struct kernels *kernels = kernels_best();
	uint32_t threshold = 0;
	size_t below = 0;

	for (uint32_t bit = UINT32_C(1) << 30; bit != 0 && below < count / 2; bit >>= 1) {
		size_t tried =
			kernels->count_between(values, count, -1, float_from_bits(threshold | bit));

		if (tried <= count / 2) {
			threshold |= bit;
			below = tried;
		}
	}

	struct neighbours nearest = kernels->neighbours(values, count, float_from_bits(threshold));

	if (count % 2 || below < count / 2)
		return nearest.above;
	return ((double)nearest.below + nearest.above) / 2;
}
