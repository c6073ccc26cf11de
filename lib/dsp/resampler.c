/*
 * Where the outputs' phases repeat soon, tiles do all the work. Otherwise they filter to a middle
 * rate, in a simple ratio to the input's, at which the signal fills so little of the band that a
 * few taps interpolate it at any time.
 */
#include "dsp/resampler.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "dsp/floats.h"
#include "dsp/shared.h"
#include "dsp/tiles.h"

/* The most that INTERPOLATION_TAPS can keep apart from its mirror image, in cycles per sample. */
#define MIDDLE_BAND 0.3
#define MIDDLE_CHUNK 4096
#define MIDDLE_REACH (INTERPOLATION_TAPS / 2)

struct resampler {
	struct ratio step;
	size_t length;
	struct tiles tiles;

	/* Only with a middle rate */
	struct ratio middle_step; /* its samples per output */
	float *rows;
};

/* Blending rows that lie this close errs by -103 dB at the band's end. */
static float *make_rows(void)
{
	/* Its transition is as narrow as the taps allow. */
	const struct lowpass lowpass = { 0.305, 0.695 };
	float *rows = floats_new((size_t)(INTERPOLATION_PHASES + 1) * INTERPOLATION_TAPS);

	assert(lowpass_tap_count(lowpass) == INTERPOLATION_TAPS);
	for (size_t i = 0; rows && i <= INTERPOLATION_PHASES; i++)
		lowpass_taps(lowpass, (double)i / INTERPOLATION_PHASES,
			     rows + i * INTERPOLATION_TAPS, 1);
	return rows;
}

static int init_two_stages(struct resampler *resampler, struct lowpass lowpass)
{
	/* From a slow source the middle rate is higher than it has to be, for a shorter delay. */
	uint64_t sixteenths = MIN((uint64_t)(TILE_WIDTH * MIDDLE_BAND / lowpass.stop),
				  (uint64_t)ratio_ceil(resampler->step, TILE_WIDTH));
	struct ratio first_step = ratio_of((double)sixteenths, TILE_WIDTH);
	int result = tiles_init(&resampler->tiles, first_step, lowpass);

	resampler->middle_step = (struct ratio){ resampler->step.numerator * TILE_WIDTH,
						 resampler->step.denominator * sixteenths };
	resampler->length =
		resampler->tiles.length + 2 * (size_t)ratio_ceil(first_step, MIDDLE_REACH);
	resampler->rows = make_rows();
	return resampler->rows ? result : -ENOMEM;
}

static void destroy(void *table)
{
	struct resampler *resampler = table;

	tiles_destroy(&resampler->tiles);
	free(resampler->rows);
	free(resampler);
}

static void *make(const void *key)
{
	const struct resampler_design *design = key;
	struct lowpass lowpass = { design->pass, design->stop };
	struct resampler *resampler = malloc(sizeof(*resampler));

	if (!resampler)
		return NULL;
	*resampler = (struct resampler){ design->step, lowpass_tap_count(lowpass) };

	int result = tiles_init(&resampler->tiles, design->step, lowpass);

	if (result == -ERANGE)
		result = init_two_stages(resampler, lowpass);
	if (result == 0)
		return resampler;
	destroy(resampler);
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

/* In both, `samples` begins with the first of resampler_inputs(). */
static void run_one_stage(const struct resampler *resampler, const float *samples,
			  struct span outputs, float *out)
{
	float earlier[TILE_WIDTH];

	memcpy(earlier, out - TILE_WIDTH, sizeof(earlier));
	tiles_run(&resampler->tiles, samples, outputs.begin, out, (size_t)span_length(outputs));
	memcpy(out - TILE_WIDTH, earlier, sizeof(earlier));
}

static void run_two_stages(const struct resampler *resampler, const float *samples,
			   struct span outputs, float *out)
{
	struct ratio step = resampler->middle_step;
	struct ratio_product first = ratio_times(step, outputs.begin);
	struct span middle = { first.whole + 1 - MIDDLE_REACH,
			       ratio_floor(step, outputs.end - 1) + 1 + MIDDLE_REACH };
	double unit = 0x1p32 / (double)step.denominator;
	float room[MIDDLE_CHUNK + 2 * TILE_WIDTH];

	/* Each chunk starts from the exact position. Rounding must not carry it past the end. */
	struct interpolation job = {
		.samples = room + TILE_WIDTH,
		.rows = resampler->rows,
		.position = MAX((uint64_t)((double)first.remainder * unit), 1) - 1,
		.step = (uint64_t)((double)step.numerator * unit) - 1,
	};

	assert(span_length(middle) <= MIDDLE_CHUNK);
	samples += tiles_first_input(&resampler->tiles, middle.begin) -
		   resampler_inputs(resampler, outputs).begin;
	tiles_run(&resampler->tiles, samples, middle.begin, room + TILE_WIDTH,
		  (size_t)span_length(middle));
	resampler->tiles.kernels->interpolate(out, (size_t)span_length(outputs), job);
}

void resampler_run(const struct resampler *resampler, const struct history *in, struct history *out,
		   int64_t end)
{
	int64_t most = (int64_t)out->block;

	if (resampler->rows)
		most = (MIDDLE_CHUNK - INTERPOLATION_TAPS) / ratio_ceil(resampler->middle_step, 1);
	history_make_room(out);
	while (out->run.end < end) {
		struct span chunk = { out->run.end, MIN(out->run.end + most, end) };
		const float *samples = history_read(in, resampler_inputs(resampler, chunk));
		float *room = history_append(out, (size_t)span_length(chunk));

		if (resampler->rows)
			run_two_stages(resampler, samples, chunk, room);
		else
			run_one_stage(resampler, samples, chunk, room);
	}
}
