/*
 * One complex filter passes the positive frequencies above the corner. The real part of its output
 * is the high-passed signal. It is applied by overlap-save.
 */
#include "dsp/analytic.h"

#include <assert.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "dsp/fft.h"
#include "dsp/floats.h"
#include "dsp/kaiser.h"
#include "dsp/kernels.h"
#include "dsp/shared.h"

#define LENGTH ((size_t)ANALYTIC_LENGTH)

struct analytic_filter {
	const struct kernels *kernels;
	const struct fft *forward;
	const struct fft *backward;
	ALIGNED float gains[2 * ANALYTIC_LENGTH]; /* for both parts of each line */
	ALIGNED float turns[2 * ANALYTIC_LENGTH];
};

static double reach_of(double corner)
{
	return kaiser_reach((1.25 - 0.75) * corner);
}

/* As pairs, with time 0 first and the negative times at the end. */
static void fill_taps(float *taps, double corner)
{
	double reach = reach_of(corner);
	double lowpass_sum = 0;

	for (int time = -(int)reach; time <= (int)reach; time++)
		lowpass_sum += ideal_lowpass(time, corner) * kaiser_window(time, reach);

	memset(taps, 0, 2 * LENGTH * sizeof(float));
	for (int time = -(int)reach; time <= (int)reach; time++) {
		float *tap = taps + 2 * ((size_t)(time + ANALYTIC_LENGTH) % LENGTH);
		double window = kaiser_window(time, reach);
		double edges = cos(2 * M_PI * corner * time) - cos(M_PI * time);

		tap[0] = (float)((time == 0) - window * ideal_lowpass(time, corner) / lowpass_sum);
		tap[1] = time == 0 ? 0 : (float)(window * edges / (M_PI * time));
	}
}

static int fill_gains(struct analytic_filter *filter, double corner)
{
	CLEANUP(free_pointer) float *taps = floats_new(2 * LENGTH);
	CLEANUP(free_pointer) float *response = floats_new(2 * LENGTH);

	if (!taps || !response)
		return -ENOMEM;
	fill_taps(taps, corner);
	fft_run(filter->backward, taps, response);

	/* The backward transform gives the lines in reverse. No trace of an offset may pass. */
	for (size_t i = 0; i < 2 * LENGTH; i++)
		filter->gains[i] =
			i < 2 ? 0 : response[2 * (LENGTH - i / 2)] / (2 * ANALYTIC_LENGTH);
	return 0;
}

static void fill_turns(float *turns)
{
	for (size_t i = 0; i < LENGTH; i += 2) {
		double angle = M_PI * (double)i / ANALYTIC_LENGTH;

		turns[i] = turns[i + 1] = (float)-sin(angle);
		turns[LENGTH + i] = (float)cos(angle);
		turns[LENGTH + i + 1] = -turns[LENGTH + i];
	}
}

static void destroy(void *table)
{
	struct analytic_filter *filter = table;

	shared_release(filter->forward);
	shared_release(filter->backward);
	free(filter);
}

static void *make(const void *corner)
{
	struct analytic_filter *filter = aligned_alloc(CACHE_LINE_SIZE, sizeof(*filter));

	if (!filter)
		return NULL;
	fill_turns(filter->turns);
	filter->kernels = kernels_best();
	filter->forward = fft_acquire(FFT_FORWARD, LENGTH / 2);
	filter->backward = fft_acquire(FFT_BACKWARD, LENGTH);
	if (filter->forward && filter->backward && fill_gains(filter, *(const double *)corner) == 0)
		return filter;
	destroy(filter);
	return NULL;
}

int analytic_init(struct analytic *analytic, double corner)
{
	static const struct shared_kind filters = { sizeof(corner), make, destroy };

	analytic->reach = (int64_t)reach_of(corner);
	analytic->block = ANALYTIC_LENGTH - 2 * analytic->reach;
	assert(analytic->block > 0);
	analytic->filter = shared_acquire(&filters, &corner);
	return analytic->filter ? 0 : -ENOMEM;
}

void analytic_destroy(struct analytic *analytic)
{
	shared_release(analytic->filter);
}

/* Gives the analytic signal of the samples, as 2 * LENGTH floats in pairs. */
static void transform(const struct analytic_filter *filter, const float *samples, size_t count,
		      float *out)
{
	ALIGNED float in[2 * LENGTH];

	assert(count <= LENGTH);

	/* Without its offset the block is rounded no more coarsely than its vibration needs. */
	filter->kernels->subtract(in, samples, count, samples[0]);
	memset(in + count, 0, (LENGTH - count) * sizeof(float));
	fft_run(filter->forward, in, out);
	memcpy(out + LENGTH, out, 2 * sizeof(float));
	filter->kernels->unfold(in, out, filter->turns, filter->gains, LENGTH / 2);
	fft_run(filter->backward, in, out);
}

void analytic_run(const struct analytic *analytic, const struct history *in,
		  struct history *highpassed, struct history *magnitude)
{
	const struct kernels *kernels = analytic->filter->kernels;
	struct span inputs = { highpassed->run.end - analytic->reach, in->run.end };

	if (span_length(inputs) <= 2 * analytic->reach)
		return;

	size_t count = (size_t)(span_length(inputs) - 2 * analytic->reach);
	ALIGNED float pairs[2 * LENGTH];

	transform(analytic->filter, history_read(in, inputs), (size_t)span_length(inputs), pairs);
	history_make_room(highpassed);
	history_make_room(magnitude);
	kernels->split_analytic(history_append(highpassed, count), history_append(magnitude, count),
				pairs + 2 * analytic->reach, count);
}
