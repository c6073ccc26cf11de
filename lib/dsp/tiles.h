/*
 * A low-pass with a change of rate whose phases repeat soon. An output's taps depend on its phase,
 * the fraction of a sample by which it follows an input. The table holds those of one period.
 */
#pragma once

#include "base/macros.h"
#include "dsp/kaiser.h"
#include "dsp/kernels.h"
#include "dsp/ratio.h"

struct tiles {
	const struct kernels *kernels;
	struct ratio step; /* inputs per output */
	size_t length;     /* the inputs of one output */
	size_t rows;       /* those of one tile */
	size_t period;     /* in outputs */
	float *taps;
};

/* -ERANGE if the phases do not repeat soon enough. A whole number of sixteenths does. */
MUST_CHECK int tiles_init(struct tiles *tiles, struct ratio step, struct lowpass lowpass);
void tiles_destroy(struct tiles *tiles);

/* The number of an output's first input. */
int64_t tiles_first_input(const struct tiles *tiles, int64_t output);

/*
 * `samples` begins with the first input of output `first`. Tiles jut out at both ends: up to
 * HISTORY_MARGIN further samples are read, and TILE_WIDTH further outputs are overwritten.
 */
void tiles_run(const struct tiles *tiles, const float *samples, int64_t first, float *out,
	       size_t count);
