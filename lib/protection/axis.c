#include "protection/axis.h"

#include <errno.h>
#include <string.h>

#include "analysis/signals.h"
#include "dsp/shared.h"

static int init_raw(struct axis *axis, double max_hz)
{
	size_t factor = (size_t)lround(WIDEBAND_MAX_HZ / max_hz);

	axis->rate_hz = BASE_RATE_HZ / (double)factor;
	axis->window = calloc(WINDOW_LENGTH, sizeof(*axis->window));
	if (!axis->window)
		return -ENOMEM;
	if (factor == 1)
		return 0;

	struct resampler_design design = lowpass_design(max_hz);

	axis->lowpass = resampler_acquire(&design);
	return axis->lowpass ? history_init(&axis->decimated, 0, AXIS_BLOCK) : -ENOMEM;
}

static int init_resampled(struct axis *axis, double max_hz, double input_rate_hz)
{
	struct resampler_design design = wideband_design(input_rate_hz);

	axis->rate_hz = BASE_RATE_HZ;
	axis->flags = max_hz > FLAT_SHARE * input_rate_hz ? VIBMON_BAND_LIMITED : 0;
	axis->max_input = (size_t)ratio_floor(design.step, AXIS_BLOCK - 2);
	axis->resampler = resampler_acquire(&design);
	if (!axis->resampler || (axis->signal == METER_RAW && init_raw(axis, max_hz) < 0))
		return -ENOMEM;

	size_t taps = resampler_length(axis->resampler);
	size_t lowpass_taps = axis->lowpass ? resampler_length(axis->lowpass) : 0;

	axis->reach_s = ((double)taps / input_rate_hz + (double)lowpass_taps / BASE_RATE_HZ) / 2;
	if (history_init(&axis->input, taps, axis->max_input) < 0)
		return -ENOMEM;
	return history_init(&axis->wideband, lowpass_taps, AXIS_BLOCK);
}

/* At the source's own rate, since resampling would delay it. */
static void init_bandpass(struct axis *axis, const struct meter_settings *settings, double rate_hz)
{
	double bandwidth_hz = FLAT_SHARE * rate_hz;

	axis->rate_hz = rate_hz;
	axis->max_input = AXIS_BLOCK;
	if (settings->from_hz >= bandwidth_hz) {
		axis->flags = VIBMON_UNAVAILABLE;
		return;
	}
	butterworth_init(&axis->edges[0], true, settings->from_hz / rate_hz, settings->poles);
	if (settings->to_hz <= bandwidth_hz)
		butterworth_init(&axis->edges[1], false, settings->to_hz / rate_hz,
				 settings->poles);
	else
		axis->flags = VIBMON_BAND_LIMITED;
	axis->reach_s =
		fmax(butterworth_ringing(&axis->edges[0]), butterworth_ringing(&axis->edges[1])) /
		rate_hz;
}

int axis_init(struct axis *axis, const struct meter_settings *settings, double input_rate_hz)
{
	axis->signal = settings->signal;
	switch (settings->signal) {
	case METER_WIDEBAND:
		return init_resampled(axis, WIDEBAND_MAX_HZ, input_rate_hz);
	case METER_RAW:
		return init_resampled(axis, settings->max_frequency_hz, input_rate_hz);
	default:
		init_bandpass(axis, settings, input_rate_hz);
		return 0;
	}
}

void axis_destroy(struct axis *axis)
{
	shared_release(axis->resampler);
	shared_release(axis->lowpass);
	history_destroy(&axis->input);
	history_destroy(&axis->wideband);
	history_destroy(&axis->decimated);
	free(axis->window);
}

void axis_restart(struct axis *axis, int64_t position)
{
	axis->has_offset = false;
	if (axis->signal == METER_BANDPASS) {
		butterworth_clear(&axis->edges[0]);
		butterworth_clear(&axis->edges[1]);
		axis->next = position;
		axis->valid = position + llround(axis->reach_s * axis->rate_hz);
		return;
	}

	history_restart(&axis->input, position);
	axis->next = resampler_outputs(axis->resampler, axis->input.run).begin;
	history_restart(&axis->wideband, axis->next);
	if (axis->lowpass) {
		axis->next = resampler_outputs(axis->lowpass, axis->wideband.run).begin;
		history_restart(&axis->decimated, axis->next);
	}
	axis->valid = axis->next;
	if (axis->window) {
		memset(axis->window, 0, WINDOW_LENGTH * sizeof(*axis->window));
		axis->window_sum = 0;
		axis->valid += WINDOW_LENGTH - 1;
	}
}

static void resample(const struct resampler *resampler, struct history *in, struct history *out)
{
	history_make_room(out);
	resampler_run(resampler, in, out, resampler_outputs(resampler, in->run).end);
}

static float without_mean(struct axis *axis, float sample, int64_t number)
{
	size_t place = (size_t)(number % WINDOW_LENGTH);

	axis->window_sum += (double)sample - axis->window[place];
	axis->window[place] = sample;

	/* Summed anew once a window, so that rounding does not add up over years. */
	if (place == 0) {
		axis->window_sum = 0;
		for (size_t i = 0; i < WINDOW_LENGTH; i++)
			axis->window_sum += axis->window[i];
	}
	return (float)(sample - axis->window_sum / WINDOW_LENGTH);
}

static size_t feed_resampled(struct axis *axis, const float *samples_g, size_t count, float *out)
{
	const struct history *signal = axis->lowpass ? &axis->decimated : &axis->wideband;

	history_make_room(&axis->input);

	float *room = history_append(&axis->input, count);

	for (size_t i = 0; i < count; i++)
		room[i] = samples_g[i] - axis->offset_g;
	resample(axis->resampler, &axis->input, &axis->wideband);
	if (axis->lowpass)
		resample(axis->lowpass, &axis->wideband, &axis->decimated);

	struct span fresh = { axis->next, signal->run.end };
	const float *samples = history_read(signal, fresh);

	for (int64_t i = 0; i < span_length(fresh); i++)
		out[i] = axis->window ? without_mean(axis, samples[i], fresh.begin + i)
				      : samples[i] + axis->offset_g;
	return (size_t)span_length(fresh);
}

static size_t feed_bandpass(struct axis *axis, const float *samples_g, size_t count, float *out)
{
	for (size_t i = 0; i < count; i++) {
		double high =
			butterworth_step(&axis->edges[0], (double)samples_g[i] - axis->offset_g);

		out[i] = (float)butterworth_step(&axis->edges[1], high);
	}
	return count;
}

size_t axis_feed(struct axis *axis, const float *samples_g, size_t count, float out[AXIS_BLOCK])
{
	/* The filters never see a sensor's bias, so it can neither ring nor cost precision. */
	if (!axis->has_offset)
		axis->offset_g = samples_g[0];
	axis->has_offset = true;

	size_t given = axis->signal == METER_BANDPASS ? feed_bandpass(axis, samples_g, count, out)
						      : feed_resampled(axis, samples_g, count, out);

	axis->next += (int64_t)given;
	return given;
}
