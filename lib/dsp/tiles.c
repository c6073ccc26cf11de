#include "dsp/tiles.h"

#include <errno.h>
#include <string.h>

#include "dsp/floats.h"
#include "dsp/history.h"

#define MAX_TAPS 262144
/* A longer period would have too few repeats in a block to share their taps. */
#define MAX_PERIOD 288
#define MAX_CHOSEN_PERIOD 144

static size_t tile_count(size_t period)
{
	return howmany(period, TILE_WIDTH);
}

/* The multiple of the phases that fills its tiles best, or 0 if none can be had. */
static size_t choose_period(struct ratio step, size_t rows)
{
	uint64_t limit = MIN(MAX_TAPS / (TILE_WIDTH * rows) * TILE_WIDTH, MAX_PERIOD);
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

static void fill_output(const struct tiles *tiles, size_t output, struct lowpass lowpass)
{
	size_t column = output % TILE_WIDTH;
	size_t first = output - column;
	struct ratio_product at = ratio_times(tiles->step, (int64_t)output);
	size_t row = (size_t)(at.whole - ratio_floor(tiles->step, (int64_t)first));

	lowpass_taps(lowpass, (double)at.remainder / (double)tiles->step.denominator,
		     tiles->taps + first * tiles->rows + row * TILE_WIDTH + column, TILE_WIDTH);
}

int tiles_init(struct tiles *tiles, struct ratio step, struct lowpass lowpass)
{
	*tiles = (struct tiles){ kernels_best(), step, lowpass_tap_count(lowpass) };
	tiles->rows = tiles->length + (size_t)ratio_ceil(step, TILE_WIDTH - 1);
	tiles->period = choose_period(step, tiles->rows);
	if (tiles->period == 0)
		return -ERANGE;

	size_t outputs = tile_count(tiles->period) * TILE_WIDTH;

	tiles->taps = floats_new(outputs * tiles->rows);
	if (!tiles->taps)
		return -ENOMEM;
	memset(tiles->taps, 0, outputs * tiles->rows * sizeof(float));
	for (size_t output = 0; output < outputs; output++)
		fill_output(tiles, output, lowpass);
	return 0;
}

void tiles_destroy(struct tiles *tiles)
{
	free(tiles->taps);
}

int64_t tiles_first_input(const struct tiles *tiles, int64_t output)
{
	return ratio_floor(tiles->step, output) + 1 - (int64_t)tiles->length / 2;
}

void tiles_run(const struct tiles *tiles, const float *samples, int64_t first, float *out,
	       size_t count)
{
	int64_t period = (int64_t)tiles->period;
	int64_t begin = first % period + period;
	int64_t end = begin + (int64_t)count;
	int64_t first_input = ratio_floor(tiles->step, begin);
	struct tile_job job = {
		.out_stride = tiles->period,
		.sample_stride = (size_t)ratio_floor(tiles->step, period),
		.taps = tiles->taps,
		.rows = tiles->rows,
		.half_rows = (size_t)ratio_floor(tiles->step, TILE_WIDTH / 2),
	};

	for (int64_t tile = 0; tile < period; tile += TILE_WIDTH) {
		int64_t at = tile;

		while (at + TILE_WIDTH <= begin)
			at += period;
		if (at < end) {
			job.out = out + (at - begin);
			job.samples = samples + (ratio_floor(tiles->step, at) - first_input);
			tiles->kernels->filter_tiles(job, (size_t)howmany(end - at, period));
		}
		job.taps += TILE_WIDTH * job.rows;
	}
}
