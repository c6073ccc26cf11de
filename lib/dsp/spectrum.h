/* Amplitude spectra under a Hann window: a sine of amplitude A on a line reads A. */
#pragma once

#include "base/macros.h"

/* A Hann window spreads a tone's power over this many lines. */
#define HANN_BANDWIDTH_LINES 1.5

#define MAX_SPECTRUM_LENGTH 8192

struct spectrum_analyser {
	const struct spectrum_tables *tables;
};

/* `length` is a power of two, from 64 to MAX_SPECTRUM_LENGTH. */
MUST_CHECK int spectrum_analyser_init(struct spectrum_analyser *analyser, size_t length);
void spectrum_analyser_destroy(struct spectrum_analyser *analyser);

/* Gives count / 2 lines, of samples without a mean. Fewer than `length` samples take longer. */
void spectrum_analyse(const struct spectrum_analyser *analyser, const float *samples, size_t count,
		      float *amplitudes);
