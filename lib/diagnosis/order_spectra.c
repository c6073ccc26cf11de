#include "diagnosis/order_spectra.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "dsp/fft.h"
#include "dsp/floats.h"
#include "dsp/moments.h"
#include "dsp/shared.h"

#define HOP_TURNS 24
#define MIN_LAST_HOP_TURNS 8
#define AVERAGED_SEGMENTS 8  /* older ones fade */
#define INDEPENDENT_TURNS 34 /* Hann windows this far apart share next to nothing */
#define STEPS_PER_CYCLE 3    /* of the highest order */
#define FLOOR_REACH 2        /* orders to either side */
#define FLOOR_STRIDE 4       /* bins; those between add little */

static size_t segment_length(const struct order_spectra *spectra)
{
	return SEGMENT_TURNS * spectra->steps_per_turn;
}

static size_t bin_count(const struct order_spectra *spectra)
{
	return (spectra->order_count + FLOOR_REACH) * BINS_PER_ORDER;
}

/* The least of 32, 40, 48, 64, 80 and so on that is enough. */
static size_t fast_length(size_t wanted)
{
	size_t unit = 8;

	while (6 * unit < wanted)
		unit *= 2;
	return MAX((wanted + unit - 1) / unit, 4) * unit;
}

int order_spectra_init(struct order_spectra *spectra, double highest_order)
{
	spectra->order_count = (size_t)ceil(highest_order) + 2;
	spectra->steps_per_turn = fast_length(STEPS_PER_CYCLE * spectra->order_count);

	size_t length = segment_length(spectra);

	for (size_t i = 0; i < TRACE_COUNT; i++) {
		struct order_spectrum *spectrum = &spectra->of[i];

		spectrum->ring = floats_new(length);
		spectrum->power = floats_new(bin_count(spectra));
		spectrum->floor = floats_new(spectra->order_count);
		if (!spectrum->ring || !spectrum->power || !spectrum->floor)
			return -ENOMEM;
	}
	spectra->speeds_hz = floats_new(length);
	spectra->window = floats_new(length);
	spectra->work[0] = floats_new(2 * length);
	spectra->work[1] = floats_new(2 * length + 2);
	spectra->fft = fft_acquire(FFT_REAL, 2 * length);
	if (!spectra->speeds_hz || !spectra->window || !spectra->work[0] || !spectra->work[1] ||
	    !spectra->fft)
		return -ENOMEM;
	order_spectra_restart(spectra);
	return 0;
}

void order_spectra_destroy(struct order_spectra *spectra)
{
	for (size_t i = 0; i < TRACE_COUNT; i++) {
		free(spectra->of[i].ring);
		free(spectra->of[i].power);
		free(spectra->of[i].floor);
	}
	free(spectra->speeds_hz);
	free(spectra->window);
	free(spectra->work[0]);
	free(spectra->work[1]);
	shared_release(spectra->fft);
}

void order_spectra_restart(struct order_spectra *spectra)
{
	for (size_t i = 0; i < TRACE_COUNT; i++) {
		spectra->of[i].part = 0;
		memset(spectra->of[i].power, 0, bin_count(spectra) * sizeof(float));
	}
	spectra->segment_turns = spectra->turns = spectra->averages = 0;
	spectra->shaft_hz = spectra->drift = 0;
	spectra->steps = 0;
	spectra->phase = 0;
	spectra->segments = 0;
	spectra->next_segment_end = (int64_t)segment_length(spectra);
}

/*
 * Each step gets the integral of the trace over it, whichever of the two is the finer. The hop
 * spans `span` steps, and completes `count` of them.
 */
static void resample(const struct order_spectra *spectra, struct order_spectrum *spectrum,
		     const struct trace *trace, double span, size_t count)
{
	size_t length = segment_length(spectra);
	size_t place = (size_t)(spectra->steps % (int64_t)length);
	double samples_per_step = (double)trace->count / span;
	double steps_per_sample = 1 / samples_per_step;
	double taken = -spectrum->part * samples_per_step;
	double sum = 0;
	size_t next = 0;

	for (size_t step = 0; step < count; step++) {
		double edge = ((double)step + 1 - spectra->phase) * samples_per_step;
		size_t whole = MIN((size_t)(int)edge, trace->count - 1);

		while (next < whole)
			sum += trace->samples[next++];

		double integral = sum + (edge - (double)(int)whole) * trace->samples[whole];

		spectrum->ring[place] = (float)((integral - taken) * steps_per_sample);
		place = place + 1 < length ? place + 1 : 0;
		taken = integral;
	}
	while (next < trace->count)
		sum += trace->samples[next++];
	spectrum->part = (sum - taken) * steps_per_sample;
}

static void find_floor(const struct order_spectra *spectra, struct order_spectrum *spectrum)
{
	float values[2 * FLOOR_REACH * BINS_PER_ORDER / FLOOR_STRIDE];

	for (size_t order = 0; order < spectra->order_count; order++) {
		size_t first = order < FLOOR_REACH ? 0 : (order - FLOOR_REACH) * BINS_PER_ORDER;
		size_t count = 0;

		for (size_t bin = first; bin < (order + FLOOR_REACH) * BINS_PER_ORDER;
		     bin += FLOOR_STRIDE)
			values[count++] = spectrum->power[bin];
		spectrum->floor[order] = (float)median_of(values, count);
	}
}

