/* A linear-phase high-pass without delay, and the magnitude of its output's analytic signal. */
#pragma once

#include "dsp/history.h"

/* The length of the transform, which a block and the filter's reach on both sides must fit. */
#define ANALYTIC_LENGTH 2048

struct analytic {
	const struct analytic_filter *filter;
	int64_t reach; /* inputs to either side of an output */
	int64_t block; /* the most outputs of one run */
};

/* Gain: -6 dB at `corner`, in cycles per sample, flat from 1.25 and -90 dB to 0.75 times it. */
MUST_CHECK int analytic_init(struct analytic *analytic, double corner);
void analytic_destroy(struct analytic *analytic);

/* Continues both outputs as far as `in` allows. */
void analytic_run(const struct analytic *analytic, const struct history *in,
		  struct history *highpassed, struct history *magnitude);
