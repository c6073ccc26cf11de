/* A signal's waveform with its spectra of acceleration and velocity. */
#pragma once

#include "analysis/band.h"
#include "analysis/window.h"
#include "dsp/floats.h"
#include "dsp/spectrum.h"

/* Lower lines hold what the window leaks of a drift, which velocity would magnify. */
#define MIN_SPECTRUM_LINE 3

struct spectra_room {
	ALIGNED float waveform[WINDOW_LENGTH];
	float acceleration[SPECTRUM_LINES];
	float velocity[SPECTRUM_LINES];
};

struct spectra {
	double min_hz; /* as configured */
	double max_hz;
	double bandwidth_hz;
	float *long_waveform; /* NULL if the waveform is the window */

	/* From the last spectra_update() */
	const float *waveform;
	struct spectrum acceleration;
	struct spectrum velocity;
	float mean_g;
};

/* To be destroyed after a failure too. */
MUST_CHECK int spectra_init(struct spectra *spectra, double min_hz, double max_hz,
			    double bandwidth_hz, size_t waveform_length);
void spectra_destroy(struct spectra *spectra);

/* The results lie in `room`. */
void spectra_update(struct spectra *spectra, const struct spectrum_analyser *analyser,
		    const struct window *window, struct spectra_room *room);

/* Describes the last update. `waveform` is its window, or a longer one with the same end. */
void spectra_buffers(struct spectra *spectra, const struct window *waveform,
		     struct vibmon_buffer *ret_waveform, struct vibmon_buffer *ret_acceleration,
		     struct vibmon_buffer *ret_velocity);