double order_spectrum_floor(const struct order_spectrum *spectrum, double order)
{
	size_t below = (size_t)order;
	double share = order - (double)below;

	return (1 - share) * spectrum->floor[below] + share * spectrum->floor[below + 1];
}

/* Copies the newest `length` steps of a ring to work[0], and returns their mean. */
static float unroll(struct order_spectra *spectra, const float *ring, size_t length)
{
	size_t first =
		(size_t)((spectra->steps - (int64_t)length) % (int64_t)segment_length(spectra));
	size_t head = MIN(length, segment_length(spectra) - first);
	float sums[4] = { 0 };

	memcpy(spectra->work[0], ring + first, head * sizeof(float));
	memcpy(spectra->work[0] + head, ring, (length - head) * sizeof(float));
	for (size_t i = 0; i < length; i += ARRAY_SIZE(sums))
		for (size_t lane = 0; lane < ARRAY_SIZE(sums); lane++)
			sums[lane] += spectra->work[0][i + lane];
	return (sums[0] + sums[1] + sums[2] + sums[3]) / (float)length;
}

static void average_in(struct order_spectra *spectra, struct order_spectrum *spectrum,
		       size_t length, float weight)
{
	float *restrict steps = spectra->work[0];
	float *restrict pairs = spectra->work[1];
	float mean = unroll(spectra, spectrum->ring, length);

	for (size_t i = 0; i < length; i++)
		steps[i] = (steps[i] - mean) * spectra->window[i];
	memset(steps + length, 0, (2 * segment_length(spectra) - length) * sizeof(float));
	fft_run(spectra->fft, steps, pairs);
	for (size_t i = 0; i < bin_count(spectra); i++) {
		float power = pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * pairs[2 * i + 1];

		/* Only absurd samples overflow, and they must not stay in the mean for ever. */
		spectrum->power[i] +=
			weight * ((power < INFINITY ? power : 0) - spectrum->power[i]);
	}
	find_floor(spectra, spectrum);
}

static void note_speed(struct order_spectra *spectra, size_t length)
{
	float slowest_hz = INFINITY;
	float fastest_hz = 0;

	unroll(spectra, spectra->speeds_hz, length);
	spectra->shaft_hz = 0;
	for (size_t i = 0; i < length; i++) {
		slowest_hz = MIN(slowest_hz, spectra->work[0][i]);
		fastest_hz = MAX(fastest_hz, spectra->work[0][i]);
		spectra->shaft_hz += spectra->work[0][i];
	}
	spectra->shaft_hz /= (double)length;
	spectra->drift = (fastest_hz - slowest_hz) / spectra->shaft_hz;
}

static void add_segment(struct order_spectra *spectra, size_t length)
{
	double per_turn = (double)spectra->steps_per_turn;
	double fading_turns = SEGMENT_TURNS + (2 * AVERAGED_SEGMENTS - 2) * HOP_TURNS;

	if (spectra->window_length != length)
		for (size_t i = 0; i < length; i++)
			spectra->window[i] = (float)pow(sin(M_PI * (double)i / (double)length), 2);
	spectra->window_length = length;
	spectra->segments = MIN(spectra->segments + 1, AVERAGED_SEGMENTS);
	for (size_t i = 0; i < TRACE_COUNT; i++)
		average_in(spectra, &spectra->of[i], length, 1 / (float)spectra->segments);
	note_speed(spectra, length);

	spectra->segment_turns = (double)length / per_turn;
	spectra->turns = fmin((double)spectra->steps / per_turn, fading_turns);
	spectra->averages = 1 + fmax(spectra->turns - SEGMENT_TURNS, 0) / INDEPENDENT_TURNS;
	spectra->next_segment_end = spectra->steps + (int64_t)(HOP_TURNS * per_turn);
}

bool order_spectra_feed(struct order_spectra *spectra, const struct trace *traces, double hop_s,
			double shaft_hz)
{
	double span = hop_s * shaft_hz * (double)spectra->steps_per_turn;
	size_t count = (size_t)(spectra->phase + span);
	size_t length = segment_length(spectra);

	for (size_t i = 0; i < TRACE_COUNT; i++)
		resample(spectra, &spectra->of[i], &traces[i], span, count);
	for (size_t i = 0; i < count; i++)
		spectra->speeds_hz[spectra->steps++ % (int64_t)length] = (float)shaft_hz;
	spectra->phase += span - (double)count;

	if (spectra->steps < spectra->next_segment_end)
		return false;
	add_segment(spectra, length);
	return true;
}

bool order_spectra_finish(struct order_spectra *spectra)
{
	int64_t per_turn = (int64_t)spectra->steps_per_turn;
	int64_t unused = spectra->steps - (spectra->next_segment_end - HOP_TURNS * per_turn);

	if (spectra->segments > 0 ? unused < MIN_LAST_HOP_TURNS * per_turn
				  : spectra->steps < MIN_TURNS * per_turn)
		return false;
	add_segment(spectra, (size_t)MIN(spectra->steps / 4 * 4, SEGMENT_TURNS * per_turn));
	return true;
}
