/*
 * Sums are written with vector types, since a compiler may not reorder them. The other loops are
 * plain, and left to its vectoriser.
 */
#include "dsp/kernels.h"

#include <math.h>
#include <sys/param.h>

#include "dsp/vector.h"

/* Tiles that share each load of taps: as many as leave registers for the taps and a sample. */
#define TILE_VECTORS (TILE_WIDTH / LANES)
#define TILE_GROUP MIN(12 / TILE_VECTORS, 6)

/* Sums that are kept apart, to hide the latency of an addition. */
#define CHAINS ((size_t)4)

/* The lanes of the result add up to the output. */
static ALWAYS_INLINE vector interpolate_at(const struct interpolation *job, uint64_t position)
{
	uint32_t phase = (uint32_t)position;
	size_t row = phase >> (32 - INTERPOLATION_PHASE_BITS);
	float share = (float)(phase << INTERPOLATION_PHASE_BITS) * 0x1p-32F;
	const float *samples = job->samples + (position >> 32);
	const float *taps = job->rows + row * INTERPOLATION_TAPS;
	vector sum = { 0 };

	for (size_t i = 0; i < INTERPOLATION_TAPS; i += LANES) {
		vector lower = vector_load(taps + i);
		vector upper = vector_load(taps + INTERPOLATION_TAPS + i);

		sum += vector_load(samples + i) * (lower + share * (upper - lower));
	}
	return sum;
}

static void interpolate(float *out, size_t count, struct interpolation job)
{
	size_t done = 0;

	for (; done + LANES <= count; done += LANES) {
		vector sums[LANES];

		for (size_t i = 0; i < LANES; i++, job.position += job.step)
			sums[i] = interpolate_at(&job, job.position);
		vector_store(out + done, vector_sums(sums));
	}
	for (; done < count; done++, job.position += job.step)
		out[done] = vector_sum(interpolate_at(&job, job.position));
}

/* Adds one row to the lower half of each tile's outputs, and one to the upper half. */
static ALWAYS_INLINE void add_rows(vector sums[][TILE_VECTORS], size_t count, const float *samples,
				   const struct tile_job *job, size_t lower_row, size_t upper_row)
{
	for (size_t tile = 0; tile < count; tile++) {
		for (size_t i = 0; i < TILE_VECTORS; i++) {
			size_t row = 2 * i < TILE_VECTORS ? lower_row : upper_row;

			sums[tile][i] += samples[tile * job->sample_stride + row] *
					 vector_load(job->taps + row * TILE_WIDTH + i * LANES);
		}
	}
}

/* `count` is a constant, so that the sums stay in registers. */
static ALWAYS_INLINE void tile_group(const struct tile_job *job, size_t first, size_t count)
{
	const float *samples = job->samples + first * job->sample_stride;
	float *out = job->out + first * job->out_stride;
	size_t half_rows = TILE_VECTORS > 1 ? job->half_rows : 0;
	size_t end = job->rows - half_rows;
	vector sums[TILE_GROUP][TILE_VECTORS] = { 0 };

	for (size_t row = 0; row < half_rows; row++)
		add_rows(sums, count, samples, job, row, end + row);
	for (size_t row = half_rows; row < end; row++)
		add_rows(sums, count, samples, job, row, row);
	for (size_t tile = 0; tile < count; tile++)
		for (size_t i = 0; i < TILE_VECTORS; i++)
			vector_store(out + tile * job->out_stride + i * LANES, sums[tile][i]);
}

/* In groups of even size, since a small one takes nearly as long as a full one. */
static void filter_tiles(struct tile_job job, size_t count)
{
	size_t done = 0;

	for (size_t groups = howmany(count, TILE_GROUP); groups > 0; groups--) {
		size_t size = (count - done) / groups;

		if (size == 1)
			tile_group(&job, done, 1);
		else if (size == 2)
			tile_group(&job, done, 2);
		else if (size == 3)
			tile_group(&job, done, 3);
		else if (size == 4)
			tile_group(&job, done, MIN(4, TILE_GROUP));
		else if (size == 5)
			tile_group(&job, done, MIN(5, TILE_GROUP));
		else
			tile_group(&job, done, TILE_GROUP);
		done += size;
	}
}

static void subtract(float *restrict out, const float *values, size_t count, float offset)
{
	for (size_t i = 0; i < count; i++)
		out[i] = values[i] - offset;
}

static void scale(float *restrict out, const float *values, size_t count, float factor)
{
	for (size_t i = 0; i < count; i++)
		out[i] = values[i] * factor;
}

static void multiply(float *restrict out, const float *values, const float *factors, size_t count)
{
	for (size_t i = 0; i < count; i++)
		out[i] = values[i] * factors[i];
}

static void divide_by_index(float *restrict out, const float *values, size_t count, float factor)
{
	out[0] = 0;
	for (int32_t i = 1; i < (int32_t)count; i++)
		out[i] = factor * values[i] / (float)i;
}

static void magnitudes(float *restrict out, const float *pairs, size_t count)
{
	for (size_t i = 0; i < count; i++)
		out[i] = sqrtf(pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * pairs[2 * i + 1]);
}

