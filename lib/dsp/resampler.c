/*
 * An output's taps depend on its phase, the fraction of a sample by which it follows an input.
 * Where the phases repeat soon, the table holds the exact taps for one period, in tiles. Otherwise
 * it holds a row of taps for each of many phases, and an output is interpolated between the results
 * of the two nearest rows.
 */
#include "dsp/resampler.h"

#include <math.h>
#include <string.h>

#include "dsp/floats.h"
#include "dsp/kaiser.h"
#include "dsp/kernels.h"
#include "dsp/shared.h"

#define MAX_TILE_TAPS 262144
/* A longer period would have too few repeats in a block to share their taps. */
#define MAX_CHOSEN_PERIOD 144
/* Interpolating between rows that lie 1 / 800 of a period apart errs by -102 dB. */
#define ROWS_PER_PERIOD 800
#define CHUNK 256

struct resampler {
	const struct kernels *kernels;
	struct ratio step;
	size_t length;
	float *taps;
	size_t period;    /* in outputs. 0: interpolate. */
	size_t tile_rows; /* with a period */
	size_t phases;    /* without */
};

/* The taps, `stride` apart, add up to 1, or a constant offset would turn into a tone. */
static void fill_taps(float *taps, size_t stride, size_t length, double phase,
		      const struct resampler_design *design)
{
	double reach = kaiser_reach(design->stop - design->pass);
	double cutoff = (design->pass + design->stop) / 2;
	double sum = 0;

	for (size_t i = 0; i < length; i++) {
		double time = (double)i + 1 - (double)length / 2 - phase;

		taps[i * stride] =
			(float)(ideal_lowpass(time, cutoff) * kaiser_window(time, reach));
		sum += taps[i * stride];
	}
	for (size_t i = 0; i < length; i++)
		taps[i * stride] = (float)(taps[i * stride] / sum);
}

static size_t tile_count(size_t period)
{
	return (period + TILE_WIDTH - 1) / TILE_WIDTH;
}

/* The multiple of the phases that fills its tiles best, or 0 if none can be had. */
static size_t choose_period(struct ratio step, size_t tile_rows)
{
	uint64_t limit = MAX_TILE_TAPS / (TILE_WIDTH * tile_rows) * TILE_WIDTH;
	size_t best = 0;

	if ((uint64_t)ratio_ceil(step, TILE_WIDTH) >= HISTORY_MARGIN)
		return 0;
	limit = MIN(limit, MAX(step.denominator, MAX_CHOSEN_PERIOD));
	for (uint64_t period = step.denominator; period <= limit; period += step.denominator)
		if (period >= TILE_WIDTH &&
		    (best == 0 || period * tile_count(best) > best * tile_count((size_t)period)))
			best = (size_t)period;
	return best;
}

static float *make_tiles(const struct resampler *resampler, const struct resampler_design *design)
{
	size_t outputs = tile_count(resampler->period) * TILE_WIDTH;
	float *taps = floats_new(outputs * resampler->tile_rows);

	if (!taps)
		return NULL;
	memset(taps, 0, outputs * resampler->tile_rows * sizeof(float));
	for (size_t output = 0; output < outputs; output++) {
		size_t column = output % TILE_WIDTH;
		size_t first = output - column;
		struct ratio_product at = ratio_times(design->step, (int64_t)output);
		size_t row = (size_t)(at.whole - ratio_floor(design->step, (int64_t)first));

		fill_taps(taps + first * resampler->tile_rows + row * TILE_WIDTH + column,
			  TILE_WIDTH, resampler->length,
			  (double)at.remainder / (double)design->step.denominator, design);
	}
	return taps;
}

static float *make_rows(const struct resampler *resampler, const struct resampler_design *design)
{
	float *taps = floats_new((resampler->phases + 1) * resampler->length);

	for (size_t i = 0; taps && i <= resampler->phases; i++)
		fill_taps(taps + i * resampler->length, 1, resampler->length,
			  (double)i / (double)resampler->phases, design);
	return taps;
}

static void destroy(void *table)
{
	struct resampler *resampler = table;

	free(resampler->taps);
	free(resampler);
}

static void *make(const void *key)
{
	const struct resampler_design *design = key;
	size_t length = 2 * (size_t)ceil(kaiser_reach(design->stop - design->pass));
	struct resampler *resampler = malloc(sizeof(*resampler));

	if (!resampler)
		return NULL;
	*resampler = (struct resampler){ kernels_best(), design->step, length };
	resampler->tile_rows = length + (size_t)ratio_ceil(design->step, TILE_WIDTH - 1);
	resampler->period = choose_period(design->step, resampler->tile_rows);
	if (resampler->period) {
		resampler->taps = make_tiles(resampler, design);
	} else {
		resampler->length = roundup(length, TAP_MULTIPLE);
		resampler->phases = (size_t)ceil(ROWS_PER_PERIOD * design->stop);
		resampler->taps = make_rows(resampler, design);
	}
	if (resampler->taps)
		return resampler;
	free(resampler);
	return NULL;
}

