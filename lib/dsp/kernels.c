/*
 * Sums are written with vector types, since a compiler may not reorder them. The other loops are
 * plain, and left to its vectoriser.
 */
#include "dsp/kernels.h"

#include <math.h>

#include "dsp/vector.h"

/* Outputs that are summed side by side, to hide the latency of an addition. */
#define GROUP 4

struct filter_job {
	const float *samples;
	const float *taps;
	size_t length;
	const struct filter_place *places; /* NULL: use the factor */
	size_t factor;
	size_t last; /* outputs past it repeat it, so that they read nothing beyond the samples */
};

/* Each quarter of the result adds up to one output. */
static ALWAYS_INLINE vector filter_group(const struct filter_job *job, size_t first)
{
	const float *samples[GROUP];
	const float *taps[GROUP];
	vector sums[GROUP] = { 0 };

	for (size_t i = 0; i < GROUP; i++) {
		size_t at = first + i < job->last ? first + i : job->last;

		samples[i] =
			job->samples + (job->places ? job->places[at].sample : at * job->factor);
		taps[i] = job->taps + (job->places ? job->places[at].tap : 0);
	}
	for (size_t tap = 0; tap < job->length; tap += LANES)
		for (size_t i = 0; i < GROUP; i++)
			sums[i] += vector_load(samples[i] + tap) * vector_load(taps[i] + tap);
	return vector_pair_sums(vector_pair_sums(sums[0], sums[1]),
				vector_pair_sums(sums[2], sums[3]));
}

static ALWAYS_INLINE void filter(float *out, size_t count, const struct filter_job *job)
{
	for (size_t first = 0; first < count; first += LANES) {
		vector sums[LANES / GROUP];

		for (size_t i = 0; i < LANES / GROUP; i++)
			sums[i] = filter_group(job, first + i * GROUP);
		for (size_t left = LANES / GROUP; left > 1; left /= 2)
			for (size_t i = 0; i < left / 2; i++)
				sums[i] = vector_pair_sums(sums[2 * i], sums[2 * i + 1]);

		if (count - first >= LANES)
			vector_store(out + first, sums[0]);
		else
			memcpy(out + first, sums, (count - first) * sizeof(float));
	}
}

__attribute__((nonnull)) static void polyphase(float *out, size_t count, const float *samples,
					       const float *taps, size_t length,
					       const struct filter_place *places)
{
	filter(out, count, &(struct filter_job){ samples, taps, length, places, 0, count - 1 });
}

static void decimate(float *out, size_t count, const float *samples, const float *taps,
		     size_t length, size_t factor)
{
	filter(out, count, &(struct filter_job){ samples, taps, length, NULL, factor, count - 1 });
}

static void blend(float *restrict values, const float *targets, const float *shares, size_t count)
{
	for (size_t i = 0; i < count; i++)
		values[i] += shares[i] * (targets[i] - values[i]);
}

static void subtract(float *restrict out, const float *values, size_t count, float offset)
{
	for (size_t i = 0; i < count; i++)
		out[i] = values[i] - offset;
}

static void multiply(float *restrict out, const float *values, const float *factors, size_t count)
{
	for (size_t i = 0; i < count; i++)
		out[i] = values[i] * factors[i];
}

static void divide_by_index(float *restrict out, const float *values, size_t count, float scale)
{
	out[0] = 0;
	for (int32_t i = 1; i < (int32_t)count; i++)
		out[i] = scale * values[i] / (float)i;
}

static void magnitudes(float *restrict out, const float *pairs, size_t count)
{
	for (size_t i = 0; i < count; i++)
		out[i] = sqrtf(pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * pairs[2 * i + 1]);
}

static void real_parts(float *restrict out, const float *pairs, size_t count)
{
	for (size_t i = 0; i < count; i++)
		out[i] = pairs[2 * i];
}

static void unfold(float *restrict out_pairs, const float *pairs, const float *gains, size_t count)
{
	for (size_t i = 0; i < count / 2; i++) {
		out_pairs[2 * i] = gains[i] * pairs[2 * i];
		out_pairs[2 * i + 1] = gains[i] * pairs[2 * i + 1];
	}
	for (size_t i = count / 2; i < count; i++) {
		out_pairs[2 * i] = gains[i] * pairs[2 * (count - i)];
		out_pairs[2 * i + 1] = -gains[i] * pairs[2 * (count - i) + 1];
	}
}

static size_t count_between(const float *values, size_t count, float low, float high)
{
	uint32_t between = 0;

	for (size_t i = 0; i < count; i++)
		between += (values[i] > low) & (values[i] < high);
	return between;
}

/* The last values, fewer than a vector's, with `filler` in the other lanes. */
static ALWAYS_INLINE vector load_rest(const float *values, size_t count, float filler)
{
	vector rest = (vector){ 0 } + filler;

	for (size_t i = 0; i < count % LANES; i++)
		rest[i] = values[count - 1 - i];
	return rest;
}

static float sum_deviations(const float *values, size_t count, float centre)
{
	vector sum = load_rest(values, count, centre) - centre;

	for (size_t i = 0; i + LANES <= count; i += LANES)
		sum += vector_load(values + i) - centre;
	return vector_sum(sum);
}

static float sum_squares(const float *values, size_t count)
{
	vector sums = { 0 };
	float rest = 0;
	size_t i = 0;

	for (; i + LANES <= count; i += LANES)
		sums += vector_load(values + i) * vector_load(values + i);
	for (; i < count; i++)
		rest += values[i] * values[i];
	return vector_sum(sums) + rest;
}

static struct power_sums sum_powers(const float *values, size_t count, float centre)
{
	vector rest = load_rest(values, count, centre) - centre;
	vector squares = rest * rest;
	vector cubes = squares * rest;
	vector fourths = squares * squares;
	vector peaks = vector_abs(rest);
	float peak = 0;

	for (size_t i = 0; i + LANES <= count; i += LANES) {
		vector deviation = vector_load(values + i) - centre;
		vector square = deviation * deviation;

		squares += square;
		cubes += square * deviation;
		fourths += square * square;
		peaks = vector_max(peaks, vector_abs(deviation));
	}
	for (size_t i = 0; i < LANES; i++)
		peak = peaks[i] > peak ? peaks[i] : peak;
	return (struct power_sums){ vector_sum(squares), vector_sum(cubes), vector_sum(fourths),
				    peak };
}

const struct kernels KERNELS = {
	.name = KERNELS_NAME,
	.polyphase = polyphase,
	.decimate = decimate,
	.blend = blend,
	.subtract = subtract,
	.multiply = multiply,
	.divide_by_index = divide_by_index,
	.magnitudes = magnitudes,
	.real_parts = real_parts,
	.unfold = unfold,
	.count_between = count_between,
	.sum_deviations = sum_deviations,
	.sum_squares = sum_squares,
	.sum_powers = sum_powers,
};
