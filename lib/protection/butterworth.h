/* A causal Butterworth high-pass or low-pass, 3 dB down at its corner. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define MAX_POLES 8

/* A state-variable section, which stays exact with a corner a millionth of the rate. */
struct section {
	double damping;
	double scale;
	double band;
	double low;
};

/* All zeros, it passes everything. */
struct butterworth {
	bool is_highpass;
	double gain;
	size_t section_count;
	struct section sections[MAX_POLES / 2];
};

/* `corner` is in cycles per sample, and `poles` is even. */
void butterworth_init(struct butterworth *filter, bool is_highpass, double corner, int poles);
void butterworth_clear(struct butterworth *filter);
double butterworth_step(struct butterworth *filter, double sample);

/* The samples after which the ringing from a start has fallen to 1 %. */
double butterworth_ringing(const struct butterworth *filter);
