#include "diagnosis/demodulator.h"

#include <errno.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>
#include <sys/param.h>

#include "dsp/fft.h"
#include "dsp/floats.h"
#include "dsp/kernels.h"
#include "dsp/moments.h"
#include "dsp/shared.h"

#define LINES (BLOCK_LENGTH / 2)
#define RANGE_START_SHARE 0.05 /* of the bandwidth; below lie the shaft's own harmonics */
#define VIBRATION_ORDERS 12
#define VIBRATION_LINES 256
#define MIN_TRANSFORM_LENGTH 64
#define OVERSAMPLING 1.3 /* an envelope is wider than its band */

/* The whitening has to be slower than anything that it is to leave alone, such as the cage. */
#define WHITENING_TURNS 32
#define MIN_WHITENING_BLOCKS 16

#define STRETCH_LINES 64   /* that share one noise level */
#define TONE_HEADROOM 2.0F /* in power; with none, very regular impacts would sink as well */

#define FIRST_SOUND_LINE 2 /* those below hold the offset */
#define SILENCE 1e-20F
#define MAX_POWER 1e30F

/* In eighths of the range. */
static const struct {
	int start;
	int width;
} bands[TRACE_COUNT - FIRST_ENVELOPE] = {
	{ 0, 8 }, { 0, 4 }, { 2, 4 }, { 4, 4 }, { 0, 2 }, { 1, 2 },
	{ 2, 2 }, { 3, 2 }, { 4, 2 }, { 5, 2 }, { 6, 2 },
};

/*
 * Applied before and after the transforms, it adds up to 1 over blocks that overlap by half. A
 * complex sample has two `parts`.
 */
static float *sine_window_new(size_t length, size_t parts)
{
	float *window = floats_new(length * parts);

	for (size_t i = 0; window && i < length; i++)
		for (size_t part = 0; part < parts; part++)
			window[i * parts + part] = (float)sin(M_PI * (double)i / (double)length);
	return window;
}

static int init_trace(struct trace *trace, double line_hz, double min_hz, double max_hz)
{
	size_t length = MIN_TRANSFORM_LENGTH;

	trace->min_hz = min_hz;
	trace->max_hz = max_hz;
	trace->first_line = (size_t)(min_hz / line_hz);
	trace->line_count = MIN((size_t)lround(max_hz / line_hz), LINES) - trace->first_line;
	while ((double)length < OVERSAMPLING * (double)trace->line_count && length < LINES)
		length *= 2;

	trace->count = length / 2;
	trace->samples = floats_new(trace->count);
	trace->overlap = floats_new(2 * trace->count);
	trace->window = sine_window_new(length, 2);
	trace->fft = fft_acquire(FFT_BACKWARD, length);
	return trace->samples && trace->overlap && trace->window && trace->fft ? 0 : -ENOMEM;
}

static int init_traces(struct demodulator *demodulator, double bandwidth_hz)
{
	double line_hz = demodulator->line_hz;
	double start_hz = RANGE_START_SHARE * bandwidth_hz;
	double eighth_hz = (bandwidth_hz - start_hz) / 8;
	struct trace *traces = demodulator->traces;

	for (size_t i = 0; i < ARRAY_SIZE(bands); i++) {
		double min_hz = start_hz + bands[i].start * eighth_hz;
		double max_hz = min_hz + bands[i].width * eighth_hz;

		if (init_trace(&traces[FIRST_ENVELOPE + i], line_hz, min_hz, max_hz) < 0)
			return -ENOMEM;
	}
	return init_trace(&traces[VIBRATION_TRACE], line_hz, 0, VIBRATION_LINES * line_hz);
}

int demodulator_init(struct demodulator *demodulator, double rate_hz, double bandwidth_hz)
{
	demodulator->line_hz = rate_hz / BLOCK_LENGTH;
	demodulator->fft = fft_acquire(FFT_REAL, BLOCK_LENGTH);
	demodulator->window = sine_window_new(BLOCK_LENGTH, 1);
	demodulator->power = floats_new(LINES);
	demodulator->spectrum = floats_new(BLOCK_LENGTH + 2);
	demodulator->work[0] = floats_new(BLOCK_LENGTH);
	demodulator->work[1] = floats_new(BLOCK_LENGTH);
	if (!demodulator->fft || !demodulator->window || !demodulator->power ||
	    !demodulator->spectrum || !demodulator->work[0] || !demodulator->work[1] ||
	    init_traces(demodulator, bandwidth_hz) < 0)
		return -ENOMEM;
	demodulator_restart(demodulator);
	return 0;
}

void demodulator_destroy(struct demodulator *demodulator)
{
	for (size_t i = 0; i < TRACE_COUNT; i++) {
		struct trace *trace = &demodulator->traces[i];

		shared_release(trace->fft);
		free(trace->samples);
		free(trace->overlap);
		free(trace->window);
	}
	shared_release(demodulator->fft);
	free(demodulator->window);
	free(demodulator->power);
	free(demodulator->spectrum);
	free(demodulator->work[0]);
	free(demodulator->work[1]);
}

