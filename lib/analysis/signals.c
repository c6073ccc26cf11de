#include "analysis/signals.h"

#include <errno.h>

#include "dsp/shared.h"

struct resampler_design wideband_design(double rate_hz)
{
	double cutoff_hz =
		fmin((WIDEBAND_MAX_HZ + BASE_RATE_HZ / 2) / 2, (FLAT_SHARE + 0.5) / 2 * rate_hz);
	double stop_hz = fmin(BASE_RATE_HZ, rate_hz) / 2;

	return (struct resampler_design){
		.step = ratio_of(rate_hz, BASE_RATE_HZ),
		.pass = (2 * cutoff_hz - stop_hz) / rate_hz,
		.stop = stop_hz / rate_hz,
	};
}

struct resampler_design lowpass_design(double max_hz)
{
	size_t factor = (size_t)lround(WIDEBAND_MAX_HZ / max_hz);

	return (struct resampler_design){
		.step = { factor, 1 },
		.pass = max_hz / BASE_RATE_HZ,
		.stop = 0.5 / (double)factor,
	};
}

static int init_signal(struct signal *signal, const struct history *source, double max_hz,
		       size_t length)
{
	signal->factor = lround(WIDEBAND_MAX_HZ / max_hz);
	signal->history = source;
	if (signal->factor == 1)
		return 0;

	struct resampler_design design = lowpass_design(max_hz);
	size_t factor = (size_t)signal->factor;

	signal->history = &signal->decimated;
	signal->source = source;
	signal->lowpass = resampler_acquire(&design);
	if (!signal->lowpass)
		return -ENOMEM;
	return history_init(&signal->decimated, length + MAX_FILTER_REACH / factor,
			    ANALYTIC_LENGTH / factor + 1);
}

static size_t lowpass_length(const struct signal *signal)
{
	return signal->lowpass ? resampler_length(signal->lowpass) : 0;
}

static int init_histories(struct signals *signals, size_t waveform_length)
{
	const struct signal *of = signals->of;
	size_t taps = resampler_length(signals->resampler);
	size_t input_block = taps + (size_t)ratio_ceil(signals->step, ANALYTIC_LENGTH);
	size_t raw_keep = of[SIGNAL_RAW].factor == 1 ? waveform_length + MAX_FILTER_REACH
						     : lowpass_length(&of[SIGNAL_RAW]);
	size_t others_keep =
		MAX(lowpass_length(&of[SIGNAL_ISO]), 2 * (size_t)signals->analytic.reach);

	if (history_init(&signals->input, taps, input_block) < 0 ||
	    history_init(&signals->wideband, MAX(raw_keep, others_keep), ANALYTIC_LENGTH) < 0 ||
	    history_init(&signals->high_frequency, WINDOW_LENGTH + MAX_FILTER_REACH,
			 ANALYTIC_LENGTH) < 0)
		return -ENOMEM;
	return history_init(&signals->magnitude, lowpass_length(&of[SIGNAL_ENVELOPE]),
			    ANALYTIC_LENGTH);
}

int signals_init(struct signals *signals, const struct channel_settings *settings,
		 double input_rate_hz)
{
	struct resampler_design design = wideband_design(input_rate_hz);
	size_t length = (size_t)settings->waveform_length;
	struct signal *of = signals->of;

	signals->bandwidth_hz = FLAT_SHARE * input_rate_hz;
	signals->step = design.step;
	signals->resampler = resampler_acquire(&design);
	if (!signals->resampler ||
	    analytic_init(&signals->analytic, settings->highpass_hz / BASE_RATE_HZ) < 0 ||
	    init_signal(&of[SIGNAL_RAW], &signals->wideband, settings->max_frequency_hz, length) <
		    0 ||
	    init_signal(&of[SIGNAL_ENVELOPE], &signals->magnitude,
			settings->envelope_max_frequency_hz, length) < 0)
		return -ENOMEM;

	if (settings->max_frequency_hz == ISO_SIGNAL_MAX_HZ)
		of[SIGNAL_ISO] = (struct signal){ of[SIGNAL_RAW].history, of[SIGNAL_RAW].factor };
	else if (init_signal(&of[SIGNAL_ISO], &signals->wideband, ISO_SIGNAL_MAX_HZ,
			     WINDOW_LENGTH) < 0)
		return -ENOMEM;

	of[SIGNAL_HIGH_FREQUENCY] = (struct signal){ &signals->high_frequency, .factor = 1 };
	of[SIGNAL_HIGH_FREQUENCY].highpass_reach = signals->analytic.reach;
	of[SIGNAL_ENVELOPE].highpass_reach = signals->analytic.reach;
	return init_histories(signals, length);
}

