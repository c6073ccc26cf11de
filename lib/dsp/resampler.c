/*
 * The table has a row of taps for each phase, the fraction of a sample by which an output follows
 * an input. Where the step has few phases, each has its row. Otherwise an output is interpolated
 * between the results of the two nearest rows.
 */
#include "dsp/resampler.h"

#include <math.h>

#include "dsp/floats.h"
#include "dsp/kaiser.h"
#include "dsp/kernels.h"
#include "dsp/shared.h"

#define MAX_EXACT_TAPS 131072
/* Interpolating between rows that lie 1 / 800 of a period apart errs by -102 dB. */
#define ROWS_PER_PERIOD 800
#define CHUNK 256

struct resampler {
	const struct kernels *kernels;
	struct ratio step;
	size_t length;
	size_t phases;
	float *taps;
	struct filter_place *places; /* of outputs 0 to phases + CHUNK. NULL: interpolate. */
};

/* Each row adds up to 1, or a constant offset would turn into a tone. */
static void fill_row(float *row, size_t length, double phase, const struct resampler_design *design)
{
	double reach = kaiser_reach(design->stop - design->pass);
	double cutoff = (design->pass + design->stop) / 2;
	double sum = 0;

	for (size_t i = 0; i < length; i++) {
		double time = (double)i + 1 - (double)length / 2 - phase;

		row[i] = (float)(ideal_lowpass(time, cutoff) * kaiser_window(time, reach));
		sum += row[i];
	}
	for (size_t i = 0; i < length; i++)
		row[i] = (float)(row[i] / sum);
}

static struct filter_place *make_places(const struct resampler *resampler)
{
	size_t count = resampler->phases + CHUNK;
	struct filter_place *places = calloc(count, sizeof(*places));

	for (size_t i = 0; places && i < count; i++) {
		struct ratio_product at = ratio_times(resampler->step, (int64_t)i);

		places[i].sample = (uint32_t)at.whole;
		places[i].tap = (uint32_t)(at.remainder * resampler->length);
	}
	return places;
}

static void destroy(void *table)
{
	struct resampler *resampler = table;

	free(resampler->taps);
	free(resampler->places);
	free(resampler);
}

static void *make(const void *key)
{
	const struct resampler_design *design = key;
	double reach = kaiser_reach(design->stop - design->pass);
	size_t length = TAP_MULTIPLE * (size_t)ceil(2 * reach / TAP_MULTIPLE);
	bool exact = design->step.denominator <= MAX_EXACT_TAPS / length;
	size_t phases = exact ? (size_t)design->step.denominator
			      : (size_t)ceil(ROWS_PER_PERIOD * design->stop);
	size_t rows = exact ? phases : phases + 1;
	struct resampler *resampler = malloc(sizeof(*resampler));

	if (!resampler)
		return NULL;
	*resampler = (struct resampler){ kernels_best(), design->step, length, phases };
	resampler->taps = floats_new(rows * length);
	resampler->places = exact ? make_places(resampler) : NULL;
	if (!resampler->taps || (exact && !resampler->places)) {
		destroy(resampler);
		return NULL;
	}
	for (size_t i = 0; i < rows; i++)
		fill_row(resampler->taps + i * length, length, (double)i / (double)phases, design);
	return resampler;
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

/* In both, `samples` begins with the first input of output `first`. */
static void run_exact(const struct resampler *resampler, const float *samples, int64_t first,
		      float *out, size_t count)
{
	const struct filter_place *period = resampler->places + first % (int64_t)resampler->phases;
	struct filter_place places[CHUNK];

	if (resampler->phases == 1) {
		resampler->kernels->decimate(out, count, samples, resampler->taps,
					     resampler->length, (size_t)resampler->step.numerator);
		return;
	}
	for (size_t i = 0; i < CHUNK; i++)
		places[i] =
			(struct filter_place){ period[i].sample - period->sample, period[i].tap };
	resampler->kernels->polyphase(out, count, samples, resampler->taps, resampler->length,
				      places);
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
	history_make_room(out);
	while (out->run.end < end) {
		struct span chunk = { out->run.end, MIN(out->run.end + CHUNK, end) };
		size_t count = (size_t)span_length(chunk);
		const float *samples = history_read(in, resampler_inputs(resampler, chunk));
		float *room = history_append(out, count);

		if (resampler->places)
			run_exact(resampler, samples, chunk.begin, room, count);
		else
			run_interpolated(resampler, samples, chunk.begin, room, count);
	}
}
