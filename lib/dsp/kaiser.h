/* Filters by Kaiser's window method. Times are in samples, frequencies in cycles per sample. */
#pragma once

#include <stddef.h>

/* How far to either side a filter reaches whose gain falls from 1 to -90 dB over `transition`. */
double kaiser_reach(double transition);

/* 1 at time 0, and 0 from `reach` on. */
double kaiser_window(double time, double reach);

/* The impulse response of the ideal low-pass. */
double ideal_lowpass(double time, double cutoff);

struct lowpass {
	double pass; /* flat up to here */
	double stop; /* 90 dB down from here */
};

/* An even number: an output lies between the two in the middle. */
size_t lowpass_tap_count(struct lowpass lowpass);

/* The taps, `stride` apart, of an output that follows an input by `phase`, from 0 to 1. */
void lowpass_taps(struct lowpass lowpass, double phase, float *taps, size_t stride);
