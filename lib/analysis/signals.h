/*
 * The signals of one channel, and the filters between them:
 *
 *   input - wideband -+- raw
 *                     +- iso
 *                     +- high frequency - magnitude - envelope
 *
 * A sample is computed only when all its inputs are there. Nothing is padded, so the start and the
 * end of a run of samples leave no trace in any signal.
 */
#pragma once

#include "analysis/settings.h"
#include "dsp/analytic.h"
#include "dsp/resampler.h"

#define WIDEBAND_MAX_HZ 10000.0
#define ISO_SIGNAL_MAX_HZ 2000.0

/* Of a slow source's rate. From 0.5 on, a tone's mirror image would beat with it. */
#define FLAT_SHARE 0.45

/* At the base rate: no signal runs further ahead of an instant, nor reaches further to one side. */
#define MAX_FILTER_REACH 2048

enum signal_kind {
	SIGNAL_RAW,
	SIGNAL_ISO,
	SIGNAL_HIGH_FREQUENCY,
	SIGNAL_ENVELOPE,
	SIGNAL_COUNT,
};

struct signal {
	const struct history *history; /* `decimated`, or that of a signal which it equals */
	int64_t factor;                /* samples at the base rate per sample */
	int64_t highpass_reach;        /* 0 if it does not come through the high-pass */

	/* Only if it has a low-pass of its own */
	const struct resampler *lowpass;
	const struct history *source;
	struct history decimated;
};

struct signals {
	double bandwidth_hz; /* up to which the source is passed unchanged */
	struct ratio step;   /* input samples per sample at the base rate */
	const struct resampler *resampler;
	struct analytic analytic;
	struct history input; /* the caller appends to it, as far as signals_next_block() says */
	struct history wideband;
	struct history high_frequency;
	struct history magnitude;
	struct signal of[SIGNAL_COUNT];
};

/* The filters from the input to the wideband signal, and from there to one with this maximum. */
struct resampler_design wideband_design(double rate_hz);
struct resampler_design lowpass_design(double max_hz);

/* `signals` starts zeroed, does not move, and is to be destroyed after a failure too. */
MUST_CHECK int signals_init(struct signals *signals, const struct channel_settings *settings,
			    double input_rate_hz);
void signals_destroy(struct signals *signals);

/* Begins a new run of samples at this input sample. */
void signals_restart(struct signals *signals, int64_t position);

struct block {
	int64_t input_end;
	int64_t wideband_end;
	bool last; /* with it every signal has its samples before the instant */
};

/*
 * The next step towards an instant, which counts samples at the base rate. Blocks follow from the
 * instants alone, so the way in which the input arrives cannot change a single bit.
 */
struct block signals_next_block(const struct signals *signals, int64_t instant);
void signals_run(struct signals *signals, const struct block *block);

/* Computes what it can from an input that ends short of the next block. */
void signals_drain(struct signals *signals);

/* The number of a signal's samples that lie before an instant. */
int64_t signal_end(const struct signal *signal, int64_t instant);

/* The input samples that lie in a window, and those that its filters reach as well. */
struct span signals_inputs_within(const struct signals *signals, enum signal_kind kind,
				  struct span window);
struct span signals_inputs_reached(const struct signals *signals, enum signal_kind kind,
				   struct span window);
