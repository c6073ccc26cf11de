/* The waveform and the spectra that stand for a whole recording. */
#pragma once

#include "analysis/channel.h"

struct picture {
	struct vibmon_buffer buffer; /* its values are those below */
	float values[LONG_WAVEFORM_LENGTH];
	double power[SPECTRUM_LINES + 1];
	uint64_t windows;
};

struct pictures {
	struct picture waveform; /* the window with the highest peak */
	double peak_g;
	double end_s;
	/* The mean power of all windows that had no gap */
	struct picture velocity;
	struct picture acceleration;
	struct picture envelope;
};

void pictures_add(struct pictures *pictures, const struct channel_frame *frame);