static void split_analytic(float *restrict real_parts, float *restrict out_magnitudes,
			   const float *pairs, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		float real = pairs[2 * i];
		float imaginary = pairs[2 * i + 1];

		real_parts[i] = real;
		out_magnitudes[i] = sqrtf(real * real + imaginary * imaginary);
	}
}

/*
 * The sum of a line and its mirror image's conjugate belongs to the even samples, and their
 * difference to the odd ones. Together they give both lines.
 */
static void real_magnitudes(float *restrict out, const float *pairs, const float *turns,
			    size_t count)
{
	for (size_t i = 1; i <= count / 2; i += LANES) {
		size_t mirror = count - i - (LANES - 1);
		struct complex_vector line = complex_load(pairs + 2 * i);
		struct complex_vector image = complex_load_reversed(pairs + 2 * mirror);
		vector cosine = vector_load(turns + i - 1);
		vector sine = vector_load(turns + count / 2 + i - 1);
		struct complex_vector even = { line.re + image.re, line.im - image.im };
		struct complex_vector odd = { line.im + image.im, image.re - line.re };
		vector re = cosine * odd.re + sine * odd.im;
		vector im = cosine * odd.im - sine * odd.re;

		vector_store(out + i, complex_abs(even.re + re, even.im + im) / 2);
		vector_store(out + mirror,
			     vector_reverse(complex_abs(even.re - re, even.im - im) / 2));
	}
	out[0] = fabsf(pairs[0] + pairs[1]);
}

/* As in real_magnitudes(), but here the second line is the one `count` further on. */
static void unfold(float *restrict out_pairs, const float *pairs, const float *turns,
		   const float *gains, size_t count)
{
	size_t half = 2 * count;

	for (size_t i = 0; i < half; i += LANES) {
		vector line = vector_load(pairs + i);
		vector mirrored = vector_load(pairs + half + 2 - i - LANES);
		vector image = __builtin_shufflevector(mirrored, -mirrored, MIRRORED_LANES);
		vector even = line + image;
		vector odd = line - image;
		vector swapped = __builtin_shufflevector(odd, odd, SWAPPED_LANES);
		vector turned =
			vector_load(turns + i) * odd + vector_load(turns + half + i) * swapped;

		vector_store(out_pairs + i, vector_load(gains + i) * (even + turned));
		vector_store(out_pairs + half + i, vector_load(gains + half + i) * (even - turned));
	}
}

static size_t count_between(const float *values, size_t count, float low, float high)
{
	uint32_t between = 0;

	for (size_t i = 0; i < count; i++)
		between += (values[i] > low) & (values[i] < high);
	return between;
}

/* As integers, which sort the same, since a compiler will not vectorise a float's minimum. */
static struct neighbours neighbours(const float *values, size_t count, float threshold)
{
	union float_bits {
		float value;
		int32_t bits;
	} limit = { threshold }, below = { 0 }, above = { INFINITY };

	for (size_t i = 0; i < count; i++) {
		int32_t bits;

		memcpy(&bits, values + i, sizeof(bits));

		int32_t is_below = -(bits < limit.bits);

		below.bits = MAX(below.bits, bits & is_below);
		above.bits = MIN(above.bits, (bits | is_below) & INT32_MAX);
	}
	return (struct neighbours){ below.value, above.value };
}

/* The last values, fewer than a vector's, with `filler` in the other lanes. */
static ALWAYS_INLINE vector load_rest(const float *values, size_t count, float filler)
{
	vector rest = (vector){ 0 } + filler;

	for (size_t i = 0; i < count % LANES; i++)
		rest[i] = values[count - 1 - i];
	return rest;
}

static ALWAYS_INLINE float sum_terms(const float *values, size_t count, float centre, bool squared)
{
	vector sums[CHAINS] = { 0 };
	float rest = 0;
	size_t i = 0;

	for (; i + CHAINS * LANES <= count; i += CHAINS * LANES) {
		for (size_t chain = 0; chain < CHAINS; chain++) {
			vector term = vector_load(values + i + chain * LANES) - centre;

			sums[chain] += squared ? term * term : term;
		}
	}
	for (; i < count; i++)
		rest += squared ? (values[i] - centre) * (values[i] - centre) : values[i] - centre;
	return vector_sum(sums[0] + sums[1] + sums[2] + sums[3]) + rest;
}

static float sum_deviations(const float *values, size_t count, float centre)
{
	return sum_terms(values, count, centre, false);
}

static float sum_squares(const float *values, size_t count)
{
	return sum_terms(values, count, 0, true);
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
	.interpolate = interpolate,
	.filter_tiles = filter_tiles,
	.subtract = subtract,
	.scale = scale,
	.multiply = multiply,
	.divide_by_index = divide_by_index,
	.magnitudes = magnitudes,
	.split_analytic = split_analytic,
	.real_magnitudes = real_magnitudes,
	.unfold = unfold,
	.count_between = count_between,
	.neighbours = neighbours,
	.sum_deviations = sum_deviations,
	.sum_squares = sum_squares,
	.sum_powers = sum_powers,
};