void signals_destroy(struct signals *signals)
{
	for (size_t kind = 0; kind < SIGNAL_COUNT; kind++) {
		shared_release(signals->of[kind].lowpass);
		history_destroy(&signals->of[kind].decimated);
	}
	history_destroy(&signals->input);
	history_destroy(&signals->wideband);
	history_destroy(&signals->high_frequency);
	history_destroy(&signals->magnitude);
	analytic_destroy(&signals->analytic);
	shared_release(signals->resampler);
}

void signals_restart(struct signals *signals, int64_t position)
{
	history_restart(&signals->input, position);

	int64_t begin = resampler_outputs(signals->resampler, signals->input.run).begin;

	history_restart(&signals->wideband, begin);
	history_restart(&signals->high_frequency, begin + signals->analytic.reach);
	history_restart(&signals->magnitude, begin + signals->analytic.reach);
	for (struct signal *signal = signals->of; signal < signals->of + SIGNAL_COUNT; signal++)
		if (signal->lowpass)
			history_restart(
				&signal->decimated,
				resampler_outputs(signal->lowpass, signal->source->run).begin);
}

int64_t signal_end(const struct signal *signal, int64_t instant)
{
	return (instant + signal->factor - 1) / signal->factor;
}

static struct span wideband_reached(const struct signals *signals, enum signal_kind kind,
				    struct span window)
{
	const struct signal *signal = &signals->of[kind];

	if (signal->history == signals->of[SIGNAL_RAW].history)
		signal = &signals->of[SIGNAL_RAW];
	if (signal->lowpass)
		window = resampler_inputs(signal->lowpass, window);
	return (struct span){ window.begin - signal->highpass_reach,
			      window.end + signal->highpass_reach };
}

struct span signals_inputs_reached(const struct signals *signals, enum signal_kind kind,
				   struct span window)
{
	return resampler_inputs(signals->resampler, wideband_reached(signals, kind, window));
}

struct span signals_inputs_within(const struct signals *signals, enum signal_kind kind,
				  struct span window)
{
	int64_t factor = signals->of[kind].factor;

	return (struct span){ ratio_ceil(signals->step, window.begin * factor),
			      ratio_floor(signals->step, (window.end - 1) * factor) + 1 };
}

struct block signals_next_block(const struct signals *signals, int64_t instant)
{
	int64_t needed = 0;

	for (enum signal_kind kind = 0; kind < SIGNAL_COUNT; kind++) {
		struct span before = { 0, signal_end(&signals->of[kind], instant) };
		struct span reached = wideband_reached(signals, kind, before);

		needed = MAX(needed, reached.end);
	}

	int64_t end = MIN(needed, signals->wideband.run.end + signals->analytic.block);

	return (struct block){
		.input_end = resampler_inputs(signals->resampler, (struct span){ 0, end }).end,
		.wideband_end = end,
		.last = end == needed,
	};
}

static void run_until(struct signals *signals, int64_t wideband_end)
{
	resampler_run(signals->resampler, &signals->input, &signals->wideband, wideband_end);
	history_make_room(&signals->input);
	analytic_run(&signals->analytic, &signals->wideband, &signals->high_frequency,
		     &signals->magnitude);
	for (struct signal *signal = signals->of; signal < signals->of + SIGNAL_COUNT; signal++)
		if (signal->lowpass)
			resampler_run(signal->lowpass, signal->source, &signal->decimated,
				      resampler_outputs(signal->lowpass, signal->source->run).end);
}

void signals_run(struct signals *signals, const struct block *block)
{
	run_until(signals, block->wideband_end);
}

void signals_drain(struct signals *signals)
{
	run_until(signals, resampler_outputs(signals->resampler, signals->input.run).end);
}