void demodulator_restart(struct demodulator *demodulator)
{
	demodulator->blocks = 0;
	demodulator->rms_g = 0;
	memset(demodulator->power, 0, LINES * sizeof(float));
	for (struct trace *trace = demodulator->traces; trace < demodulator->traces + TRACE_COUNT;
	     trace++)
		memset(trace->overlap, 0, 2 * trace->count * sizeof(float));
}

/* Leaves the complex signal of some lines, over one hop, in work[0]. */
static void synthesise(struct demodulator *demodulator, struct trace *trace, size_t line_count)
{
	float *pairs = demodulator->work[0];
	float *block = demodulator->work[1];
	float *overlap = trace->overlap;
	const float *window = trace->window;
	size_t half = 2 * trace->count;
	/* Moved down by an odd number of lines, every other block would come out negated. */
	bool negate = trace->first_line % 2 == 1 && demodulator->blocks % 2 == 1;
	float sign = negate ? -1 : 1;

	memcpy(pairs, demodulator->spectrum + 2 * trace->first_line,
	       2 * line_count * sizeof(float));
	memset(pairs + 2 * line_count, 0, 2 * (half - line_count) * sizeof(float));
	fft_run(trace->fft, pairs, block);

	/* As one loop these are not vectorised. */
	for (size_t i = 0; i < half; i++)
		pairs[i] = overlap[i] + sign * window[i] * block[i];
	for (size_t i = 0; i < half; i++)
		overlap[i] = sign * window[half + i] * block[half + i];
}

static void trace_vibration(struct demodulator *demodulator, double shaft_hz)
{
	struct trace *trace = &demodulator->traces[VIBRATION_TRACE];
	double lines = VIBRATION_ORDERS * shaft_hz / demodulator->line_hz + 2 * FIRST_SOUND_LINE;

	/* The real part counts every other line twice. */
	demodulator->spectrum[0] /= 2;
	synthesise(demodulator, trace, (size_t)fmin(lines, (double)trace->line_count));
	for (size_t i = 0; i < trace->count; i++)
		trace->samples[i] = demodulator->work[0][2 * i];
}

static void trace_envelope(struct demodulator *demodulator, struct trace *trace)
{
	const float *restrict pairs = demodulator->work[0];
	float *restrict samples = trace->samples;

	synthesise(demodulator, trace, trace->line_count);
	for (size_t i = 0; i < trace->count; i++)
		samples[i] =
			sqrtf(pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * pairs[2 * i + 1]);
}

static void follow_power(struct demodulator *demodulator, double shaft_hz)
{
	double hops_per_turn = 2 * demodulator->line_hz / shaft_hz;
	double memory = fmax(WHITENING_TURNS * hops_per_turn, MIN_WHITENING_BLOCKS);
	float weight = (float)(1 / fmin((double)demodulator->blocks + 1, memory));
	const float *restrict pairs = demodulator->spectrum;
	float *restrict power = demodulator->power;

	for (size_t i = 0; i < LINES; i++) {
		float now = pairs[2 * i] * pairs[2 * i] + pairs[2 * i + 1] * pairs[2 * i + 1];

		/* An infinity would stay in the mean for ever. */
		power[i] += weight * (MIN(now, MAX_POWER) - power[i]);
	}
}

static void follow_rms(struct demodulator *demodulator)
{
	size_t skipped = 2 * (size_t)FIRST_SOUND_LINE;
	float power = kernels_best()->sum_squares(demodulator->spectrum + skipped,
						  BLOCK_LENGTH - skipped);

	demodulator->rms_g = sqrtf(power) / (0.5 * BLOCK_LENGTH);
}

static void whiten(struct demodulator *demodulator)
{
	for (size_t first = 0; first < LINES; first += STRETCH_LINES) {
		const float *restrict power = demodulator->power + first;
		float *restrict pairs = demodulator->spectrum + 2 * first;
		float noise = (float)median_of(power, STRETCH_LINES) + SILENCE;

		for (size_t i = 0; i < STRETCH_LINES; i++) {
			float gain = 1 / sqrtf(MAX(noise, power[i] / TONE_HEADROOM));

			pairs[2 * i] *= gain;
			pairs[2 * i + 1] *= gain;
		}
	}
}

void demodulator_run(struct demodulator *demodulator, const float *block_g, double shaft_hz)
{
	float *restrict windowed = demodulator->work[0];

	for (size_t i = 0; i < BLOCK_LENGTH; i++)
		windowed[i] = block_g[i] * demodulator->window[i];
	fft_run(demodulator->fft, windowed, demodulator->spectrum);

	follow_rms(demodulator);
	trace_vibration(demodulator, shaft_hz);
	follow_power(demodulator, shaft_hz);
	whiten(demodulator);
	for (size_t i = FIRST_ENVELOPE; i < TRACE_COUNT; i++)
		trace_envelope(demodulator, &demodulator->traces[i]);
	demodulator->blocks++;
}

void demodulator_drain(struct demodulator *demodulator)
{
	memset(demodulator->spectrum, 0, BLOCK_LENGTH * sizeof(float));
	trace_vibration(demodulator, 0);
	for (size_t i = FIRST_ENVELOPE; i < TRACE_COUNT; i++)
		trace_envelope(demodulator, &demodulator->traces[i]);
}
