/*
 * The averaged spectrum of each trace over the shaft's angle, not over time. A line so stays in
 * its place when the speed changes, and a slow machine is resolved as finely as a fast one.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "diagnosis/demodulator.h"

#define SEGMENT_TURNS 64
#define BINS_PER_ORDER 128 /* twice that, since a segment is padded to twice its length */
#define MIN_TURNS 12       /* of a recording that ends before a segment is full */

struct order_spectrum {
	float *ring;  /* the last segment of the trace, in equal steps of angle */
	double part;  /* of the step that is not yet complete */
	float *power; /* by bin */
	float *floor; /* by order: the median power around it */
};

struct order_spectra {
	size_t steps_per_turn;
	size_t order_count;
	struct order_spectrum of[TRACE_COUNT];

	/* Of the average. All 0 until there is one. */
	double segment_turns;
	double turns;
	double averages; /* as many independent segments would be as steady */
	double shaft_hz; /* as stated, over the last segment */
	double drift;    /* the share by which that speed varied */

	int64_t steps; /* complete ones since the restart */
	double phase;  /* within the next step, from 0 to 1 */
	int64_t next_segment_end;
	size_t segments;
	float *speeds_hz; /* a ring like the traces' */
	const struct fft *fft;
	float *window;
	size_t window_length;
	float *work[2];
};

/* `spectra` starts zeroed, and is to be destroyed after a failure too. */
MUST_CHECK int order_spectra_init(struct order_spectra *spectra, double highest_order);
void order_spectra_destroy(struct order_spectra *spectra);
void order_spectra_restart(struct order_spectra *spectra);

/* Takes one hop of the traces. True if the average has changed. */
bool order_spectra_feed(struct order_spectra *spectra, const struct trace *traces, double hop_s,
			double shaft_hz);

/* Takes in the turns since the last segment, or makes do with a short one. True likewise. */
bool order_spectra_finish(struct order_spectra *spectra);

double order_spectrum_floor(const struct order_spectrum *spectrum, double order);