const struct resampler *resampler_acquire(const struct resampler_design *design)
{
	static const struct shared_kind resamplers = { sizeof(*design), make, destroy };

	return shared_acquire(&resamplers, design);
}

size_t resampler_length(const struct resampler *resampler)
{
	return resampler->length;
}

struct span resampler_inputs(const struct resampler *resampler, struct span outputs)
{
	int64_t half = (int64_t)resampler->length / 2;

	return (struct span){ ratio_floor(resampler->step, outputs.begin) + 1 - half,
			      ratio_floor(resampler->step, outputs.end - 1) + 1 + half };
}

struct span resampler_outputs(const struct resampler *resampler, struct span inputs)
{
	struct ratio inverse = ratio_inverse(resampler->step);
	int64_t half = (int64_t)resampler->length / 2;

	return (struct span){ ratio_ceil(inverse, inputs.begin + half - 1),
			      ratio_ceil(inverse, inputs.end - half) };
}

/*
 * In both, `samples` begins with the first input of output `first`.
 *
 * Tiles jut out at both ends, into the histories' margins or over outputs that are put back.
 */
static void run_tiles(const struct resampler *resampler, const float *samples, int64_t first,
		      float *out, size_t count)
{
	int64_t period = (int64_t)resampler->period;
	int64_t begin = first % period + period;
	int64_t end = begin + (int64_t)count;
	struct tile_job job = {
		.out_stride = resampler->period,
		.sample_stride = (size_t)ratio_floor(resampler->step, period),
		.taps = resampler->taps,
		.rows = resampler->tile_rows,
	};
	int64_t first_input = ratio_floor(resampler->step, begin);
	float earlier[TILE_WIDTH];

	memcpy(earlier, out - TILE_WIDTH, sizeof(earlier));
	for (int64_t tile = 0; tile < period; tile += TILE_WIDTH) {
		int64_t at = tile;

		while (at + TILE_WIDTH <= begin)
			at += period;
		if (at < end) {
			job.out = out + (at - begin);
			job.samples = samples + (ratio_floor(resampler->step, at) - first_input);
			resampler->kernels->filter_tiles(job, (size_t)howmany(end - at, period));
		}
		job.taps += TILE_WIDTH * job.rows;
	}
	memcpy(out - TILE_WIDTH, earlier, sizeof(earlier));
}

static void run_interpolated(const struct resampler *resampler, const float *samples, int64_t first,
			     float *out, size_t count)
{
	/* Fixed point with 32 bits of fraction. Each chunk starts from the exact position. */
	double unit = 0x1p32 / (double)resampler->step.denominator;
	uint64_t step = (uint64_t)((double)resampler->step.numerator * unit);
	uint64_t at = (uint64_t)((double)ratio_times(resampler->step, first).remainder * unit);
	size_t length = resampler->length;
	struct filter_place places[CHUNK];
	float shares[CHUNK];
	float next_row[CHUNK];

	/* Rounding must not carry an output past its last input. */
	at -= MIN(at, 1);
	step--;
	for (size_t i = 0; i < CHUNK; i++, at += step) {
		uint64_t row = (at & UINT32_MAX) * resampler->phases;

		places[i].sample = (uint32_t)(at >> 32);
		places[i].tap = (uint32_t)((row >> 32) * length);
		shares[i] = (float)(uint32_t)row * 0x1p-32F;
	}
	resampler->kernels->polyphase(out, count, samples, resampler->taps, length, places);
	resampler->kernels->polyphase(next_row, count, samples, resampler->taps + length, length,
				      places);
	resampler->kernels->blend(out, next_row, shares, count);
}

void resampler_run(const struct resampler *resampler, const struct history *in, struct history *out,
		   int64_t end)
{
	int64_t most = resampler->period ? (int64_t)out->block : CHUNK;

	history_make_room(out);
	while (out->run.end < end) {
		struct span chunk = { out->run.end, MIN(out->run.end + most, end) };
		size_t count = (size_t)span_length(chunk);
		const float *samples = history_read(in, resampler_inputs(resampler, chunk));
		float *room = history_append(out, count);

		if (resampler->period)
			run_tiles(resampler, samples, chunk.begin, room, count);
		else
			run_interpolated(resampler, samples, chunk.begin, room, count);
	}
}
