/*
 * The inner loops. kernels.c is compiled once for each instruction set, and the best that the CPU
 * has is chosen at run time. No pointer needs to be aligned, and no two arrays may overlap.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The lanes of the widest vector. */
#define MAX_LANES 16

#define INTERPOLATION_TAPS MAX_LANES
#define INTERPOLATION_PHASE_BITS 8
#define INTERPOLATION_PHASES (1 << INTERPOLATION_PHASE_BITS)

/* Outputs at regular distances between samples. Positions have 32 bits of fraction. */
struct interpolation {
	const float *samples;
	const float *rows; /* of taps, for each phase from 0 to 1, both included */
	uint64_t position; /* its whole part names the first output's first sample */
	uint64_t step;
};

/* A tile is this many neighbouring outputs of a filter. */
#define TILE_WIDTH 16

/* Tiles that have the same taps, at regular distances in the input and in the output. */
struct tile_job {
	float *out;
	size_t out_stride; /* at least TILE_WIDTH */
	const float *samples;
	size_t sample_stride;
	const float *taps; /* a row for each sample, with its weight in each output */
	size_t rows;
	/* So many first rows are 0 in the upper half, and as many last ones in the lower. */
	size_t half_rows;
};

/* Sums of the second to fourth powers, and the largest magnitude. */
struct power_sums {
	float squares;
	float cubes;
	float fourths;
	float peak;
};

struct neighbours {
	float below;
	float above; /* or equal */
};

struct kernels {
	const char *name;

	/* An output's taps are a blend of the two rows nearest to its phase. */
	void (*interpolate)(float *out, size_t count, struct interpolation job);
	void (*filter_tiles)(struct tile_job job, size_t count);

	void (*subtract)(float *out, const float *values, size_t count, float offset);
	void (*scale)(float *out, const float *values, size_t count, float factor);
	void (*multiply)(float *out, const float *values, const float *factors, size_t count);
	/* out[i] = factor * values[i] / i, and out[0] = 0. */
	void (*divide_by_index)(float *out, const float *values, size_t count, float factor);

	/* Complex numbers are pairs of floats, and `count` counts the pairs. */
	void (*magnitudes)(float *out, const float *pairs, size_t count);
	void (*split_analytic)(float *real_parts, float *magnitudes, const float *pairs,
			       size_t count);
	/*
	 * The first `count` magnitudes of a real signal's spectrum, from the transform of its
	 * samples taken as pairs. `turns` has the cosines of pi * i / count for i from 1 to count /
	 * 2, and then the sines. `count` is a multiple of 2 * MAX_LANES.
	 */
	void (*real_magnitudes)(float *out, const float *pairs, const float *turns, size_t count);
	/*
	 * All 2 * `count` lines of that spectrum, doubled and with a gain for each float. After the
	 * transform comes its first pair again. With a = pi * i / count for each of its pairs,
	 * `turns` has the pairs (-sin a, -sin a), and then (cos a, -cos a).
	 */
	void (*unfold)(float *out_pairs, const float *pairs, const float *turns, const float *gains,
		       size_t count);

	/* How many lie strictly between the two. NaN does not. */
	size_t (*count_between)(const float *values, size_t count, float low, float high);
	/* The nearest to a threshold, of values that are finite and not negative. */
	struct neighbours (*neighbours)(const float *values, size_t count, float threshold);
	float (*sum_deviations)(const float *values, size_t count, float centre);
	float (*sum_squares)(const float *values, size_t count);
	struct power_sums (*sum_powers)(const float *values, size_t count, float centre);
};

extern const struct kernels kernels_portable;
extern const struct kernels kernels_avx2;
extern const struct kernels kernels_avx512;

/* Those that this CPU can run, from the portable ones at 0 to the best. NULL past that. */
const struct kernels *kernels_at(size_t index);
const struct kernels *kernels_best(void);
