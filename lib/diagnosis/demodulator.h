/*
 * Turns blocks of samples into the envelopes of several bands.
 *
 * Each block's spectrum is first made flat, and the steady tones of gears, shafts and the mains are
 * sunk to just above the noise. They then hardly beat with each other, and impacts keep their
 * timing.
 */
#pragma once

#include "base/macros.h"

#define BLOCK_LENGTH 4096
#define BLOCK_HOP 2048 /* half of it */

/*
 * Trace 0 is the slow vibration itself, in which the shaft shows. The others are envelopes: of the
 * whole range, of three halves and of seven quarters, which overlap.
 */
#define VIBRATION_TRACE 0
#define FIRST_ENVELOPE 1
#define TRACE_COUNT 12

struct trace {
	double min_hz;
	double max_hz;
	size_t count;   /* samples for each hop */
	float *samples; /* those of the last hop */

	size_t first_line;
	size_t line_count;
	const struct fft *fft;
	float *window;  /* pairs */
	float *overlap; /* pairs: the second half of the last block */
};

struct demodulator {
	double line_hz;
	struct trace traces[TRACE_COUNT];
	double rms_g; /* of the last block, without its offset */

	size_t blocks; /* since the restart */
	const struct fft *fft;
	float *window;
	float *power; /* the recent mean of each line */
	float *spectrum;
	float *work[2];
};

/* `demodulator` starts zeroed, and is to be destroyed after a failure too. */
MUST_CHECK int demodulator_init(struct demodulator *demodulator, double rate_hz,
				double bandwidth_hz);
void demodulator_destroy(struct demodulator *demodulator);
void demodulator_restart(struct demodulator *demodulator);

/* Takes a block that begins one hop after the last, and gives each trace its samples. */
void demodulator_run(struct demodulator *demodulator, const float *block_g, double shaft_hz);

/* Gives each trace the hop that the last block left unfinished. */
void demodulator_drain(struct demodulator *demodulator);
